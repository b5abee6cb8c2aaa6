"""Claims about online node-weighted Steiner tree (Schmidt 2021, Corollary 2.1).

`facility-reduction` connects each terminal greedily, and lets DET, the algorithm for non-metric
facility location, choose further nodes to buy. The thesis only cites its reduction, so this one and
its proofs are our own. Below, w(v) is the weight of a node, d(u, v) is the least total weight of
the nodes strictly between u and v, and k is the number of terminals.
"""

from collections.abc import Collection, Iterator
from typing import Any

import networkx as nx

from arena.base.numbers import ZERO, Number, exact, power_below
from arena.engine.evaluation import opt
from arena.model.instance import Instance
from arena.problems import node_steiner, nonmetric_facility
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence, by_step


def _between(
    setting: node_steiner.Setting, start: int, within: Collection[int] | None = None
) -> dict[int, Number]:
    """Return d(start, v) for each reachable node v, using only the nodes `within` if given."""

    def leaving(node: int, other: int, _: Any) -> Any:
        if within is not None and other not in within:
            return None
        return ZERO if node == start else setting.weights[node]

    graph = nx.Graph(setting.edges)
    graph.add_node(start)
    lengths: Any = nx.single_source_dijkstra_path_length(graph, start, weight=leaving)
    return {node: exact(length) for node, length in lengths.items()}


def _weight(evidence: Evidence, nodes: Collection[int]) -> Number:
    return sum((evidence.setting.weights[node] for node in nodes), ZERO)


def _steps(evidence: Evidence) -> Iterator[tuple[int, int, set[int], set[int], Number]]:
    """For each step, yield (step, terminal, old tree, new nodes, d(terminal, old tree))."""
    actions, tree = by_step(evidence.result.solution), set[int]()
    for step, (terminal,) in enumerate(evidence.requests, 1):
        new = {node for _, node in actions[step]} - tree
        distance = _between(evidence.setting, terminal)
        gap = min((distance[node] for node in tree if node in distance), default=ZERO)
        yield step, terminal, tree, new, gap
        tree = tree | new


def greedy_rule(evidence: Evidence) -> Facts:
    """Apart from the terminal itself, `greedy` pays exactly for a cheapest path to its tree."""
    for step, terminal, _, new, gap in _steps(evidence):
        paid = _weight(evidence, new - {terminal})
        yield Equal(f"the weight bought beside the terminal in step {step}", paid, gap)


def _graph(evidence: Evidence) -> tuple[nonmetric_facility.Setting, list[Number]]:
    """Return the facility location setting that the reduction built, and its list of radii."""
    facts = evidence.notes("graph")[0]
    return facts["graph"], facts["radii"]


def facility_graph(evidence: Evidence) -> Facts:
    """The reduction builds the facility location setting as specified.

    Each node is a facility that costs its weight, and one more facility is free. The radii are the
    powers of two r with w/6 < r <= n w/3 for some positive node weight w. There is a client (u, r)
    for each node u and radius r. Its edge to the free facility costs r, and it has an edge of cost
    0 to each other node v with d(u, v) < r <= w(v).
    """
    weights, n = evidence.setting.weights, evidence.setting.n
    graph, radii = _graph(evidence)
    wanted = set()
    for weight in filter(None, weights):
        radius = power_below(n * weight / 3)
        while 6 * radius > weight:
            wanted.add(radius)
            radius /= 2
    yield Equal("the set of radii", set(radii), wanted)
    yield Equal("the list of opening costs", graph.opening, (*weights, 0))
    for node in range(n):
        distance = _between(evidence.setting, node)
        for client, r in enumerate(radii, node * len(radii)):
            hubs = {v: ZERO for v, d in distance.items() if v != node and d < r <= weights[v]}
            yield Equal(f"the reach of client ({node}, {r})", graph.reach[client], {**hubs, n: r})


