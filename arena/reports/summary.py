"""A result in a few lines."""

import io
from collections.abc import Iterator

from rich.console import Console, RenderableType

from arena.evaluation import Result
from arena.numbers import pretty, ratio
from arena.reports.steps import brief, safe, steps_table
from arena.solutions import Optimum


def describe_optimum(optimum: Optimum) -> str:
    if optimum.cost is not None:
        return pretty(optimum.cost)
    return f"from {pretty(optimum.lower)} to {pretty(optimum.upper)} (too large to solve exactly)"


def figures(result: Result) -> Iterator[str]:
    """ALG, OPT and their ratio, each saying how sure it is."""
    alg, optimum = result.alg, result.optimum
    if alg is None:
        yield f"FAULT  {result.fault}"
    elif result.samples:
        runs, error = len(result.samples.games), result.samples.standard_error()
        yield f"ALG    about {float(alg):.6g} (mean of {runs} runs, standard error {error:.2g})"
    elif result.adaptive and result.randomized:
        yield f"ALG    {pretty(alg)}, in one run against an adaptive adversary"
    else:
        yield f"ALG    {pretty(alg)}" + ", the exact expected cost" * result.randomized
    if optimum:
        yield f"OPT    {describe_optimum(optimum)}"
    if optimum and alg is not None:
        ends = dict.fromkeys([ratio(alg, optimum.upper), ratio(alg, optimum.lower)])
        shown = [f"about {float(end):.4g}" if result.samples else pretty(end) for end in ends]
        yield "ratio  " + "from " * (len(shown) > 1) + " to ".join(shown)


def story(result: Result, *, steps: bool = True) -> Iterator[RenderableType]:
    if steps:
        yield safe(f"setting: {brief(result.instance.setting.to_json())}")
        yield steps_table(result)
    yield from map(safe, figures(result))


def as_text(result: Result) -> str:
    console = Console(file=(buffer := io.StringIO()), width=100, color_system=None)
    for part in story(result):
        console.print(part)
    return buffer.getvalue()
