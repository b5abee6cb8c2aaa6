from itertools import product

import pytest
from hypothesis import given

from arena import InputError
from arena.base.fields import Field
from arena.model.metrics import read_metric
from arena.model.metrics.shapes import SHAPES, regular_metric
from properties.strategies import metrics, trees


def read(kind, **fields):
    return read_metric(Field({"kind": kind, **fields}, "metric"))


@given(metrics())
def test_every_kind_is_a_metric_and_round_trips_through_json(metric):
    again = read_metric(Field(metric.to_json()))
    for a, b, c in product(range(metric.n), repeat=3):
        assert 0 == metric.dist(a, a) <= metric.dist(a, b) == again.dist(b, a)
        assert metric.dist(a, c) <= metric.dist(a, b) + metric.dist(b, c)
    assert metric.diameter == max(metric.dist(*pair) for pair in product(range(metric.n), repeat=2))


@given(trees())
def test_a_tree_agrees_with_its_graph(tree):
    graph = read("graph", edges=tree.to_json()["edges"])
    assert all(tree.dist(*pair) == graph.dist(*pair) for pair in product(range(tree.n), repeat=2))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [1, 2, 7])
def test_regular_shapes(shape, n):
    assert read_metric(Field(regular_metric(shape, n).to_json())).n == n


def test_distances():
    points = [[0, 0], [3, "-1/2"]]
    assert read("points", points=points, norm="l1").dist(0, 1) == 3.5
    assert read("points", points=points, norm="linf").dist(0, 1) == 3
    assert read("graph", edges=[[0, 1, 9], [0, 1, 5], [1, 2, 1], [2, 0, 7]]).dist(2, 0) == 6
    assert read("tree", root=2, edges=[[0, 1, 1], [2, 0, 2], [2, 3, 4]]).dist(1, 3) == 7


@pytest.mark.parametrize(
    ("kind", "fields", "message"),
    [
        ("lien", {}, "did you mean 'line'"),
        ("uniform", {"n": 0}, "metric.n: must be from 1"),
        ("line", {"points": []}, "at least 1"),
        (
            "points",
            {"points": [[0], [0, 1]], "norm": "l1"},
            r"points\[1\]: expected a list of length",
        ),
        ("points", {"points": [[0]], "norm": "l3"}, "choose from: l1, l2, linf"),
        ("matrix", {"distances": [[0, 1], [2, 0]]}, "not symmetric"),
        ("matrix", {"distances": [[1]]}, "from itself"),
        ("matrix", {"distances": [[0, 1, 3], [1, 0, 1], [3, 1, 0]]}, "0 to 2 is 3.*by way of 1"),
        ("graph", {"edges": [[0, 1, -1]]}, "at least 0"),
        ("graph", {"edges": [[0, 1, 1], [0, 1, 1], [2, 3, 1]]}, "not connected"),
        ("graph", {"edges": [[0, 10**12, 1]]}, "without gaps"),
        ("tree", {"root": 0, "edges": [[1, 2, 1], [2, 1, 1]]}, "a cycle"),
        ("tree", {"root": 0, "edges": [[0, 1, 1], [2, 1, 1]]}, "already has a parent"),
        ("tree", {"root": 0, "edges": [[1, 0, 1]]}, "is the root"),
    ],
)
def test_bad_metrics(kind, fields, message):
    with pytest.raises(InputError, match=message):
        read(kind, **fields)
