"""`arena solve`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from adversaries.exact.ratio import Solution
from adversaries.exact.solve import MAX_STATES, solve_for
from arena.base.errors import about
from arena.base.numbers import pretty
from arena.base.options import parse_options
from arena.cli import flags
from arena.cli.outputs import check_outputs
from arena.cli.terminal import VIOLATION, terminal
from arena.engine.evaluation import Result
from arena.engine.factory import load_algorithm
from arena.engine.worst_case import WorstGame
from arena.io.files import load, place_of, write_json
from arena.io.verification import verified
from arena.io.witness import witness_of_outcome
from arena.model import registry
from arena.reports.summary import describe_result
from arena.reports.text import listed_requests


def command(
    source: Annotated[
        str, Argument(metavar="FILE", help="An instance with the setting, or a problem's name.")
    ],
    algorithm: flags.Algorithm,
    params: flags.Params = None,
    sizes: flags.Sizes = None,
    max_states: Annotated[int, Option(metavar="N", min=1, help="Refuse beyond this.")] = MAX_STATES,
    witness: flags.Witness = None,
    as_json: flags.Json = False,
) -> None:
    """Find the exact competitive ratio on a small setting.

    For hydra it is the worst expected cost. The requests in the file play no part.
    """
    with terminal(as_json, many_runs=True, witness=witness) as out:
        parameters = parse_options(params or (), "--param")
        check_outputs([witness], reading=[source, algorithm, parameters])
        options = parse_options(sizes or (), "--set")
        witnesses = []
        games = [(source, options)]
        if source not in registry.problem_names() or Path(source).is_file():
            games = [(i.problem.name, {**options, "setting": i.setting}) for i in load(source)]
        for index, (problem, game) in enumerate(games):
            place = place_of(source, index, len(games))
            factory = load_algorithm(problem, algorithm, parameters)
            with about(place), out.progress("solving", max_states) as progress:
                found = solve_for(factory, game, max_states, progress)
            out.record({"problem": problem, "algorithm": algorithm, **found.to_json()})
            if isinstance(found, Result):
                out.show(f"{place}: {algorithm} breaks the rules", *describe_result(found))
                out.status = VIOLATION
            else:
                out.show(f"{place}: {algorithm}, {found.states:,} states", *_lines(found))
            if witness:
                witnesses.append(verified(witness_of_outcome(found)))
        if witness:
            write_json(witnesses if len(witnesses) > 1 else witnesses[0], witness)
            out.show(f"witness: {witness}")


def _lines(found: Solution | WorstGame) -> Iterator[str]:
    if isinstance(found, WorstGame):
        if found.assumes:
            yield f"cost    {pretty(found.cost or 0)}"
            yield f"        That is the worst there is only if {found.assumes}."
        else:
            yield f"cost    {pretty(found.cost or 0)}, the worst there is"
        yield f"kills   {listed_requests(found.result.instance.requests)}"
        return
    yield f"ratio   {pretty(found.ratio)}"
    yield f"prefix  {listed_requests(found.prefix.requests)}"
    yield f"cycle   {listed_requests(found.cycle)}"
    yield f"Each round adds {pretty(found.cycle_alg)} to ALG and {pretty(found.cycle_opt)} to OPT."
    if found.additive is not None:
        yield (
            f"ALG <= {found.ratio} * OPT + {found.additive} on every input in this setting, "
            "by a potential that was checked on every edge."
        )
