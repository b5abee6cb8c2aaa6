"""A result in a few lines."""

import io
from collections.abc import Iterator

from rich.console import Console, RenderableType

from arena.base.numbers import pretty, ratio
from arena.engine.evaluation import Result
from arena.model.solutions import Optimum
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
    return pretty(result.alg) + ", the exact expected cost" * result.randomized


def figures(result: Result, rival: Result | None = None) -> Iterator[str]:
    """ALG, OPT or the rival's cost, and their ratio, each saying how sure it is."""
    yield "ALG    " * (result.alg is not None) + _cost(result)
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
        yield "ratio  " + "from " * (len(shown) > 1) + " to ".join(shown)


def describe_result(
    result: Result, *, steps: bool = True, rival: Result | None = None
) -> Iterator[RenderableType]:
    if steps:
        yield safe(f"setting: {brief(result.instance.setting.to_json())}")
        yield steps_table(result, rival)
    yield from map(safe, figures(result, rival))
    if result.advice:
        yield safe(result.advice)
    if result.game.rounded:
        yield safe(
            "It set a timer with a rounded float. Write 3 * d / 2, not 1.5 * d, to be exact."
        )


def as_text(result: Result) -> str:
    console = Console(file=(buffer := io.StringIO()), width=100, color_system=None)
    for part in describe_result(result):
        console.print(part)
    return buffer.getvalue()
