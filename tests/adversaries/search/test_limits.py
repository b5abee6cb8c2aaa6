"""The limit that an instance's family approaches."""

from pathlib import Path

import pytest

import arena
from adversaries.search.budget import Budget
from adversaries.search.limits import limit_of
from adversaries.search.objective import Objective
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena import Instance, exact
from arena.engine.factory import load_algorithm
from arena.problems import matching

WORST = Path(__file__).parents[3] / "docs" / "worst"


def limit(instance, algorithm):
    factory = load_algorithm(instance.problem, algorithm, None)
    search = SearchState(Objective(factory), Scope.of(factory, {}), Budget(None, 1), 0)
    return limit_of(search, instance)


@pytest.mark.parametrize(("count", "expected"), [(4, "33/5"), (6, "31/3"), (8, "2145/157")])
def test_the_staircase_approaches_its_known_limits(count, expected):
    instance = arena.play("matching", "budget-balance", "staircase", requests=count).instance
    assert limit(instance, "budget-balance") == exact(expected)


@pytest.mark.parametrize("name", ["k-server.lru", "k-server.work-function", "service.immediate"])
def test_an_attained_ratio_is_no_limit(name):
    (instance,) = arena.load(WORST / f"{name}.json")
    assert limit(instance, name.split(".")[1]) is None


class Impatient(matching.Algorithm):
    """Matches a pair at once, unless its points are less than 1 apart. Then it waits for 1."""

    def on_event(self, view):
        if len(view.pending) == 2:
            first, second = view.pending
            if view.setting.metric.dist(first.at, second.at) >= 1 or view.now >= second.t + 1:
                view.match(first, second)
            else:
                view.wake_at(second.t + 1)


def test_a_ratio_without_a_finite_limit_has_none():
    setting = {"metric": {"kind": "line", "points": [0, "1/2"]}}
    requests = [{"t": 0, "at": 0}, {"t": 0, "at": 1}]
    instance = Instance.from_json({"problem": "matching", "setting": setting, "requests": requests})
    assert arena.run(instance, Impatient).ratio == 5
    assert limit(instance, Impatient) is None


def test_attack_prints_the_limit(cli):
    arguments = ("attack", "matching", "-a", "budget-balance", "--requests", 4)
    arguments += ("--start", "staircase", "--evaluations", 5)
    assert "approaches 33/5" in cli(*arguments).stdout
    (record,) = cli(*arguments, "--json").records
    assert exact(record["ratio"]) < exact(record["limit"]) == exact("33/5")
