"""Measure the time to refute false bounds, for `arena.fuzz` and for a plain Hypothesis test.

python benchmarks/counterexamples.py [--seeds 10] [--seconds 10] [ROW ...]

Both sides get the same seconds, and their clocks stop at the first violation, before any shrinking.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import hypothesis
from hypothesis import strategies as st

import arena
from adversaries.search.budget import SECONDS, Budget
from adversaries.search.scope import Scope
from arena.engine.factory import load_algorithm
from arena.model.bounds import Bound
from properties.fuzzing.judge import USER_BOUND, Judge
from properties.fuzzing.report import Report
from properties.fuzzing.runner import no_caches, run_campaign

CACHES = Path(__file__).parent.parent / "examples" / "caches.py"

# The keys `setting` and `requests` of an instance file.
Input = dict[str, Any]


def _list_of(draw: st.DrawFn, items: st.SearchStrategy[Any], length: int) -> list[Any]:
    """Draw a list of a given length. Left to itself, Hypothesis makes lists of about five items."""
    return draw(st.lists(items, min_size=length, max_size=length))


@st.composite
def paging(draw: st.DrawFn) -> Input:
    """Up to 1000 requests, for a cache of up to 16 pages."""
    k = draw(st.integers(1, 16))
    n = k + draw(st.integers(1, 4))
    pages = _list_of(draw, st.integers(0, n - 1), draw(st.integers(1, 1000)))
    setting = {"metric": {"kind": "uniform", "n": n}, "servers": list(range(k))}
    return {"setting": setting, "requests": [{"at": page} for page in pages]}


def _on_a_line(draw: st.DrawFn, count: int) -> Input:
    """Timed requests, each on a point of its own."""
    points = _list_of(draw, st.integers(0, 1000), count)
    times = sorted(_list_of(draw, st.integers(0, 1000), count))
    requests = [{"t": t, "at": at} for at, t in enumerate(times)]
    return {"setting": {"metric": {"kind": "line", "points": points}}, "requests": requests}


@st.composite
def matching(draw: st.DrawFn) -> Input:
    """Up to 32 requests on a line."""
    return _on_a_line(draw, 2 * draw(st.integers(1, 16)))


@st.composite
def facility(draw: st.DrawFn) -> Input:
    """Up to 16 requests on a line, with one opening cost."""
    data = _on_a_line(draw, draw(st.integers(1, 16)))
    data["setting"]["opening"] = draw(st.integers(1, 1000))
    return data


@st.composite
def set_cover(draw: st.DrawFn) -> Input:
    """Up to 32 elements and 32 sets. Every element that lies in a set is requested."""
    n = draw(st.integers(1, 32))
    members = _list_of(draw, st.sets(st.integers(0, n - 1), min_size=1), draw(st.integers(1, 32)))
    sets = [{"cost": draw(st.integers(1, 100)), "elements": sorted(held)} for held in members]
    order = draw(st.permutations(sorted(set().union(*members))))
    requests = [{"element": element} for element in order]
    return {"setting": {"elements": n, "sets": sets}, "requests": requests}


class FalseBound(NamedTuple):
    """A bound to refute, and the strategy with which the plain test looks for a counterexample."""

    problem: str
    algorithm: str
    bound: str
    inputs: st.SearchStrategy[Input]


ROWS = {
    "lfu": FalseBound("k-server", "lfu", "10*k*OPT + 10*k", paging()),
    "Sieve": FalseBound("k-server", f"{CACHES}:Sieve", "4*k*OPT + 4*k", paging()),
    "WrappingLru": FalseBound("k-server", f"{CACHES}:WrappingLru", "k*OPT + k", paging()),
    "ShortSightedLru": FalseBound("k-server", f"{CACHES}:ShortSightedLru", "k*OPT + k", paging()),
    "budget-balance": FalseBound("matching", "budget-balance", "20*OPT", matching()),
    "budgets": FalseBound("facility-two-sided", "budgets", "3.3*OPT", facility()),
    "greedy": FalseBound("set-cover", "greedy", "log(n+1)*log(S+1)*OPT", set_cover()),
}


class _Stop(BaseException):
    """Ends a search at once. Hypothesis would take an Exception for a failure, and shrink it."""


def with_the_fuzzer(row: FalseBound, seed: int, seconds: float) -> float:
    """Return the seconds until `arena.fuzz` breaks the bound, or infinity if it does not."""
    factory = load_algorithm(row.problem, row.algorithm)
    judge, scope = Judge(factory, bound=row.bound, seed=seed), Scope.of(factory, {}, grow=True)

    def progress(spent: float, report: Report) -> None:
        if USER_BOUND in report.violations:
            raise _Stop

    start = time.monotonic()
    try:
        report = run_campaign(judge, scope, Budget(seconds, None), progress)
        if USER_BOUND not in report.violations:
            return math.inf
    except _Stop:
        pass
    return time.monotonic() - start


def with_hypothesis(row: FalseBound, seed: int, seconds: float) -> float:
    """Return the seconds until a plain test breaks the bound, or infinity if it does not."""
    factory = load_algorithm(row.problem, row.algorithm)
    bound = Bound(row.bound, factory.problem)
    found_after = math.inf

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=10**9,
        deadline=None,
        database=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(row.inputs)
    def plain_test(data: Input) -> None:
        nonlocal found_after
        if time.monotonic() - start > seconds:
            raise _Stop
        instance = arena.Instance.from_json({"problem": row.problem, **data})
        result = arena.run(instance, factory.algorithm)
        assert result.alg is not None
        assert result.optimum is not None
        if result.alg > bound.limit(instance, result.optimum.upper):
            found_after = time.monotonic() - start
            raise _Stop

    start = time.monotonic()
    with suppress(_Stop):
        plain_test()
    return found_after


def cells(
    search: Callable[[FalseBound, int, float], float], row: FalseBound, seeds: int, seconds: float
) -> str:
    """Return two cells of the table: on how many seeds the search succeeds, and its median time."""
    times = [search(row, seed, seconds) for seed in range(seeds)]
    refuted = sum(taken < math.inf for taken in times)
    median = statistics.median(times)
    shown = f"{median:.2g} s" if median < math.inf else f"over {seconds:g} s"
    return f"{refuted} of {seeds} | {shown}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the time to refute false bounds.")
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}")
    parser.add_argument("--seeds", type=int, default=10, help="how many seeds to try")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="the limit for one search")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"unknown row {unknown[0]}; the rows are {', '.join(ROWS)}")
    if arguments.seeds < 1 or arguments.seconds <= 0:
        parser.error("--seeds and --seconds must be above 0")

    print("| algorithm | false bound | `fuzz` refutes | median | Hypothesis refutes | median |")
    print("|---" * 6 + "|")
    with no_caches():
        for name in arguments.rows or ROWS:
            row = ROWS[name]
            ours = cells(with_the_fuzzer, row, arguments.seeds, arguments.seconds)
            theirs = cells(with_hypothesis, row, arguments.seeds, arguments.seconds)
            print(f"| {row.problem} `{name}` | `{row.bound}` | {ours} | {theirs} |", flush=True)


if __name__ == "__main__":
    main()
