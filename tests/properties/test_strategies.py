"""The strategies generate the edge cases often, and shrink to simple values."""

from itertools import combinations, pairwise

import pytest
from hypothesis import find, given, settings

from arena.base.fields import Field
from arena.model.delays import Delay
from arena.model.metrics import KINDS
from properties import strategies

SEARCH = settings(max_examples=300)


def distances(metric):
    return [metric.dist(*pair) for pair in combinations(range(metric.n), 2)]


def gaps(instance):
    return [later.t - earlier.t for earlier, later in pairwise(instance.requests)]


def test_edge_cases_are_common():
    edge_cases = {
        "simultaneous": lambda i: 0 in gaps(i),
        "zero distance": lambda i: 0 in distances(i.setting.metric),
        "a gap ties a distance": lambda i: set(gaps(i)) & set(distances(i.setting.metric)) - {0},
        "fractions": lambda i: any(gap.denominator > 1 for gap in gaps(i)),
        "wide scales": lambda i: any(0 < 1000 * a < b for a in gaps(i) for b in gaps(i)),
        "longest": lambda i: len(i.requests) == 8,
        **{kind: lambda i, kind=kind: i.setting.metric.kind == kind for kind in KINDS},
    }
    seen = dict.fromkeys(edge_cases, 0)

    @settings(max_examples=500)
    @given(strategies.instances("matching"))
    def count(instance):
        for name, test in edge_cases.items():
            if test(instance):
                seen[name] += 1

    count()
    assert {name: times for name, times in seen.items() if times < 10} == {}


def test_they_shrink_to_small_integers():
    assert find(strategies.numbers(), lambda x: x > 2.5, settings=SEARCH) == 3
    metric = find(strategies.metrics(kinds="line"), lambda m: m.diameter > 1, settings=SEARCH)
    assert sorted(metric.points) == [0, 2]
    tree = find(strategies.trees(), lambda t: max(t.depth) == 2, settings=SEARCH)
    assert tree.edges == ((0, 1, 0), (1, 2, 0))


def test_delays_reach_flat_pieces():
    def flat_later(delay):
        return any(0 < a[1] == b[1] for a, b in pairwise(delay.corners))

    corners = find(strategies.delays(), flat_later, settings=SEARCH).corners
    assert {number for corner in corners for number in corner} <= {0, 1, 2, 3}


@given(strategies.delays(), strategies.numbers(), strategies.numbers())
def test_drawn_delays_are_valid(delay, wait, more):
    assert Delay.read(Field(delay.to_json())) == delay
    assert 0 == delay.cost(0 * wait) <= delay.cost(wait) <= delay.cost(wait + more)


def test_a_wrong_size_is_refused_at_once():
    with pytest.raises(ValueError, match="unknown size 'k'"):
        strategies.instances("matching", k=3)
