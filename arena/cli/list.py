"""`arena list`."""

import inspect
from collections.abc import Iterator
from itertools import groupby
from typing import Annotated, Any

from rich.table import Table
from typer import Argument

from arena.base.options import as_json, defaults
from arena.cli import flags
from arena.cli.terminal import terminal
from arena.environments.ids import environment_id
from arena.model import registry
from arena.model.problem import Problem
from arena.reports.steps import safe
from arena.reports.text import brief


def command(
    problem: Annotated[str | None, Argument(metavar="[PROBLEM]", help="Only this one.")] = None,
    json: flags.Json = False,
) -> None:
    """List the problems, algorithms, adversaries and claims."""
    with terminal(json) as out:
        for name in [problem] if problem else registry.problem_names():
            head, *records = _records(registry.problem(name))
            for record in (head, *records):
                out.record(record)
            out.show(
                f"{name}: {head['summary']}",
                f"  environment {head['environment']}",
                f"  --set {_settings(head['options'])}",
                f"  --bound may use {', '.join(head['bound_names'])}",
                _table(records),
                "",
            )


def _records(problem: Problem) -> Iterator[dict[str, Any]]:
    yield {
        "kind": "problem",
        "name": problem.name,
        "summary": problem.summary,
        "environment": environment_id(problem.name),
        "options": as_json(defaults(problem.regular_setting) | defaults(problem.moves)),
        "bound_names": problem.bound_names,
    }
    for kind, group in (("algorithm", "algorithms"), ("adversary", "adversaries")):
        for name, entry in registry.entries(group, problem.name).items():
            found = registry.load(entry)
            yield {
                "kind": kind,
                "problem": problem.name,
                "name": name,
                "params": as_json(defaults(found)),
                "summary": (inspect.getdoc(found) or "").split("\n")[0],
            }
    for entry in registry.entries("claims", problem.name).values():
        for claim in registry.load(entry):
            yield {"kind": "claim", "problem": problem.name, **claim.to_json()}


def _settings(options: dict[str, Any]) -> str:
    return ", ".join(key if v is None else f"{key}={brief(v)}" for key, v in options.items())


def _table(records: list[dict[str, Any]]) -> Table:
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    table.add_column(no_wrap=True)
    table.add_column(no_wrap=True)
    for kind, group in groupby(records, key=lambda record: record["kind"]):
        for index, record in enumerate(group):
            if kind == "claim":
                scope = ", ".join(record["algorithms"]) or "all"
                about = f"{scope}: {record['statement']} ({record['status']}; {record['source']})"
                if "witness" in record:
                    about += f" Witness: {record['witness']}"
            else:
                about = record["summary"]
                if record["params"]:
                    about += f" [{_settings(record['params'])}]"
            table.add_row("" if index else kind, safe(record["name"]), safe(about))
    return table
