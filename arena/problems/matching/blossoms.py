"""Edmonds' blossom algorithm for minimum-cost perfect matching, on sparse integer graphs.

Costs may be integers of any size. A node is a vertex or a blossom. Every unmatched vertex is the
root of an alternating tree. The duals change continuously with a clock: those of the trees' even
nodes rise, and those of their odd nodes fall. A heap gives the next event, at which an edge becomes
tight or the dual of an odd blossom reaches 0. Only outermost nodes are matched; the matching inside
a blossom is determined when the blossom is opened.
"""

import heapq
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from arena.base.time_limits import solver_clock

Edge = tuple[int, int]

# The rate at which a node's dual changes with the clock. A free node is in no tree.
EVEN, FREE, ODD = 1, 0, -1
_NO_EDGE = (-1, -1)
# Costs are doubled, so that two duals that meet halfway along an edge remain integers.
SCALE = 2


@dataclass(eq=False, slots=True)
class Node:
    """A vertex, or a blossom: an odd cycle of `children` joined by the edges `links`.

    `links[i]` leads from child i to the next child.
    """

    vertices: list[int]
    children: list["Node"] = field(default_factory=list)
    links: list[Edge] = field(default_factory=list)
    # The dual is `dual + rate * clock`.
    dual: int = 0
    rate: int = FREE
    # Both edges start inside the node. `mate` is its matching edge, and the `entry` of an odd node
    # leads to its parent in the tree.
    mate: Edge = _NO_EDGE
    entry: Edge = _NO_EDGE
    tree: int = -1  # The root vertex of its tree, or -1 if it is free.

    @property
    def upward(self) -> Edge:
        """The edge to the node's parent in its alternating tree."""
        return self.mate if self.rate == EVEN else self.entry


def match(count: int, costs: Mapping[Edge, int], stop: float) -> tuple[list[Edge], list[Node]]:
    """Return a minimum-cost perfect matching, and the outermost nodes with their duals.

    The graph has the vertices 0 to `count - 1` and must have a perfect matching. The duals are in
    units of 1 / SCALE. Raises TimeoutError once `solver_clock()` passes `stop`.

    >>> sorted(match(4, {(0, 1): 2, (1, 2): 1, (2, 3): 2, (0, 3): 4}, float("inf"))[0])
    [(0, 1), (2, 3)]
    """
    forest = _Forest(count, costs)
    while forest.trees:
        if solver_clock() > stop:
            raise TimeoutError
        forest.step()
    outermost = list(dict.fromkeys(forest.top))
    pairs, left = [], list(outermost)
    while left:
        node = left.pop()
        if node.children:
            left += forest.open(node)
        elif node.mate[0] < node.mate[1]:
            pairs.append(node.mate)
    return pairs, outermost


