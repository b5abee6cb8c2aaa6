import itertools

import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

import arena
from adversaries.search.budget import Budget
from adversaries.search.scope import Scope
from algorithms.k_server.fifo import Fifo
from algorithms.k_server.lru import Lru
from algorithms.matching.greedy import Greedy
from arena.engine.factory import load_algorithm
from arena.io.verification import verify_document
from arena.io.witness import witness_of
from arena.problems import k_server, matching
from properties import check, check_instance, fuzz
from properties.fuzzing.campaign import Campaign
from properties.fuzzing.judge import Judge
from properties.fuzzing.searches import Searches
from properties.machine import adversary_machine

from support import arrivals, line, servers


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_smallest_and_the_worst_violation(seed):
    report = fuzz("matching", "budget-balance", bound="4*OPT", examples=1500, seed=seed)
    smallest, worst = report.smallest.result, report.worst.result
    assert len(smallest.instance.requests) == 4
    assert 4 < smallest.ratio <= worst.ratio == report.most_expensive.ratio
    assert all(r.t.denominator == 1 and r.t < 100 for r in smallest.instance.requests)


@pytest.mark.slow
def test_a_budget_of_examples_repeats_from_its_seed():
    first, again = (fuzz("k-server", "lfu", bound="k*OPT", examples=400) for _ in range(2))
    assert (first.instances, first.worst.instance) == (again.instances, again.worst.instance)


@pytest.mark.slow
def test_a_fixed_setting_and_sizes_hold_while_shrinking():
    setting = {"metric": line(0, 1, "7/2", 50), "servers": [1, 2]}
    found = fuzz("k-server", "greedy", bound="2*OPT", setting=setting, examples=400).smallest
    assert found.instance.setting == servers(setting["metric"], [1, 2], []).setting
    found = fuzz("k-server", "lru", bound="OPT", k=3, n=6, examples=300).smallest
    assert (found.instance.setting.k, found.instance.setting.metric.n) == (3, 6)


class Faulty(Greedy):
    """It goes wrong once three requests are pending."""

    def __init__(self, how):
        super().__init__()
        self.how = how

    def on_event(self, view):
        self.how(view) if len(view.pending) >= 3 else super().on_event(view)


@pytest.mark.parametrize(
    ("kind", "how"),
    [
        ("illegal action", lambda view: view.match(view.pending[0], view.pending[0])),
        ("request never served", lambda view: None),
        ("timer in the past", lambda view: view.wake_at(view.now - 1)),
        ("endless timers", lambda view: view.wake_at(view.now)),
        ("exception", lambda view: {}[view.now]),
    ],
)
def test_each_fault_is_a_finding_and_shrinks(kind, how, monkeypatch):
    monkeypatch.setattr("arena.engine.game.MAX_IDLE_TIMERS", 100)
    found = fuzz("matching", Faulty, params={"how": how}, examples=500).smallest
    assert found.result.fault.kind == kind
    assert found.instance.to_json()["requests"] == [{"t": "0", "at": 0}] * 4
    assert found.instance.setting.metric.n == 1


def test_no_bound_is_judged_on_runs_that_do_not_repeat():
    class Unrepeatable(k_server.Algorithm):
        calls = itertools.count()

        def on_event(self, view):
            victim = int(next(self.calls) ** 1.5) % len(view.servers)
            view.move(view.servers[victim], view.request.at)

    report = fuzz("k-server", Unrepeatable, bound="OPT", examples=100, requests=8)
    assert "replay" in report.violations
    assert "bound" not in {*report.violations, *report.claims}
    assert any("skipped the claim bound" in remark for remark in report.remarks)


def test_peeking_at_later_requests_breaks_online_ness():
    class Peeks(Lru):
        def start(self, view):
            super().start(view)
            frame = __import__("sys")._getframe()
            while "instance" not in frame.f_locals:
                frame = frame.f_back
            if frame.f_locals["instance"].requests[-1].at == 0:
                self.queue.move_to_end(0)

    with pytest.raises(AssertionError, match="online: its actions on the first 1 requests"):
        check_instance(servers(3, [0, 1], [2, 0]), Peeks)


@pytest.mark.slow
def test_a_timer_that_acts_between_arrivals_is_still_online():
    class Batches(matching.Algorithm):
        def on_event(self, view):
            if view.now % 2:
                return view.wake_at(view.now - view.now % 2 + 2)
            while len(view.pending) > 1:
                view.match(*view.pending[:2])

    check("matching", Batches, examples=300)


class Continuous(k_server.Algorithm):
    """It evicts at random, by a toss with too many sides to follow."""

    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(view.servers[int(view.coin.random() * view.setting.k)], view.request.at)


