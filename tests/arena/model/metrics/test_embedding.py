from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arena import Number
from arena.base.fields import Field
from arena.base.numbers import harmonic
from arena.model.coin import Coin
from arena.model.metrics import Line, read_metric
from arena.model.metrics.embedding import compress, embed, frt_tree, is_hst
from arena.model.metrics.shapes import regular_metric
from properties.claims.embedding import every_embedding
from properties.strategies import metrics

from support import tree


@pytest.mark.parametrize(
    ("edges", "verdict"),
    [([(0, 2), (1, 1), (0, 99)], True), ([(0, 2), (1, "3/2")], False), ([(0, 0), (1, 0)], True)],
)
def test_is_hst(edges, verdict):
    assert is_hst(read_metric(Field(tree(*edges)))) == verdict


@settings(max_examples=200)
@given(metrics(max_points=12), st.integers(0, 99))
def test_both_trees_dominate_and_compression_bounds_depth_and_stretch(metric, seed):
    plain = frt_tree(metric, Coin(seed))
    short = compress(plain)
    assert is_hst(plain.tree)
    assert is_hst(short.tree)
    assert 2 ** max(short.tree.depth) <= metric.n
    assert sorted(short.tree.leaves) == list(range(metric.n))
    for a, b in combinations(range(metric.n), 2):
        assert metric.dist(a, b) <= plain.tree.dist(a, b)
        assert short.tree.dist(a, b) <= 2 * plain.tree.dist(a, b)
    for a, b in combinations(range(short.tree.n), 2):
        assert metric.dist(short.home[a], short.home[b]) <= short.tree.dist(a, b)


def test_wide_scales_give_a_deep_tree_until_it_is_compressed():
    plain = frt_tree(Line(Number(16) ** power for power in range(32)), Coin())
    assert max(plain.tree.depth) > 20
    assert max(compress(plain).tree.depth) <= 5


@settings(max_examples=20)
@given(metrics(max_points=4))
def test_the_exact_expected_stretch(metric):
    trees = list(every_embedding(metric))
    assert sum(chance for chance, _ in trees) == 1
    for a, b in combinations(range(metric.n), 2):
        expected = sum(chance * embedding.tree.dist(a, b) for chance, embedding in trees)
        assert expected <= 32 * harmonic(metric.n) * metric.dist(a, b)


def test_on_a_long_ring_each_tree_has_a_bad_edge_but_no_edge_is_bad_on_average():
    ring, limit = regular_metric("graph", 200), 32 * harmonic(200)
    trees = [embed(ring, Coin(seed)).tree for seed in range(40)]
    lengths = [[one.dist(i, (i + 1) % 200) for i in range(200)] for one in trees]
    assert (
        max(map(max, lengths)) > limit > max(sum(edge) / 40 for edge in zip(*lengths, strict=True))
    )
