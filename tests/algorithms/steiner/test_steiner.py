"""The approximate Steiner trees, compared with brute force over all sets of points."""

from itertools import combinations, permutations

import networkx as nx
import pytest

from algorithms.steiner.prize_collecting import prize_collecting_tree, total_cost
from algorithms.steiner.spanning import depth_first, points_of, steiner_tree, weight
from arena.base.numbers import ZERO, Number
from arena.model.metrics import Line, Points, Tree
from arena.toolkit import generators


def spanning_weights(metric):
    """Return the weight of a minimum spanning tree of each set of points with the root 0.

    The recursion uses that such a tree has a leaf other than the root.
    """
    best = {frozenset([0]): ZERO}
    for size in range(1, metric.n):
        for others in combinations(range(1, metric.n), size):
            points = frozenset([0, *others])
            best[points] = min(
                best[points - {leaf}] + metric.dist(leaf, parent)
                for leaf, parent in permutations(points, 2)
                if leaf
            )
    return best


def samples(count):
    for seed in range(count):
        rng = generators.SearchRandom(seed)
        metric = generators.metric(rng, "any", 2, 7)
        yield rng, metric, rng.sample(range(metric.n), rng.integer(0, metric.n))


def assert_is_a_tree(tree, metric):
    graph = nx.MultiGraph([(u, v) for _, u, v in tree])
    graph.add_node(0)
    assert nx.is_tree(graph)
    assert all(length == metric.dist(u, v) for length, u, v in tree)


def test_the_steiner_tree_is_the_lightest_on_its_terminals_and_within_two_of_any():
    for _, metric, terminals in samples(150):
        tree, weights = steiner_tree(metric.dist, 0, terminals * 2), spanning_weights(metric)
        needed = frozenset([0, *terminals])
        assert_is_a_tree(tree, metric)
        assert points_of(tree, 0) == needed
        assert weight(tree) == weights[needed]
        assert weight(tree) <= 2 * min(w for points, w in weights.items() if points >= needed)


def test_a_star_comes_close_to_the_factor_two():
    star = Tree(0, [(0, leaf, Number(1)) for leaf in range(1, 21)])
    assert weight(steiner_tree(star.dist, 1, range(2, 21))) == 38
    assert weight(steiner_tree(star.dist, 1, [*range(2, 21), 0])) == 20


def test_the_walk_takes_each_edge_once_in_each_direction():
    for _, metric, terminals in samples(50):
        tree = steiner_tree(metric.dist, 0, terminals)
        walk = list(depth_first(tree, 0))
        assert [*(here for here, _ in walk), 0] == [0, *(there for _, there in walk)]
        assert sorted(walk) == sorted(step for _, u, v in tree for step in ((u, v), (v, u)))


def test_the_prize_collecting_tree_is_within_two_of_the_best():
    partial = 0
    for rng, metric, terminals in samples(1000):
        share = Number(1, rng.integer(2, 12))
        penalty = {at: share * rng.integer(0, 6) * metric.dist(0, at) for at in terminals}
        tree = prize_collecting_tree(metric.dist, 0, penalty)
        best = min(
            length + sum(penalty[at] for at in penalty if at not in points)
            for points, length in spanning_weights(metric).items()
        )
        assert_is_a_tree(tree, metric)
        assert points_of(tree, 0) <= {0, *terminals}
        assert best <= total_cost(tree, 0, penalty) <= 2 * best
        partial += 0 < len(tree) < len(set(terminals) - {0})
    assert partial > 50


@pytest.mark.parametrize(("each", "edges"), [(12, 10), (10, 0)])
def test_points_share_the_price_of_a_long_edge(each, edges):
    line = Line(map(Number, [0, *range(100, 110)]))
    penalty = dict.fromkeys(range(1, 11), Number(each))
    assert len(prize_collecting_tree(line.dist, 0, penalty)) == edges


def test_the_cost_may_fall_when_the_penalties_rise():
    plane = Points([(Number(x), Number(y)) for x, y in [(4, 1), (0, 0), (3, 4)]], "l1")

    def cost(time):
        penalty = {1: time, 2: 3 * time}
        return total_cost(prize_collecting_tree(plane.dist, 0, penalty), 0, penalty)

    assert (cost(Number(13, 2)), cost(Number(7))) == (Number(21, 2), 9)
