"""Fixed and random aggregation inputs, built from the size options."""

from typing import cast

from arena.base.fields import Field
from arena.base.numbers import ONE
from arena.model.metrics import Tree
from arena.model.metrics.shapes import regular_metric
from arena.problems.aggregation.model import CLASSICS, Request, Setting
from arena.toolkit import generators

_TREES = ("hst", "tree", "star")


def regular_setting(*, metric: object = "hst", n: object = 7, price: object = 4) -> Setting:
    """Build a tree of n nodes, or a classic special case with a root edge of `price`.

    "tcp", for TCP acknowledgement, is that edge alone. "joint-replenishment" has n - 2 leaves below
    it, on edges of weight 1.
    """
    shape = Field(metric, "metric").one_of((*_TREES, *CLASSICS))
    if shape in _TREES:
        return Setting(cast(Tree, regular_metric(shape, n)))
    nodes = 2 if shape == "tcp" else Field(n, "n").whole(3, 100_000)
    first = (0, 1, Field(price, "price").number(least=0))
    return Setting(Tree(0, [first, *((1, item, ONE) for item in range(2, nodes))]))


def draw_setting(source: generators.Source, *, n: object = None, metric: object = "any") -> Setting:
    """Draw a random setting. Sizes that are not given vary."""
    shapes = _TREES if metric == "any" else Field(metric, "metric").one_of((*_TREES, *CLASSICS))
    least = generators.size(source, "n", n, 2, 6)
    if shapes in CLASSICS:
        items = range(2, 2 if shapes == "tcp" else least)
        below = [(1, item, generators.number(source)) for item in items]
        return Setting(Tree(0, [(0, 1, generators.positive(source)), *below]))
    return Setting(cast(Tree, generators.metric(source, shapes, least, 10 if n is None else least)))


def draw_requests(
    source: generators.Source, setting: Setting, most: int, *, waiting: object = "any"
) -> list[Request]:
    """Draw at most `most` requests at leaves, on a time scale that suits the weights."""
    unit = max(setting.metric.weight) or ONE
    return generators.timed_requests(source, setting.metric.leaves, most, waiting, unit)