class _Forest:
    """The alternating trees, the duals, and the heap of upcoming events."""

    def __init__(self, count: int, costs: Mapping[Edge, int]) -> None:
        self.edges: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        for (u, v), cost in costs.items():
            self.edges[u].append((v, SCALE * cost))
            self.edges[v].append((u, SCALE * cost))
        self.clock = 0
        # For each vertex, the outermost node that contains it.
        self.top = [Node([v], rate=EVEN, tree=v) for v in range(count)]
        # For each root, the nodes that are in its tree or once were.
        self.trees = {v: [node] for v, node in enumerate(self.top)}
        # The duals of all nodes that contain a vertex add up to `total + rate * clock`.
        self.total, self.rate = [0] * count, [EVEN] * count
        # An event is (time, u, v, cost). It may be early or stale, but is never late. If v < 0, it
        # is the time when the dual of the blossom that contains u reaches 0.
        self.events = [(SCALE * cost // 2, u, v, SCALE * cost) for (u, v), cost in costs.items()]
        heapq.heapify(self.events)

    def step(self) -> None:
        """Advance the clock to the next event, and handle it unless it is stale."""
        self.clock, u, v, cost = heapq.heappop(self.events)
        first = self.top[u]
        if v < 0:
            if first.rate == ODD and first.children and first.dual == self.clock:
                self._expand(first)
            return
        second = self.top[v]
        speed = first.rate + second.rate
        if first is second or speed <= 0:
            return
        tight = (cost - self.total[u] - self.total[v]) // speed
        if tight > self.clock:
            heapq.heappush(self.events, (tight, u, v, cost))
        elif speed == 1:
            if first.rate == EVEN:
                self._grow(u, v)
            else:
                self._grow(v, u)
        elif first.tree == second.tree:
            self._shrink(u, v)
        else:
            self._augment(u, v)

    def _label(self, changes: Iterable[tuple[Node, int]], tree: int) -> None:
        """Give outermost nodes new rates, and schedule the events that thus come earlier."""
        clock, top, total, rates = self.clock, self.top, self.total, self.rate
        accelerated = []
        for node, rate in changes:
            node.dual += (node.rate - rate) * clock
            node.rate, node.tree = rate, -1 if rate == FREE else tree
            if rate != FREE:
                self.trees[tree].append(node)
            if rate == ODD and node.children:
                heapq.heappush(self.events, (node.dual, node.vertices[0], -1, 0))
            for u in node.vertices:
                if change := rate - rates[u]:
                    total[u] -= change * clock
                    rates[u] = rate
                    if change > 0:
                        accelerated.append(u)
        for u in accelerated:
            for v, cost in self.edges[u]:
                if top[v] is not top[u] and (speed := rates[u] + rates[v]) > 0:
                    heapq.heappush(self.events, ((cost - total[u] - total[v]) // speed, u, v, cost))

    def _grow(self, u: int, v: int) -> None:
        """Add the free node of v, and its mate, to the tree of the even vertex u."""
        odd = self.top[v]
        odd.entry = v, u
        self._label([(odd, ODD), (self.top[odd.mate[1]], EVEN)], self.top[u].tree)

    def _to_root(self, vertex: int) -> list[Node]:
        """Return the outermost nodes on the path from the vertex to its tree's root."""
        path = [self.top[vertex]]
        while (edge := path[-1].upward) != _NO_EDGE:
            path.append(self.top[edge[1]])
        return path

    def _augment(self, u: int, v: int) -> None:
        """Augment along the path through the edge (u, v), and dissolve both its trees."""
        members = []
        for edge in ((u, v), (v, u)):
            path = self._to_root(edge[0])
            path[0].mate = edge
            for odd, even in zip(path[1::2], path[2::2], strict=True):
                odd.mate, even.mate = odd.entry, (odd.entry[1], odd.entry[0])
            tree = path[0].tree
            members += [node for node in self.trees.pop(tree) if node.tree == tree]
        self._label([(node, FREE) for node in dict.fromkeys(members)], -1)

    def _shrink(self, u: int, v: int) -> None:
        """Contract the odd cycle that the edge (u, v) closes into a blossom."""
        down, up = self._to_root(u), self._to_root(v)
        while down and up and down[-1] is up[-1]:
            base, _ = down.pop(), up.pop()
        down.reverse()
        children, tree = [base, *down, *up], base.tree
        links = [(node.upward[1], node.upward[0]) for node in down]
        links += [(u, v), *(node.upward for node in up)]
        blossom = Node([], children, links, mate=base.mate)
        for child in children:
            self._retire(child)
            blossom.vertices += child.vertices
        for vertex in blossom.vertices:
            self.top[vertex] = blossom
        self._label([(blossom, EVEN)], tree)

    def _retire(self, node: Node) -> None:
        """Freeze the dual of a node that is no longer outermost."""
        node.dual += node.rate * self.clock
        node.rate, node.tree = FREE, -1

    def open(self, blossom: Node) -> list[Node]:
        """Make a blossom's children outermost, match them, and return them in cyclic order.

        The first child is the base, which takes over the blossom's mate.
        """
        for child in blossom.children:
            for vertex in child.vertices:
                self.top[vertex] = child
        base = blossom.children.index(self.top[blossom.mate[0]])
        cycle = blossom.children = blossom.children[base:] + blossom.children[:base]
        blossom.links = blossom.links[base:] + blossom.links[:base]
        cycle[0].mate = blossom.mate
        for index in range(1, len(cycle), 2):
            u, v = blossom.links[index]
            cycle[index].mate, cycle[index + 1].mate = (u, v), (v, u)
        return cycle

    def _expand(self, blossom: Node) -> None:
        """Replace an odd blossom whose dual is 0 by its children.

        The children on the even-length path from the base to the entry stay in the tree, and the
        others become free.
        """
        tree, cycle, links = blossom.tree, self.open(blossom), blossom.links
        self._retire(blossom)
        end = cycle.index(self.top[blossom.entry[0]])
        if end % 2:
            cycle, links = [cycle[0], *cycle[:0:-1]], [(v, u) for u, v in reversed(links)]
            end = len(cycle) - end
        for index in range(0, end, 2):
            cycle[index].entry = links[index]
        cycle[end].entry = blossom.entry
        rates = [ODD, EVEN] * (end // 2) + [ODD] + [FREE] * (len(cycle) - end - 1)
        self._label(zip(cycle, rates, strict=True), tree)
