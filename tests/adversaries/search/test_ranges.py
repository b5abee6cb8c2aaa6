"""The options `tick`, `price` and `distance`, and the rules of `Setting.check`."""

from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import gymnasium
import pytest

import arena
from arena.environments.ids import register_environment
from arena.io.verification import verify_document
from arena.io.witness import witness_of
from arena.model import registry
from arena.model.ranges import MAX_TICKS
from arena.problems import k_server

from support import copy_faults

TICK = arena.exact("1/2")


def spying_on(problem, name, seen):
    """A catalogue algorithm that records the setting and the requests of every run."""

    class Spy(registry.lookup("algorithms", problem, name, what="algorithm")):
        def start(self, view):
            super().start(view)
            self.requests = []
            # Polishing traces a known instance on numbers of its own.
            if all(type(x) is arena.Number for x in view.setting.conditions()):
                seen.append((view.setting, self.requests))

        def on_event(self, view):
            self.requests += getattr(view, "arrived", ())
            super().on_event(view)

    return Spy


def search(how, problem, algorithm, **options):
    if how == "fuzz":
        return arena.fuzz(problem, algorithm, bound="OPT", examples=60, requests=6, **options)
    return arena.attack(problem, algorithm, evaluations=300, requests=8, **options)


@pytest.mark.parametrize("how", ["fuzz", "attack"])
@pytest.mark.parametrize(("problem", "name"), [("matching", "greedy"), ("facility", "immediate")])
@pytest.mark.slow
def test_every_run_keeps_to_the_tick(how, problem, name):
    seen = []
    search(how, problem, spying_on(problem, name, seen), tick=TICK)
    runs = [requests for _, requests in seen if all(type(q.t) is arena.Number for q in requests)]
    assert sum(map(len, runs)) > 100
    assert not any(q.t % TICK or (q.deadline or 0) % TICK for run in runs for q in run)


def test_gaps_stay_moderate():
    times = [q.t for q in search("attack", "matching", "greedy", tick=1).result.instance.requests]
    assert all(later - earlier <= MAX_TICKS for earlier, later in pairwise([0, *times]))


def test_code_that_polls_passes_with_a_tick_and_is_told_of_it(cli):
    copy_faults("code", Path())
    assert not arena.fuzz("matching", "ticks.py", tick=1, examples=60, requests=50).violated
    instance = {
        "problem": "matching",
        "setting": {"metric": {"kind": "uniform", "n": 1}},
        "requests": [{"t": 0, "at": 0}, {"t": 10**6, "at": 0}],
    }
    assert "--set tick=1" in arena.run(instance, "ticks.py").fault.cause


@pytest.mark.parametrize("name", ["Matching", "Facility", "Aggregation", "Service"])
def test_an_environment_keeps_to_the_tick(name):
    env = gymnasium.make(f"arena/{name}-v0", tick=3)
    env.action_space.seed(0)
    for seed in range(5):
        (_, info), done = env.reset(seed=seed), False
        while not done:
            _, _, done, _, info = env.step(env.action_space.sample(info["action_mask"]))
        requests = arena.Instance.from_json(info["instance"]).requests
        assert not any(q.t % 3 or (q.deadline or 0) % 3 for q in requests)


@pytest.mark.parametrize("how", ["fuzz", "attack"])
@pytest.mark.slow
def test_prices_and_distances_stay_in_their_ranges(how):
    seen = []
    search(how, "facility", spying_on("facility", "immediate", seen), price="2..5", distance="1..9")
    settings = {setting for setting, _ in seen}
    assert len(settings) > 20
    for setting in settings:
        assert all(2 <= price <= 5 for price in setting.prices())
        pairs = combinations(range(setting.metric.n), 2)
        assert all(1 <= setting.metric.dist(a, b) <= 9 for a, b in pairs)


def test_the_price_of_aggregation_can_be_fixed():
    report = search("fuzz", "aggregation", "immediate", metric="tcp", price=4)
    assert {instance.setting.metric.edges[0][2] for instance in report.notable()} == {4}


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("matching", {"tick": 0}, "tick"),
        ("matching", {"distance": "5..1"}, "distance"),
        ("matching", {"price": 1}, "unknown option"),
        ("k-server", {"tick": 1}, "unknown option"),
        ("k-server", {"metric": "uniform", "distance": "2..3"}, "distance 2..3"),
    ],
)
def test_bad_ranges_are_refused(problem, options, message):
    with pytest.raises(arena.InputError, match=message):
        search("attack", problem, "greedy", **options)


class NoEarlyReturn(k_server.Setting):
    def check(self, requests):
        if len({request.at for request in requests[:3]}) < len(requests[:3]) or len(requests) > 5:
            raise arena.InputError("at most five requests, of which the first three differ")


@pytest.fixture
def restricted(monkeypatch):
    def converted(make):
        def wrapper(*arguments, k=2, n=3):
            setting = make(*arguments, k=k, n=n, metric="uniform")
            return NoEarlyReturn(setting.metric, setting.servers)

        return wrapper

    problem = replace(
        k_server.PROBLEM,
        name="restricted",
        setting=NoEarlyReturn,
        search=None,
        regular_setting=converted(k_server.PROBLEM.regular_setting),
        draw_setting=converted(k_server.PROBLEM.draw_setting),
    )
    monkeypatch.setitem(registry._added, problem.name, problem)
    return problem.name


class Lowest(k_server.Algorithm):
    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(view.servers[0], view.request.at)


@pytest.mark.parametrize("how", ["fuzz", "attack"])
@pytest.mark.slow
def test_results_keep_to_the_rules_of_the_problem(how, restricted):
    verdict = verify_document(search(how, restricted, Lowest)._witness())
    assert verdict.valid, verdict.reason


def test_training_keeps_to_the_rules_of_the_problem(restricted):
    register_environment(restricted)
    try:
        trained = arena.train(restricted, Lowest, episodes=20, requests=8)
    finally:
        del gymnasium.registry["arena/Restricted-v0"]
    assert verify_document(witness_of(trained.result)).valid
