"""The lower bound constructions for online service."""

import pytest

import arena
from adversaries import play
from arena.problems import service

from support import tree, waiting


def served(metric, starts, *requests, **more):
    return waiting("service", {"metric": metric, "servers": starts, **more}, *requests)


class NonClairvoyant(service.Algorithm):
    """Serves everything once the delays add up to 3, or a deadline is due."""

    def on_event(self, view):
        pending = view.pending
        if sum(map(view.gathered, pending)) < 3 and not any(map(view.is_due, pending)):
            view.wake_when(pending, 3)
            return
        for request in pending:
            view.move(view.servers[0], request.at)


@pytest.mark.parametrize(
    ("algorithm", "adversary", "options", "alg", "opt"),
    [
        ("ball-growing", "rising-rates", {"weight": 4, "leaves": 3}, 45, 14),
        ("ball-growing", "rising-rates", {}, 216, 32),
        ("ball-growing", "rising-deadlines", {"weight": 4, "leaves": 6}, 60, 20),
        ("preemptive", "rising-deadlines", {"weight": 4, "leaves": 6}, 28, 20),
        ("ball-growing", "rising-deadlines", {}, 144, 32),
        ("preemptive", "rising-deadlines", {}, 32, 32),
        ("ball-growing", "rotation", {"m": 2}, 21, 13),
        ("ball-growing", "rotation", {"m": 3}, 68, 32),
        ("paging-reduction", "alternating-pages", {}, 3264, 829),
        ("paging-reduction", "alternating-pages", {"flat": True}, 3264, 81),
        ("ball-growing", "late-deadlines", {"weight": 2, "phases": 1}, 17, 12),
        ("ball-growing", "late-deadlines", {"weight": 2, "phases": 5}, 65, 44),
    ],
)
def test_the_lower_bounds(algorithm, adversary, options, alg, opt):
    result = play("service", algorithm, adversary, **options)
    assert (result.alg, result.opt) == (alg, opt)


@pytest.mark.parametrize(
    "algorithm", ["ball-growing", "paging-reduction", "immediate", NonClairvoyant]
)
def test_late_deadlines_beat_any_non_clairvoyant_algorithm(algorithm):
    weight, phases = 3, 4
    result = play("service", algorithm, "late-deadlines", weight=weight, phases=phases)
    assert result.alg >= 2 * weight * (weight + 1) * phases
    assert result.optimum.upper <= 4 * weight * (phases - 1) + 2 * weight * (weight + 1)


def test_the_figures_as_printed_rest_on_ties():
    light = [(0, 1 + i, {"deadline": i}) for i in range(1, 7)]
    heavy = [(t, 1, {"deadline": t}) for t in range(7)]
    instance = served(tree((0, 4), *[(0, 1)] * 6), [1], *light, *heavy)
    assert arena.run(instance, "ball-growing").alg == 36