def reduction_rule(evidence: Evidence) -> Facts:
    """Each step buys a cheapest path to the tree, and the node that DET chooses, but no more.

    If the path from terminal u costs G > 0, DET gets the client (u, r) with 3r <= G < 6r. If DET
    connects that client to a node, the step also buys this node and a cheapest path to it.
    """
    setting, radii, notes = evidence.setting, _graph(evidence)[1], evidence.notes("client")
    for step, terminal, tree, new, gap in _steps(evidence):
        yield Equal(f"whether DET gets a client in step {step}", step in notes, gap > 0)
        most, within = gap, _between(setting, terminal, tree | new)
        if step in notes:
            node, index = divmod(notes[step]["client"], len(radii))
            yield Holds(
                node == terminal and 3 * radii[index] <= gap < 6 * radii[index],
                f"step {step} has client ({node}, {radii[index]}) for a path of cost {gap}",
            )
            if (hub := notes[step]["facility"]) != setting.n:
                detour = _between(setting, terminal)[hub]
                yield Holds(hub in new, f"DET's facility {hub} is no new node in step {step}")
                yield Equal(f"the bought way to {hub} in step {step}", within.get(hub), detour)
                most += detour + setting.weights[hub]
        nearest = min((within[node] for node in tree if node in within), default=ZERO)
        yield Equal(f"the cheapest bought path to the tree in step {step}", nearest, gap)
        paid = _weight(evidence, new - {terminal})
        yield AtMost(f"the weight bought beside the terminal in step {step}", paid, most)


def charged_to_det(evidence: Evidence) -> Facts:
    """After every request, ALG is at most the terminals' weights plus 8 times DET's cost."""
    notes, det_cost, total = evidence.notes("client"), ZERO, ZERO
    for step, terminal, _, new, _ in _steps(evidence):
        total += _weight(evidence, new - {terminal})
        if step in notes:
            det_cost = notes[step]["paid"]
        yield AtMost(f"the weight bought beside terminals up to step {step}", total, 8 * det_cost)


def facility_optimum(evidence: Evidence) -> Facts:
    """The optimum of the input that DET receives is at most (2 + log k) OPT."""
    clients = [facts["client"] for facts in evidence.notes("client").values()]
    if not clients:
        return
    requests = tuple(map(nonmetric_facility.Request, clients))
    inner = opt(Instance(nonmetric_facility.PROBLEM, _graph(evidence)[0], requests))
    # log k, rounded up to a multiple of 1/1024.
    log = Number((len(set(evidence.requests)) ** 1024 - 1).bit_length(), 1024)
    best = evidence.result.optimum or opt(evidence.instance)
    yield AtMost("the optimum of DET's input", inner.lower, (2 + log) * best.upper)


_OURS = "our reduction for Schmidt 2021, Corollary 2.1; the proof has had no review"
_REDUCTION, _GREEDY = ("facility-reduction",), ("greedy",)

CLAIMS = [
    Claim(
        "greedy-rule",
        "each step buys the terminal and a cheapest path to the tree",
        "the definition of the greedy rule",
        "derived",
        _GREEDY,
        greedy_rule,
    ),
    cost_bound(
        "greedy-cost",
        "max(1, k - 1)*OPT",
        "OPT holds a path from each terminal to the first",
        "derived",
        _GREEDY,
    ),
    Claim(
        "facility-graph",
        "client (u, r) reaches v for free if d(u, v) < r <= w(v), and a free facility for r",
        _OURS,
        "derived",
        _REDUCTION,
        facility_graph,
    ),
    Claim(
        "reduction-rule",
        "a step buys a cheapest path, of cost G, and the way to the facility of a client (u, r) "
        "with 3r <= G < 6r",
        _OURS,
        "derived",
        _REDUCTION,
        reduction_rule,
    ),
    Claim(
        "reduction-cost",
        "ALG <= the terminals' weights + 8 DET, after every request",
        _OURS,
        "derived",
        _REDUCTION,
        charged_to_det,
    ),
    Claim(
        "facility-optimum",
        "the optimum of DET's input is at most (2 + log k) OPT",
        _OURS,
        "derived",
        _REDUCTION,
        facility_optimum,
    ),
]
