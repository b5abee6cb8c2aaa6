"""The offline optimum: the cheapest connected set of nodes that contains all terminals."""

from collections.abc import Container, Iterable, Sequence
from heapq import heappop, heappush

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.problems.node_steiner.model import Request, Setting
from arena.toolkit.covering.choice import SECONDS, Chosen, CoveringInstance, choose, in_units
from arena.toolkit.linear_program import Program

# For each node that Dijkstra's algorithm has seen: the cost of reaching it, not counting its own
# price, and its predecessor.
Seen = dict[int, tuple[int, int | None]]


class Connection(CoveringInstance):
    """The choice of nodes as a covering instance. The first terminal is the root."""

    def __init__(self, setting: Setting, terminals: Sequence[int]) -> None:
        self.neighbours, self.terminals = setting.neighbours, terminals
        self.prices, self.unit = in_units(setting.weights)
        self.variables = 2 * len(setting.edges) * (len(terminals) - 1)
        self.steps = len(terminals) * (setting.n + len(setting.edges))

    def _path(
        self, starts: Iterable[int], goals: Container[int], prices: Sequence[int | None]
    ) -> tuple[int, list[int], Seen] | None:
        """Find a cheapest path from a start to a goal by Dijkstra's algorithm, or return None.

        Returns the price of the path's inner nodes, the path from the goal back to the start, and
        the nodes seen. A node whose price is None may not be used.
        """
        seen: Seen = dict.fromkeys(starts, (0, None))
        heap = [(0, node) for node in sorted(seen)]
        while heap:
            paid, node = heappop(heap)
            for other in self.neighbours[node]:
                if other in goals:
                    path = [other, node]
                    while (before := seen[path[-1]][1]) is not None:
                        path.append(before)
                    return paid, path, seen
                if other not in seen and (price := prices[other]) is not None:
                    seen[other] = paid, node
                    heappush(heap, (paid + price, other))
        return None

    def relax(self, slack: list[int | None]) -> tuple[int, Chosen] | None:
        """Run one pass of dual ascent.

        Around each terminal in turn, a moat (a dual variable) grows until it reaches the tree. It
        pays towards the nodes that it covers, and the path that it finds joins the tree.
        """
        total, tree = 0, {self.terminals[0]}
        for terminal in self.terminals:
            if (price := slack[terminal]) is None:
                return None
            total, slack[terminal] = total + price, 0
        for terminal in self.terminals:
            if terminal in tree:
                continue
            if (found := self._path([terminal], tree, slack)) is None:
                return None
            radius, path, seen = found
            total += radius
            tree.update(path)
            for node, (distance, _) in seen.items():
                if left := slack[node]:
                    slack[node] = max(0, left - (radius - distance))
        return total, frozenset(tree)

    def cost(self, chosen: Chosen) -> int:
        return sum(self.prices[node] for node in chosen)

    def guesses(self) -> list[Chosen]:
        """Return the greedy tree, which always connects the terminal nearest to it next."""
        tree, left = {self.terminals[0]}, set(self.terminals[1:])
        while left:
            found = self._path(tree, left, self.prices)
            if found is None:
                break
            _, path, _ = found
            tree.update(path)
            left -= tree
        return [frozenset(tree)]

    def constrain(self, program: Program, scale: Number, most: int) -> None:
        """Require a unit flow from each terminal to the root, which enters only bought nodes."""
        root, *others = self.terminals
        arcs = [(u, v) for u, row in enumerate(self.neighbours) for v in row]
        for terminal in self.terminals:
            program.row([(terminal, 1)], low=1)
        for terminal in others:
            flow = {arc: program.variable(0, 0, 1) for arc in arcs}
            net_inflow = {root: 1, terminal: -1}
            for node, row in enumerate(self.neighbours):
                entering = [(flow[other, node], 1) for other in row]
                gain = net_inflow.get(node, 0)
                program.row([*entering, *((flow[node, other], -1) for other in row)], gain, gain)
                program.row([*entering, (node, -1)], high=0)


def solve(setting: Setting, requests: Sequence[Request], seconds: float = SECONDS) -> Plan:
    """Return the best solution found within `seconds`, and a lower bound unless it is optimal."""
    if not requests:
        return Plan([])
    terminals = list(dict.fromkeys(request.at for request in requests))
    chosen, lower = choose(Connection(setting, terminals), seconds)
    # Each node is bought when a terminal first needs it, along a spanning tree of the choice.
    order, above = terminals[:1], {terminals[0]: terminals[0]}
    for node in order:
        for other in setting.neighbours[node]:
            if other in chosen and other not in above:
                above[other] = node
                order.append(other)
    acts = []
    for after, (node,) in enumerate(requests, 1):
        while node in above:
            acts.append(Act(after, None, ("buy", node)))
            node = above.pop(node)
    return Plan(acts, lower)
