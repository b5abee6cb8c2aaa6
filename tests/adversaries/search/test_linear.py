"""Traced numbers behave like plain ones, and their constraints preserve a run's decisions."""

import math
import operator

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversaries.search.budget import Budget
from adversaries.search.linear import Linear, Tape
from adversaries.search.objective import Objective
from adversaries.search.polish import Polisher
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from adversaries.search.tracing import Tracer
from arena import Number, exact
from arena.engine.factory import load_algorithm
from arena.problems import matching
from properties.strategies import instances

from support import arrivals, line, servers

# These cover the operators of `Linear`, including the use of comparisons as numbers.
EXPRESSIONS = [
    lambda a, b: 2 * a - b / 4 + 1,
    lambda a, b: abs(a - b) + max(a, 3) - min(-b, +a),
    lambda a, b: 0.5 * a + (1 - b),
    lambda a, b: a * b,
    lambda a, b: 1 / (abs(a) + 1) + b / (a**2 + 1),
    lambda a, b: math.floor(a) + math.ceil(b / 2) + int(a / 3) + a // 2 + b % 3,
    lambda a, b: exact(math.sqrt(abs(a))) + b + round(a),
    lambda a, b: a if a == b else 7 if a else b,
    lambda a, b: (a < b) + 2 * (a <= b) + 4 * (a > 1) + 8 * (1 >= b) + (a < math.inf),  # noqa: SIM300
    lambda a, b: sorted([(a, 1), (b, 0)])[0][1],
]
SMALL = st.integers(-6, 6).map(lambda n: Number(n, 2))


@pytest.mark.parametrize("expression", EXPRESSIONS)
@given(here=st.tuples(SMALL, SMALL))
def test_the_form_is_right_wherever_the_recorded_conditions_hold(expression, here):
    tape = Tape(here)
    result = expression(*tape.variables)
    assert (result.value if isinstance(result, Linear) else result) == expression(*here)
    grid = [Number(n, 4) for n in range(-12, 13)]
    inside = 0
    for there in ((a, b) for a in grid for b in grid):
        x = np.array([*map(float, there), 1])
        if all(f @ x > 1e-9 for f in tape.positive) and all(
            f @ x > -1e-9 for f in tape.at_least_zero
        ):
            inside += 1
            assert tape.form(result) @ x == pytest.approx(float(expression(*there)))
    assert inside


def test_a_tie_may_break_only_in_the_direction_that_keeps_the_outcome():
    for test, keeps in ((operator.lt, 1), (operator.le, -1), (operator.gt, -1), (operator.ge, 1)):
        tape = Tape([Number(1)])
        test(tape.variables[0], 1)
        assert [form.tolist() for form in tape.at_least_zero] == [[keeps, -keeps]]


def search_and_polisher(problem, algorithm, **options):
    factory = load_algorithm(problem, algorithm)
    search = SearchState(Objective(factory), Scope.of(factory, options), Budget(None, 10**6), 0)
    return search, Polisher(search)


@pytest.mark.parametrize(
    ("problem", "name"),
    [("matching", "budget-balance"), *(("k-server", n) for n in ("double-cover", "marking"))],
)
def test_a_traced_run_costs_what_a_plain_one_does(problem, name):
    search, _ = search_and_polisher(problem, name)

    @given(instances(problem, requests=6, metric=("line", "tree") if name != "marking" else "any"))
    def same(instance):
        if trial := search.attempt(instance):
            x = np.array([*map(float, instance.numbers()), 1])
            region = Tracer(search).region(instance, trial.offline)
            assert region.cost @ x == pytest.approx(float(trial.cost), abs=1e-6)
            assert (region.rows @ x > -1e-6).all()

    same()


UNPOLISHED = arrivals(line(0, 2), (0, 0), (4, 0), (5, 1), (6, 1))


def test_polishing_alone_reaches_the_worst_ratio_of_the_region():
    search, polisher = search_and_polisher("matching", "budget-balance")
    start = search.attempt(UNPOLISHED)
    assert start.score < 6
    assert exact("6.599") < polisher.polish(start).score < exact("33/5")


def test_polishing_leaves_a_fixed_setting_alone():
    search, polisher = search_and_polisher("matching", "budget-balance", setting=UNPOLISHED.setting)
    polished = polisher.polish(search.attempt(UNPOLISHED))
    assert polished.instance.setting == UNPOLISHED.setting
    assert polished.score > 6.599


def test_polishing_moves_distances_where_there_is_no_clock():
    search, polisher = search_and_polisher("k-server", "greedy")
    start = search.attempt(servers(line(0, 1, 9), [1, 2], [0, 1] * 6))
    assert start.score < 2
    assert polisher.polish(start).score > 5.99


def test_nonlinear_values_are_pinned_and_the_others_are_still_optimized():
    class WaitsSquareRoot(matching.Algorithm):
        def on_event(self, view):
            if len(view.pending) == 2:
                p, q = view.pending
                match_time = q.t + exact(math.sqrt(view.dist(p.at, q.at)))
                if view.now < match_time:
                    view.wake_at(match_time)
                else:
                    view.match(p, q)

    search, polisher = search_and_polisher("matching", WaitsSquareRoot)
    start = search.attempt(arrivals(line(0, 4), (0, 0), (9, 1)))
    assert polisher._optimize_region(start, 720720, 1).score == pytest.approx(2, abs=1e-4)
