"""The asymptotic ratio: it comes close to the true ratio, and never exceeds it."""

import math
from pathlib import Path

import pytest

import arena
from adversaries import attack
from adversaries.search.programs.rates import rate_of_costs
from algorithms.k_server.lru import Lru
from algorithms.matching.greedy import Greedy
from arena import Instance, exact
from arena.problems import matching

CACHES = Path(__file__).parents[3] / "examples" / "caches.py"


def asymptotic(problem, algorithm, evaluations, **options):
    return attack(problem, algorithm, asymptotic=True, evaluations=evaluations, **options)


@pytest.mark.parametrize(
    ("algorithm", "sizes", "expected", "proved"),
    [
        ("marking", {"k": 3, "n": 5}, "8/3", True),
        (f"{CACHES}:StampedLru", {"k": 16}, "16", False),
        ("double-cover", {"k": 3, "metric": "line"}, "3", True),
    ],
    ids=["marking", "stamped-lru", "double-cover"],
)
def test_known_ratios(algorithm, sizes, expected, proved):
    found = asymptotic("k-server", algorithm, 10, **sizes)
    assert (found.asymptotic, found.growth.proved) == (exact(expected), proved)


def test_a_ratio_that_no_loop_attains_is_approached_from_below():
    found = asymptotic("k-server", f"{CACHES}:RandomEviction", 250, k=4)
    assert 0.97 * 4 <= found.asymptotic < 4


def test_a_proved_ratio_is_that_of_ordinary_runs():
    found = asymptotic("generalized-k-server", "herc", 10, k=2, n=3)
    growth, instance = found.growth, found.result.instance
    assert (found.asymptotic, growth.proved) == (4, True)
    short, long = (
        arena.run(instance.with_requests(growth.prefix + growth.loop * rounds), "herc")
        for rounds in (6 * growth.period, 12 * growth.period)
    )
    assert long.alg - short.alg == 4 * (long.opt - short.opt) > 0


def test_an_unbounded_ratio():
    assert asymptotic("k-server", "lfu", 200, k=2, versus="lru").asymptotic > 2
    assert asymptotic("k-server", "greedy", 100, k=2, metric="line").asymptotic == math.inf


class WastefulAtFirst(Lru):
    """For 2000 requests it moves a server away and back, and then it is LRU."""

    seen = 0

    def on_event(self, view):
        self.seen += 1
        if self.seen < 2000:
            home = view.servers[0]
            away = next(page for page in range(view.setting.metric.n) if not view.covers(page))
            view.move(home, away)
            view.move(away, home)
        super().on_event(view)


def test_a_cost_that_levels_off_late_is_an_additive_constant():
    assert asymptotic("k-server", WastefulAtFirst, 20, k=2, n=3).asymptotic == 2


class SlowAtFirst(matching.Algorithm):
    """It makes each of its first 100 pairs wait, and matches the later ones at once."""

    matched = 0

    def on_event(self, view):
        while len(view.pending) >= 2:
            first, second = list(view.pending)[:2]
            if self.matched < 100 and view.now < second.t + 1000:
                view.wake_at(second.t + 1000)
                return
            view.match(first, second)
            self.matched += 1


def test_a_timed_cost_that_levels_off_late_is_an_additive_constant():
    assert asymptotic("matching", SlowAtFirst, 60, requests=2).asymptotic == 1


def test_copies_of_a_timed_instance_keep_its_ratio():
    setting = {"metric": {"kind": "line", "points": [0, 2]}}
    requests = [{"t": 0, "at": 0}, {"t": 0, "at": 1}]
    start = Instance.from_json({"problem": "matching", "setting": setting, "requests": requests})
    found = asymptotic("matching", Greedy, 20, requests=2, start=start)
    assert (found.asymptotic, found.growth.proved) == (3, False)


def test_an_unsteady_rate_is_moved_to_the_safe_side():
    costs = [exact(math.isqrt(2 * rounds**2)) for rounds in range(400)]
    low, high = (rate_of_costs(costs, upper=upper).per_round for upper in (False, True))
    assert 1.39 < low <= math.sqrt(2) <= high < 1.44


def test_the_command_says_how_sure_it_is(cli):
    arguments = ("attack", "k-server", "-a", "lru", "--set", "k=3", "--asymptotic")
    assert "asymptotic ratio  3, proved" in cli(*arguments, "--evaluations", 2).stdout
    (record,) = cli(*arguments, "--evaluations", 2, "--requests", 8, "--json").records
    assert (record["asymptotic"], record["growth"]["ratio"], record["proved"]) == ("3", "3", True)
    assert record["requests"] <= 8
    assert cli("verify", record["witness"]).exit_code == 0


@pytest.mark.parametrize(
    ("problem", "algorithm", "options", "message"),
    [
        ("hydra", "dfs", {}, "has no OPT"),
        ("set-cover", "greedy", {}, "a repeated request costs nothing"),
        ("k-server", "lru", {"k": 3, "n": 4, "requests": 2}, "allow more requests"),
    ],
)
def test_where_no_loop_has_a_ratio(problem, algorithm, options, message):
    with pytest.raises(arena.InputError, match=message):
        asymptotic(problem, algorithm, 20, **options)
