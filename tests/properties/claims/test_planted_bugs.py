"""Plant a bug in each algorithm's source that keeps it feasible, and check a claim catches it."""

import pytest

from adversaries.search.budget import Budget
from adversaries.search.scope import Scope
from algorithms.generalized_k_server.phase import Phase
from algorithms.generalized_k_server.phase_dfs import PhaseDfs
from arena.engine.factory import load_algorithm
from arena.problems import facility_two_sided
from properties.fuzzing.judge import Judge
from properties.fuzzing.runner import run_campaign

from support import ALGORITHMS, mutant

G, T, N, L = "generalized-k-server", "facility-two-sided", "nonmetric-facility", "steiner-leasing"
# The problem, the algorithm, a piece of its source, the replacement, and the claim that must fail.
BUGS = [
    # Probability is split evenly among the children, not by their ranks.
    ("hydra", "herc", "[view.rank(child) for", "[min(1, view.rank(child)) for", "herc-distribution"),
    ("hydra", "herc", "self.total_depth - 2 * shared", "self.total_depth", "stated-law"),
    ("hydra", "dfs", "view.alive[0]", "min(view.alive)", "dfs-cost"),
    (G, "harmonic", "below(view.setting.k)", "below(max(1, view.setting.k - 1))", "harmonic-rule"),
    # The alive spaces are kept as a set.
    (G, "herc", "copies[subspace] += self.copies[space]", "copies[subspace] = 1", "stated-law"),
    # The reduction turns lazy, and forgets where its servers should be.
    (G, "hydra-reduction", "view.servers[server] != point", "not view.covers(at)", "alive-spaces"),
    (G, "hydra-reduction", "and self.phase.over", "and not self.phase.level(self.node)", "phase-ends"),
    # A hit does not refresh the page.
    ("k-server", "lru", "self.queue.move_to_end(page)", "return", "lru-rule"),
    ("k-server", "fifo", "popleft()", "pop()", "k-competitive"),
    ("k-server", "lfu", "self.uses[page] += 1", "self.uses[page] += not view.covers(page)", "lfu-rule"),
    # A dropped page that is requested again stays dropped.
    ("k-server", "flush", "self.dropped.remove(page)", "return", "flush-rule"),
    ("k-server", "marking", "view.coin.choice(self.unmarked)", "self.unmarked[0]", "marking-rule"),
    ("k-server", "marking", "elif page not in self.marked:", "elif False:", "keeps-marked-pages"),
    ("k-server", "greedy", "view.dist(server, at)", "abs(server - at)", "greedy-rule"),
    ("k-server", "double-cover", "nearest_first[:place]", "nearest_first[:place][1:]", "double-cover-potential"),
    ("k-server", "work-function", " + view.dist(server, at)", "", "work-function-rule"),
    ("matching", "budget-balance", "/ (self.beta - 1)", "/ self.beta", "budget-rule"),
    ("matching", "budget-balance", "max(sufficient, balanced)", "sufficient", "join-cost"),
    ("matching", "budget-balance", "max(sufficient, balanced)", "sufficient + balanced", "join-waiting"),
    ("matching", "budget-balance", "max(sufficient, balanced)", "sufficient + balanced", "closing-cost"),
    ("matching", "greedy", "distance / self.alpha", "distance * self.alpha", "greedy-rule"),
    # Counters are forgotten between services.
    ("facility", "explore", 'view.trace("service", root=root)', 'view.trace("service", root=root); self.counter.clear()', "counters"),
    ("facility", "explore", "events.append((due, 0, q.id, q, child))", "events.append((q.t if q.deadline else due, 0, q.id, q, child))", "earliest-deadline"),
    ("facility", "explore", "max(connected, surplus(child, group, delay))", "connected", "services"),
    ("facility", "embedded", "point = self.embedding.home[action[-1]]", "point = action[-1] % view.setting.metric.n", "real-cost"),
    ("facility", "copies", "original.opened + original.price / len(original.clients)", "original.opened + original.price * len(original.clients)", "copy-waiting"),
    ("facility", "copies", "self.late_factor * original.price / first", "self.late_factor * (1 + original.price / first) * 4", "few-clients"),
    ("facility", "immediate", "_, must_open, site = min(offers)", "_, must_open, site = max(offers)", "immediate-cost"),
    (T, "budgets", "- rate * opened) / (gamma - rate)", "- rate * opened) / (gamma - rate) + distance", "offers"),
    (T, "budgets", "(price / self.gamma + total)", "(price + total)", "budgets-pay"),
    ("aggregation", "explore", ">= 2 * weight", ">= weight / 8", "services"),
    ("aggregation", "explore", "first_critical(view.pending, view.now)", "first_critical(view.pending[-1:], view.now)", "services"),
    ("aggregation", "immediate", "request.at for request in view.arrived", "view.setting.metric.leaves", "immediate-cost"),
    # Walking an edge leaves its counter as it is.
    ("service", "preemptive", "reset(view, visited[server],", "reset(view, (),", "waiting-phase"),
    ("service", "preemptive", "literal=self.literal", "literal=True", "short-cut"),
    ("service", "preemptive", "active_cover(view, key_edge, visited)", "active_cover(view, key_edge, visited) / 2", "serving-phase"),
    ("service", "paging-reduction", "self.interval.setdefault(request.at, []).append(request)", "self.interval[request.at] = [request]", "intervals"),
    ("service", "paging-reduction", "        return ONE\n", "        return 2 * ONE\n", "twice-the-swaps"),
    ("service", "ball-growing", "dict.fromkeys(edges, ZERO)", "{}", "never-early"),
    ("service", "explore", "exploration.path, exploration.weight = paths", "exploration.path, exploration.weight = paths; exploration.counter.clear()", "counters"),
    ("service", "levels", "view.is_due(request)", "request.deadline <= view.now + 1", "deadline-rule"),
    ("service", "levels", "max(critical))", "max(critical) + 1)", "delay-trigger"),
    ("service", "embedded", "            view.move(self.real[server], node)\n", "            view.move(self.real[server], 0); view.move(0, node)\n", "real-cost"),
    ("service", "immediate", "for request in view.pending:", "for request in view.pending if view.now.denominator == 1 or any(map(view.is_due, view.pending)) else view.wake_at(view.now // 1 + 1) or ():", "on-arrival"),
    (L, "accumulate", "(its_class - 2)", "(its_class + 2)", "disjoint-neighbours"),
    (L, "accumulate", "active.lease(view, at, node, level)", "active.lease(view, at, node := active.root, level)", "nested-trees"),
    (L, "accumulate", ">= kinds[level].cost or", "> kinds[level].cost or", "accumulate-rule"),
    (L, "accumulate-repaired", "[0] >= kinds[level].cost", "[0] > kinds[level].cost", "repaired-rule"),
    (L, "accumulate-repaired", "[0] >= kinds[level].cost", "[0] > 0", "repaired-rule"),
    (L, "accumulate-repaired", "4 * view.dist", "view.dist", "repaired-rule"),
    (L, "meyerson", "while not self.threshold_is_below(view, share):", "while False:", "meyerson-cost"),
    (L, "shortest-lease", "min(leases)", "max(leases)", "greedy-rule"),
    (N, "int", "self.graph.closest(client, self.intfac.opened)", "min(self.intfac.opened & self.graph.reach[client].keys())", "connections"),
    (N, "int", "intfac.record_rises(frac.operate(skippable))", "frac.operate(skippable + (not frac.active))", "potential"),
    (N, "det", "len(graph.opening) * graph.clients", "len(graph.opening)", "det-rule"),
    (N, "set-cover-reduction", "if cost < t", "if cost <= t", "cover-cost"),
    (N, "randomized-rounding", "self.known[facility] = (low, level) if passed else (level, high)", "pass", "thresholds"),
    (N, "greedy", "facility in opened", "False", "greedy-rule"),
    ("set-cover", "potential", "if view.request.element not in self.run.active:", "if not view.covers(view.request.element):", "frac-rule"),
    ("set-cover", "greedy", "sets[number].cost", "number", "greedy-rule"),
    ("node-steiner", "greedy", "cheapest_path(view.setting, terminal, tree)", "cheapest_path(view.setting, terminal, {min(tree)})", "greedy-rule"),
    ("node-steiner", "facility-reduction", "greedy.between / 3", "greedy.between / 2", "reduction-rule"),
]  # fmt: skip


