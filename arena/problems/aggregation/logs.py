"""How a request log becomes an instance of this problem."""

from typing import Any

from arena.base.errors import InputError
from arena.io.readers.log_format import (
    MetricLogFormat,
    clairvoyance_option,
)
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space, scale_of
from arena.model.metrics import Graph, Tree
from arena.model.metrics.base import Edge


class AggregationLog(MetricLogFormat):
    """The metric must be a tree. Without one, the log's points are the leaves of a star."""

    options = ("root", "clairvoyant")
    waiting = True

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        return {**clairvoyance_option(options), "metric": _tree(space, options).to_json()}

    def space(self, names: list[str], options: ReadOptions) -> Space:
        scale, root = scale_of(options), len(names)
        options.say(f"the tree is a star with edges of length {scale}; --metric FILE gives another")
        star = Tree(root, ((root, leaf, scale) for leaf in range(len(names))))
        return Space(star, (*names, options.text("root") or "(root)"))


def _tree(space: Space, options: ReadOptions) -> Tree:
    """Root the space's metric, and direct its edges away from the root.

    The root is the option `root`, or else the only node that no edge leads to. Raises InputError if
    the metric is not a tree.
    """
    metric = space.metric
    if not isinstance(metric, Graph | Tree):
        raise InputError("aggregation needs a tree; give its edges as --metric FILE")
    roots = set(range(metric.n)) - {child for _, child, _ in metric.edges}
    if "root" in options or len(roots) != 1:
        name = options.required("root", "which node is the root", "NAME").value
        roots = {space.point_of_option("root", str(name))}
    root = roots.pop()
    links: list[dict[int, Edge]] = [{} for _ in range(metric.n)]
    for index, (u, v, weight) in enumerate(metric.edges):
        links[u][index], links[v][index] = (u, v, weight), (v, u, weight)
    edges: dict[int, Edge] = {}
    reached, stack = {root}, [root]
    while stack:
        for index, (u, v, weight) in links[stack.pop()].items():
            if index not in edges:
                if v in reached:
                    raise InputError(
                        f"the edge from {space.name(u)} to {space.name(v)} closes a cycle, but "
                        "aggregation needs a tree; remove an edge of the cycle"
                    )
                edges[index] = u, v, weight
                reached.add(v)
                stack.append(v)
    options.say(f"the root is {space.name(root)}")
    return Tree(root, (edges[index] for index in sorted(edges)))
