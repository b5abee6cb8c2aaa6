"""Results as HTML for Jupyter, and as text for `print`. Importing this module registers both."""

import html
import io
from functools import singledispatch
from typing import Any

from arena.base.display import Displayed, as_html, as_text
from arena.engine.evaluation import Result
from arena.model.instance import Instance
from arena.model.solutions import Optimum
from arena.reports.loops import requests_lines
from arena.reports.text import TextTable, brief, counted, printable

_MAX_ROWS = 20
# MathJax would typeset a user's text between two dollar signs.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'
_CELL = 'style="text-align: left; vertical-align: top; white-space: pre-wrap"'


def _escaped(text: str) -> str:
    return html.escape(printable(text))


@as_html.register
def _text(text: str) -> str:
    return f"<pre {_PLAIN}>{_escaped(text)}</pre>"


@as_html.register
def _table(table: TextTable) -> str:
    def row(cells: list[str], tag: str) -> str:
        joined = "".join(f"<{tag} {_CELL}>{_escaped(cell)}</{tag}>" for cell in cells)
        return f"<tr>{joined}</tr>"

    rows = "\n".join(row(cells, "td") for cells in table.rows)
    return f"<table {_PLAIN}><thead>{row(table.heads, 'th')}</thead><tbody>{rows}</tbody></table>"


@as_html.register
def _whole(whole: Displayed) -> str:
    return "\n".join(as_html(part) for part in _parts(whole))


@as_text.register
def _plain_text(text: str) -> str:
    return printable(text)


@as_text.register
def _plain_table(table: TextTable) -> str:
    # `import arena` should not wait for Rich.
    from rich.console import Console

    from arena.reports.steps import terminal_table

    buffer = io.StringIO()
    # In a notebook, a console would otherwise display its output and not write it to the file.
    console = Console(file=buffer, width=100, color_system=None, force_jupyter=False)
    console.print(terminal_table(table))
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())


@as_text.register
def _plain_whole(whole: Displayed) -> str:
    return "\n".join(as_text(part) for part in _parts(whole))


@singledispatch
def _parts(whole: Displayed) -> list[Any]:
    """What an object shows. For the types of the layers below, it is put together here."""
    return whole._display()


@_parts.register
def _result(result: Result) -> list[Any]:
    return parts_of_result(result)


def parts_of_result(result: Result, rival: Result | None = None) -> list[str | TextTable]:
    """A heading, the table of steps, and the costs."""
    # These import Rich, which `import arena` should not wait for.
    from arena.reports.steps import steps_of_result
    from arena.reports.summary import figures, hints

    return [
        f"{result.factory.name} on {_heading(result.instance)}",
        steps_of_result(result, rival),
        "\n".join([*figures(result, rival), *hints(result)]),
    ]


@_parts.register
def _instance(instance: Instance) -> list[Any]:
    requests = enumerate(instance.requests[:_MAX_ROWS])
    rows = [[str(index), brief(request.to_json())] for index, request in requests]
    table = TextTable(["index", "request"], _with_rest(rows, len(instance.requests)))
    return [_heading(instance), table]


@_parts.register
def _optimum(optimum: Optimum) -> list[Any]:
    from arena.reports.summary import describe_optimum

    rows = []
    for act in optimum.solution[:_MAX_ROWS]:
        when = f"after {counted(act.after, 'request')}"
        if act.t is not None:
            when += f", at time {act.t}"
        rows.append([when, " ".join(map(brief, act.action))])
    table = TextTable(["when", "action"], _with_rest(rows, len(optimum.solution)))
    return [f"OPT {describe_optimum(optimum)}", table]


def _heading(instance: Instance) -> str:
    requests = counted(len(instance.requests), "request")
    lines = [
        f"{requests} of {instance.problem.name}",
        f"setting: {brief(instance.setting.to_json())}",
        *requests_lines(instance),
    ]
    return "\n".join(lines)


def _with_rest(rows: list[list[str]], total: int) -> list[list[str]]:
    if total > len(rows):
        return [*rows, ["...", f"{total - len(rows):,} more"]]
    return rows
