"""False bounds that only long inputs or large settings refute, and what a clean report says."""

from pathlib import Path

import pytest

import arena
from adversaries.search.budget import Budget
from adversaries.search.programs.long_inputs import LongInputs
from adversaries.search.scope import Scope
from algorithms.k_server.lru import Lru
from arena.engine.factory import load_algorithm
from properties.fuzzing.campaign import Campaign
from properties.fuzzing.judge import Judge
from properties.fuzzing.long_runs import LongRuns

CACHES = Path(__file__).parents[3] / "examples" / "caches.py"

FALSE_FOR_CACHES = [
    ("lfu", "10*k*OPT + 10*k"),
    (f"{CACHES}:Sieve", "4*k*OPT + 4*k"),
    (f"{CACHES}:WrappingLru", "k*OPT + k"),
    (f"{CACHES}:ShortSightedLru", "k*OPT + k"),
]


def long_inputs(problem, algorithm, bound, work, **options):
    """Yield the trials of the search over programs, and its judge."""
    factory = load_algorithm(problem, algorithm)
    judge = Judge(factory, bound=bound)
    search = LongInputs(judge.objective(), Scope.of(factory, options, grow=True), "0")
    while search.work < work and not search.over:
        if trial := search.step():
            yield trial, judge


@pytest.mark.parametrize(
    ("problem", "algorithm", "bound"),
    [
        *[("k-server", algorithm, bound) for algorithm, bound in FALSE_FOR_CACHES],
        ("k-server", f"{CACHES}:RandomEviction", "2*H(k)*OPT + k"),
        ("k-server", "marking", "H(k)*OPT + 10*k"),
        ("k-server", "greedy", "10*k*OPT + 20*k*D"),
        ("hydra", "dfs", "20*h*H(L) + h"),
    ],
    ids=lambda value: value.rsplit(":")[-1],
)
def test_programs_break_a_false_bound(problem, algorithm, bound):
    trials = long_inputs(problem, algorithm, bound, 1_000_000)
    trial, judge = next((trial, judge) for trial, judge in trials if trial.score > 1)
    verdict = judge.rule(trial.instance, only="bound")
    assert [finding.violation.claim for finding in verdict.findings] == ["bound"]
    assert verdict.result.alg == trial.cost


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "bound"), FALSE_FOR_CACHES, ids=range(4))
def test_check_refutes_them_at_its_defaults(algorithm, bound):
    with pytest.raises(AssertionError, match="exceeds") as failure:
        arena.check("k-server", algorithm, bound=bound)
    assert len(str(failure.value).splitlines()) < 70


def test_a_long_counterexample_is_shrunk_folded_and_verified(cli):
    arguments = ("k-server", "-a", "lfu", "--bound", "10*k*OPT + 10*k", "--set", "k=2")
    result = cli("fuzz", *arguments, "--examples", 300, "--out", "w.json")
    assert result.exit_code == 1
    assert ") x 2" in result.stdout
    (instance,) = arena.load("w.json")
    assert 41 <= len(instance.requests) <= 100
    assert cli("verify", "w.json").exit_code == 0


def test_sizes_grow_and_a_true_bound_holds():
    trials = [trial for trial, _ in long_inputs("k-server", "lru", "k*OPT + k", 400_000)]
    assert max(trial.score for trial in trials) <= 1
    assert max(len(trial.instance.requests) for trial in trials) > 5000
    assert max(trial.instance.setting.k for trial in trials) == 64


def test_the_users_limits_are_hard():
    trials = [trial for trial, _ in long_inputs("k-server", "lru", None, 60_000, k=3, requests=200)]
    assert max(len(trial.instance.requests) for trial in trials) == 200
    assert {trial.instance.setting.k for trial in trials} == {3}


def test_a_fault_after_many_requests_is_found():
    class Overflowing(Lru):
        seen = 0

        def on_event(self, view):
            self.seen += 1
            assert self.seen < 3000
            super().on_event(view)

    factory = load_algorithm("k-server", Overflowing)
    scope, budget = Scope.of(factory, {}, grow=True), Budget(None, 1000)
    campaign = Campaign(Judge(factory), scope, budget, lambda spent, report: None)
    budget.used = 500
    LongRuns(campaign)()
    assert campaign.report.smallest.result.fault.step == 3000


def test_a_clean_report_has_the_count_the_sizes_and_the_claims_that_applied(cli):
    arguments = ("k-server", "-a", "lru", "--bound", "k*OPT + k", "--set", "k=2")
    result = cli("fuzz", *arguments, "--requests", 100, "--examples", 200, "--json")
    (record,) = result.records
    assert (record["violated"], record["instances"]) == (False, 200)
    assert record["sizes"]["k"] == 2
    assert record["sizes"]["requests"] <= 100
    every_claim = {claim.name for claim in Judge(load_algorithm("k-server", "lru")).claims}
    assert {"bound", "lru-rule"} <= set(record["claims"])
    assert "stated-law" in every_claim - set(record["claims"])
    assert "could not have been broken" not in result.stderr


def test_a_bound_that_is_out_of_reach_gets_a_warning(cli):
    arguments = ("k-server", "-a", "lru", "--bound", "k*OPT + k", "--set", "k=32")
    result = cli("fuzz", *arguments, "--requests", 24, "--examples", 30)
    assert result.exit_code == 0
    assert "Largest sizes reached: " in result.stdout
    assert "could not have been broken within 24 requests" in result.stderr
