"""A result as text: its steps, its costs, and how certain each figure is."""

from collections.abc import Iterator

from rich.console import RenderableType

from arena.base.numbers import pretty, ratio
from arena.engine.evaluation import Result
from arena.model.solutions import Optimum
from arena.reports.loops import requests_lines
from arena.reports.steps import safe, steps_table
from arena.reports.text import brief


def describe_optimum(optimum: Optimum) -> str:
    if optimum.cost is not None:
        return pretty(optimum.cost)
    return f"from {pretty(optimum.lower)} to {pretty(optimum.upper)} (not solved exactly)"


def _cost(result: Result) -> str:
    if result.alg is None:
        return f"FAULT  {result.fault}"
    if result.samples:
        runs, error = len(result.samples.games), result.samples.standard_error()
        return f"about {float(result.alg):.6g} (mean of {runs} runs, standard error {error:.2g})"
    if result.adaptive and result.randomized:
        return f"{pretty(result.alg)}, in one run against an adaptive adversary"
    if result.randomized:
        return f"{pretty(result.alg)}, the exact expected cost"
    return pretty(result.alg)


def figures(result: Result, rival: Result | None = None) -> Iterator[str]:
    """ALG, OPT or the rival's cost, and their ratio, each saying how sure it is."""
    yield _cost(result) if result.alg is None else f"ALG    {_cost(result)}"
    bases = []
    if rival and rival.alg is not None:
        yield f"rival  {_cost(rival)}"
        bases = [rival.alg]
    elif result.optimum:
        yield f"OPT    {describe_optimum(result.optimum)}"
        bases = [result.optimum.upper, result.optimum.lower]
    if bases and result.alg is not None:
        ends = dict.fromkeys(ratio(result.alg, base) for base in bases)
        exact = result.exact and (not rival or rival.exact)
        shown = [pretty(end) if exact else f"about {float(end):.4g}" for end in ends]
        yield f"ratio  {shown[0]}" if len(shown) == 1 else f"ratio  from {shown[0]} to {shown[1]}"


def hints(result: Result) -> Iterator[str]:
    """What the algorithm's author could change to get exact figures."""
    if result.advice:
        yield result.advice
    if result.game.rounded:
        yield "It set a timer with a rounded float. Write 3 * d / 2, not 1.5 * d, to be exact."


def describe_result(
    result: Result, *, steps: bool = True, rival: Result | None = None
) -> Iterator[RenderableType]:
    """What a command prints about a result."""
    if steps:
        yield safe(f"setting: {brief(result.instance.setting.to_json())}")
        yield from map(safe, requests_lines(result.instance))
        yield steps_table(result, rival)
    yield from map(safe, figures(result, rival))
    yield from map(safe, hints(result))
