"""`levels`: small runs with known costs, its claims, and planted bugs that they must catch."""

import inspect
import textwrap
import time
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import Phase, given, seed, settings

import arena
from algorithms.service import levels, levels_delay, levels_state
from algorithms.service.levels_forwarding import time_of_residual, total_residual
from algorithms.steiner.spanning import steiner_tree, weight
from arena.base.numbers import Number
from arena.engine.evaluation import evaluate
from arena.engine.factory import load_algorithm
from arena.model.pending import Pending
from arena.toolkit import generators
from properties import strategies
from properties.claims.evidence import Evidence
from properties.claims.service.levels import CLAIMS
from properties.claims.service.levels_record import record

from support import line, tree, waiting

SHARED = {"free-move", "primary", "non-primary", "certified", "forwarded", "tour", "raised"}
EVENTS = {
    "deadline": SHARED | {"relocated"},
    "delay": SHARED | {"relocated", "invest", "cheaper-tree", "ghost", "ghost-cleared"},
}


def service(metric, *requests, **more):
    return waiting("service", {"metric": metric, "servers": [0], **more}, *requests)


def play(instance, algorithm="levels"):
    result = evaluate(instance, load_algorithm("service", algorithm), with_opt=False, trace=True)
    assert result.fault is None
    return result


def traced(result, event):
    """Return the facts of each trace event of this name."""
    return [note.facts for note in result.game.notes if note.event == event]


def kind_of(instance):
    return "delay" if instance.requests[0].deadline is None else "deadline"


def violated_claims(evidence):
    claims = [claim for claim in CLAIMS if claim.applies(evidence)]
    return {claim.name for claim in claims if not all(f.holds for f in claim.facts(evidence))}


@pytest.fixture(scope="module")
def drawn():
    found = []

    @seed(0)
    @settings(max_examples=500, phases=[Phase.generate])
    @given(strategies.instances("service", **levels.Levels.designed_for))
    def collect(instance):
        found.append(instance)

    collect()
    return [instance for instance in found if instance.requests]


@pytest.fixture(scope="module")
def over_budget(drawn):
    """The generated instances on which a service runs out of budget, and so raises a level."""
    return [instance for instance in drawn if traced(play(instance), "raised")]


@pytest.mark.parametrize("kind", EVENTS)
def test_the_default_strategies_reach_every_event(drawn, kind):
    runs = [play(instance) for instance in drawn if kind_of(instance) == kind]
    assert {note.event for run in runs for note in run.game.notes} == EVENTS[kind]


@pytest.mark.slow
def test_the_claims_hold(drawn, over_budget):
    for instance in drawn[::5] + over_budget:
        assert not violated_claims(Evidence(instance, load_algorithm("service", "levels"), 0)), (
            instance
        )


@pytest.mark.parametrize("distance", [Number(3), Number(4), Number(1, 1000)])
def test_a_lone_request_is_toured_before_the_server_moves_to_it(distance):
    metric = line(0, str(distance))
    assert play(service(metric, (0, 1, {"deadline": 2}))).alg == 3 * distance
    delay = play(service(metric, (0, 1))).alg - 3 * distance
    assert distance <= delay < 2 * distance
    assert delay.numerator.bit_count() == delay.denominator.bit_count() == 1


def test_the_server_stays_if_no_ball_has_over_half_of_the_delay():
    assert play(service(line(0, 4, -4), (0, 1), (0, 2))).alg == 4 + 16
    assert play(service(line(0, 4, -4), (0, 1), (0, 2, {"rate": 3}))).alg == 4 + 16 + 4


def test_the_centre_may_be_an_old_request_but_no_other_point():
    metric = line(0, 15, 16, "31/2")
    assert play(service(metric, (0, 1), (0, 2))).solution[-1].action == ("move", 1, 0)
    old = service(metric, (0, 3), (20, 0), (50, 1), (50, 2))
    assert play(old).solution[-1].action == ("move", 0, 3)


@pytest.mark.parametrize("more", [{}, {"deadline": 9}])
def test_a_request_at_distance_zero_is_served_on_arrival(more):
    result = play(service(line(0, 0, 0), (1, 1, more), (1, 2, more), (1, 1, more), (2, 0, more)))
    assert result.alg == 0
    assert [act.t for act in result.solution] == [1, 1, 2]


def test_a_tie_of_level_and_distance_is_not_primary():
    # The server moves to leaf 1. The last leaf has level 4 by then, and lies 9 away.
    metric = tree((0, 1), *[(0, 8)] * 5)
    result = play(service(metric, *[(0, at, {"deadline": at}) for at in range(1, 7)]))
    assert traced(result, "raised") == [{"request": 5, "level": 4}]
    assert traced(result, "non-primary") == [{"time": 6, "level": 7}]
    assert result.alg == 2 * 33 + 1 + 2 * 9


def test_no_tree_costs_under_a_third_of_the_budget_at_the_forwarding_time(over_budget):
    checked = 0
    for instance in [instance for instance in over_budget if kind_of(instance) == "delay"][:5]:
        dist = instance.setting.metric.dist
        for done in record(Evidence(instance, load_algorithm("service", "levels"), 0)).services:
            if done.until is None:
                continue
            penalty = Counter()
            for q, *_, invested, residual, ghost in done.eligible:
                ahead = q.delay.cost(done.until - q.t) - invested - residual
                penalty[q.at] += 0 if ghost else max(0, ahead)
            for size in range(len(penalty) + 1):
                for points in combinations(penalty, size):
                    # The best tree on these points weighs at least half of their spanning tree.
                    least = weight(steiner_tree(dist, done.start, points)) / 2
                    least += sum(penalty[at] for at in penalty if at not in {done.start, *points})
                    assert least >= 2 * done.size
            checked += 1
    assert checked