def test_a_sampled_cost_breaks_a_bound_only_with_confidence():
    instance = servers(3, [0, 1], [2, 0])  # The expected cost is 3/2.

    def findings(bound, seed):
        verdict = Judge(load_algorithm("k-server", Continuous), bound=bound, seed=seed).rule(
            instance
        )
        return verdict.result.alg, verdict.findings

    lucky = [findings("3/2", seed) for seed in range(6)]
    assert max(mean for mean, _ in lucky) > 1.5
    assert not any(found for _, found in lucky)
    (found,) = findings("5/4", 0)[1]
    assert "2000 fresh runs" in found.violation.message
    assert (
        "but for a chance" in verify_document(witness_of(found.result, found.violation)).checked[-1]
    )


def test_a_bound_on_a_randomized_algorithm_is_about_its_expected_cost():
    check("k-server", "marking", bound="H(k)*OPT + k", k=3, n=4, examples=300)


def test_check_fails_with_a_table_and_a_way_to_repeat():
    with pytest.raises(AssertionError) as failure:
        check("k-server", Fifo, claims="lru", examples=300)
    text = str(failure.value)
    assert "move 0 to" in text or "move 1 to" in text
    instance = eval(text.split("To repeat it: ")[1], {"arena": arena})
    with pytest.raises(AssertionError):
        check_instance(instance, Fifo, claims="lru")


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("double-cover", {"metric": "matrix"}, "no instance could be tried: double-cover needs"),
        ("lru", {"bound": "OPT/(k-k)"}, "no value on any instance"),
        ("lru", {"claims": "mru"}, "did you mean 'lru'"),
        ("lru", {"k": 0}, "k: must be from 1"),
        ("lru", {"metric": "sphere"}, "unknown value 'sphere'"),
    ],
)
def test_a_search_that_checks_nothing_is_an_error(algorithm, options, message):
    with pytest.raises(arena.InputError, match=message):
        fuzz("k-server", algorithm, examples=100, **options)


TestHerc = adversary_machine("hydra", "herc").TestCase
TestPhases = adversary_machine("generalized-k-server", "phase-dfs").TestCase
TestBudgets = adversary_machine("matching", "budget-balance").TestCase
TestHerc.settings = TestPhases.settings = TestBudgets.settings = settings(max_examples=10)


def test_the_machine_adapts_to_reach_what_random_requests_do_not():
    machine = adversary_machine("k-server", "lru", bound="11*OPT", k=12, n=13)
    with pytest.raises(AssertionError, match=r"ALG = 12 exceeds 11\*OPT"):
        run_state_machine_as_test(machine, settings=settings(phases=["generate"]))


@pytest.mark.slow
def test_the_search_breaks_a_bound_that_is_nearly_true():
    report = fuzz("matching", "budget-balance", bound="6.59*OPT", requests=4, examples=1200)
    assert 6.59 < report.smallest.result.ratio < 6.6


def campaign_for(problem, algorithm, examples):
    judge = Judge(load_algorithm(problem, algorithm))
    scope = Scope.of(
        judge.factory, {"metric": "line"} if problem == "matching" else {"k": 2, "n": 9}
    )
    return Campaign(judge, scope, Budget(None, examples), lambda spent, report: None)


def steer_from(campaign, instance):
    campaign.examine(instance)
    searches = Searches(campaign)
    while campaign.budget.spent < 1 and not campaign.report.violated:
        searches.steer()


def test_steering_takes_up_the_slack_of_a_lemma():
    campaign = campaign_for("matching", "budget-balance", 1500)
    steer_from(campaign, arrivals(line(0), (0, 0), (1, 0)))
    # Lemma 3.2 is about a join, of which the first instance has none.
    assert 0.5 < campaign.frontier.niches["join-cost"][0] <= 1


@pytest.mark.slow
def test_steering_follows_new_trace_events_to_a_deep_fault():
    class Lock(Lru):
        opened = 0

        def on_event(self, view):
            super().on_event(view)
            self.opened = (
                self.opened + 1 if view.request.at == (7, 2, 8, 5, 3, 6)[self.opened] else 0
            )
            view.trace(f"tumbler {self.opened}")
            assert self.opened < 6

    campaign = campaign_for("k-server", Lock, 12_000)
    steer_from(campaign, servers(9, [0, 1], [0]))
    assert "feasible" in campaign.report.violations


@pytest.mark.slow
def test_rounding_is_named_and_hides_no_real_violation():
    class Floaty(Greedy):
        def ripe(self, p, q, distance):
            return max(q.t, q.t + 1.5 * distance)

    report = fuzz("matching", Floaty, bound="4*OPT", examples=800)
    assert "only by the rounding" in report.violations["bound-by-rounding"][0].violation.message
    assert report.smallest.violation.claim == "bound"