def test_every_algorithm_has_a_planted_bug():
    assert {bug[:2] for bug in BUGS} | {(G, "phase-dfs"), (T, "immediate")} == set(ALGORITHMS)


def catches(problem, buggy, name, claim, **sizes):
    """Return whether fuzzing the buggy algorithm violates `claim`.

    It stops at the first violation, since the fuzzer would go on to shrink it and look for worse.
    """

    class Caught(BaseException):
        pass

    def watch(spent, report):
        if claim in report.violations:
            raise Caught

    judge = Judge(load_algorithm(problem, buggy), claims=name)
    try:
        run_campaign(judge, Scope.of(judge.factory, sizes), Budget(None, 6000), watch)
    except Caught:
        return True
    return False


# The fuzzer needs about a thousand instances to catch these, so they are marked as slow.
SLOW = {("service", "waiting-phase"), ("service", "counters")}


def case(problem, name, old, new, claim):
    marks = [pytest.mark.slow] if (problem, claim) in SLOW else []
    return pytest.param(problem, name, old, new, claim, marks=marks)


@pytest.mark.parametrize(("problem", "name", "old", "new", "claim"), [case(*bug) for bug in BUGS])
def test_the_claims_catch_it(problem, name, old, new, claim):
    sizes = {"requests": 12, "k": 3} if problem == G else {}
    assert catches(problem, mutant(problem, name, old, new), name, claim, **sizes)


def test_phase_dfs_counts_the_last_request_of_a_phase_in_the_next():
    class CarriesOver(PhaseDfs):
        def on_event(self, view):
            super().on_event(view)
            if self.phase == Phase(view.setting.k):
                super().on_event(view)

    assert catches(G, CarriesOver, "phase-dfs", "phase-ends")


def test_the_two_sided_baseline_forgets_that_coming_late_costs():
    buggy = mutant("facility", "immediate", "rate * (view.now - since) + ", "")
    forgetful = type("Forgetful", (buggy, facility_two_sided.Algorithm), {})
    assert catches(T, forgetful, "immediate", "immediate-cost")