def test_the_time_of_a_residual_delay_is_the_first():
    for number in range(200):
        rng = generators.SearchRandom(number)
        entries = [
            levels_state.RequestState(
                Pending(0, generators.number(rng), 0, generators.delay(rng), None),
                invested=generators.number(rng),
            )
            for _ in range(rng.integer(1, 4))
        ]
        now = max(entry.request.t for entry in entries)
        total = total_residual(entries, now) + generators.positive(rng)
        found = time_of_residual(entries, total, now)
        assert total_residual(entries, found - Number(1, 10**30)) < total
        assert total_residual(entries, found) == total


def served_in_passing(count):
    """Return an instance in which `count` requests close together are served in passing.

    Eight distant requests use up a budget, which raises the close ones to level 4. Each then
    accumulates a delay of 13, and is served by the move for an urgent request at its point.
    """
    metric = tree((0, 1), *[(0, 7)] * 8, *[(1, "1/1024")] * count)
    end = 10 * count + 20
    distant = [(0, at, {"delay": [[1, 0], [2, 6], [end, 6]], "rate": 1}) for at in range(2, 10)]
    close, urgent = [], []
    for at in range(10, 10 + count):
        start = 10 * (at - 9)
        close.append((0, at, {"delay": [[start, 0], [start + 1, 13], [end, 13]], "rate": 1}))
        urgent.append((start + 2, at))
    return service(metric, (0, 1), *distant, *close, *urgent)


def test_without_ghosts_the_ratio_grows_with_the_number_of_points(monkeypatch):
    def rise(algorithm):
        return (
            play(served_in_passing(24), algorithm).alg - play(served_in_passing(8), algorithm).alg
        )

    assert rise("immediate") < 1  # So OPT stays bounded.
    assert rise("levels") < 1
    patch_source(monkeypatch, levels_state.LevelsState, "note_served_in_passing", *NO_GHOSTS)
    assert rise("levels") > 13 * 16


def patch_source(monkeypatch, owner, name, old, new):
    """Replace `old` by `new` in the source of the function `name` of a module or class."""
    function = getattr(owner, name)
    source, scope = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
    assert source.count(old) == 1
    exec(source.replace(old, new), scope)
    monkeypatch.setattr(owner, name, scope[name])


NO_GHOSTS = "entry.request.deadline is None", "False"
BUGS = [
    ("deadline", levels, "upon_deadline", "4 * power", "5 * power", "deadline-rule"),
    ("deadline", levels, "upon_deadline", "level + 1", "level", "levels-eligible"),
    ("deadline", levels, "upon_deadline", "if primary:", "if True:", "levels-moves"),
    ("deadline", levels, "upon_deadline", "!= trigger.level", "!= 99", "levels-certification"),
    ("delay", levels, "upon_critical", "6 * power", "5 * power", "delay-forwarding"),
    ("delay", levels, "upon_critical", "invest(view, entry, until)", "pass", "delay-forwarding"),
    ("delay", levels, "upon_critical", "invest(view, entry, view.now)", "pass", "delay-paid"),
    ("delay", levels_delay, "centre_of_delay", "> power", "> 2 * power", "delay-centre"),
    ("delay", levels_state.LevelsState, "note_served_in_passing", *NO_GHOSTS, "delay-forwarding"),
]


@pytest.mark.parametrize(("kind", "owner", "name", "old", "new", "claim"), BUGS)
def test_the_claims_catch_a_planted_bug(
    monkeypatch, over_budget, kind, owner, name, old, new, claim
):
    patch_source(monkeypatch, owner, name, old, new)
    factory = load_algorithm("service", "levels")
    assert any(
        claim in violated_claims(Evidence(i, factory, 0)) for i in over_budget if kind_of(i) == kind
    )


@pytest.mark.parametrize("kind", EVENTS)
def test_a_hundred_requests_with_levels_that_rise(kind):
    rng = generators.SearchRandom(1)
    metric = tree((0, 8), *[(0, rng.integer(50, 64)) for _ in range(99)])
    requests = [
        (at, at, {"deadline": 999 + at} if kind == "deadline" else {"rate": f"1/{9000 + at}"})
        for at in range(2, 101)
    ]
    urgent = (101, 1, {"deadline": 101} if kind == "deadline" else {})
    began = time.process_time()
    result = play(service(metric, *requests, urgent))
    assert time.process_time() - began < 5
    assert len(traced(result, "raised")) > 50


def test_it_never_looks_at_points_that_are_not_requested(monkeypatch):
    instance, seen = service(line(*range(500)), (0, 7), (1, 499), (900, 30)), set()
    metric = type(instance.setting.metric)
    dist = metric.dist

    def recording_dist(self, a, b):
        seen.update((a, b))
        return dist(self, a, b)

    monkeypatch.setattr(metric, "dist", recording_dist)
    play(instance)
    assert seen == {0, 7, 30, 499}


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        (service(line(0, 1), (0, 1), (5, 0, {"deadline": 5})), "request 1 has a deadline"),
        (service(line(0, 1), (0, 0, {"deadline": 5}), (0, 1)), "request 1 has a delay"),
        (service(line(0, 1), servers=[0, 1]), "one server, but the setting has 2"),
        (service(line(0, 1), clairvoyant=False), "needs a clairvoyant"),
    ],
)
def test_refusals(instance, message):
    with pytest.raises(arena.Unsupported, match=message):
        arena.run(instance, "levels", with_opt=False)
