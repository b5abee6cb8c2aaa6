"""The exact competitive ratio on one setting: a cycle that forces it, and a proof of the bound."""

import math
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from adversaries.exact.cycles import Edge, gainful_cycle
from adversaries.exact.game_graph import StateGraph, build_graph
from arena.base.errors import InternalError
from arena.base.numbers import ONE, ZERO, Number, ratio, scaled, text
from arena.engine.evaluation import evaluate
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import Progress, unfaithful
from arena.model.instance import Instance


@dataclass(frozen=True)
class Solution:
    """After `prefix`, each round of `cycle` adds `cycle_alg` to ALG and `cycle_opt` to OPT.

    On every edge, ALG's cost plus the rise of `potential` is at most `ratio` times OPT's rise. So
    ALG <= ratio * OPT + `additive` on every input. There is no potential if the ratio is infinite.
    """

    ratio: Number | float
    prefix: Instance
    cycle: tuple[Any, ...]
    cycle_alg: Number
    cycle_opt: Number
    potential: list[Number] | None
    states: int

    @property
    def additive(self) -> Number | None:
        return self.potential[0] if self.potential else None

    def unrolled(self, rounds: int) -> Instance:
        prefix = self.prefix
        return Instance(prefix.problem, prefix.setting, prefix.requests + self.cycle * rounds)

    def to_json(self) -> dict[str, Any]:
        return {
            "ratio": text(self.ratio),
            "additive": text(self.additive),
            "states": self.states,
            "prefix": [request.to_json() for request in self.prefix.requests],
            "cycle": [request.to_json() for request in self.cycle],
            "cycle_alg": text(self.cycle_alg),
            "cycle_opt": text(self.cycle_opt),
            "potential": self.potential and [text(value) for value in self.potential],
        }


def solve_ratio(
    factory: AlgorithmFactory, setting: Any, limit: int, progress: Progress
) -> Solution:
    graph = build_graph(factory, setting, limit, progress)
    cycle, potential = _worst_cycle(graph)
    # Entered where it is nearest to the start.
    first = cycle.index(min(cycle))
    cycle = cycle[first:] + cycle[:first]
    alg, opt = _totals(graph, cycle)
    solution = Solution(
        ratio(alg, opt),
        Instance(factory.problem, setting, tuple(graph.way_to(cycle[0][0]))),
        tuple(graph.requests[column] for _, column in cycle),
        alg,
        opt,
        potential,
        len(graph.successor),
    )
    if potential is not None:
        check_potential(graph, Number(solution.ratio), potential)
    _replay(factory, solution)
    return solution


def _totals(graph: StateGraph, cycle: list[Edge]) -> tuple[Number, Number]:
    alg, opt = (sum((costs[s][r] for s, r in cycle), ZERO) for costs in (graph.alg, graph.opt))
    return alg, opt


def _worst_cycle(graph: StateGraph) -> tuple[list[Edge], list[Number] | None]:
    """Raise a guess to the ratio of any cycle that beats it, until none does."""
    successor = np.array(graph.successor)
    distinct = list({ONE, *chain.from_iterable(graph.alg), *chain.from_iterable(graph.opt)})
    whole = dict(zip(distinct, scaled(distinct), strict=True))
    alg, opt = (
        np.array([[whole[cost] for cost in row] for row in costs], object)
        for costs in (graph.alg, graph.opt)
    )
    worst, guess = _any_cycle(graph), ZERO
    while True:
        gain = alg * int(guess.denominator) - opt * int(guess.numerator)
        # A cycle is found before the rounds outnumber the states by much.
        fits = int(abs(gain).max()) * (len(gain) + 128) < 2**62
        cycle, best = gainful_cycle(successor, gain.astype(np.int64) if fits else gain)
        if cycle is None:
            return worst, [Number(int(value), whole[ONE]) / guess.denominator for value in best]
        worst, higher = cycle, ratio(*_totals(graph, cycle))
        if higher == math.inf:
            return worst, None
        guess = Number(higher)


def _any_cycle(graph: StateGraph) -> list[Edge]:
    """It stands as the worst only if the algorithm pays on no cycle at all."""
    seen: dict[int, int] = {}
    state = 0
    while state not in seen:
        seen[state] = 0
        state = graph.successor[state][0]
    edges = list(seen.items())
    return edges[edges.index((state, 0)) :]


def check_potential(graph: StateGraph, factor: Number, potential: list[Number]) -> None:
    """Check the proof edge by edge, in exact numbers and apart from the search that found it."""
    for state, edges in enumerate(zip(graph.successor, graph.alg, graph.opt, strict=True)):
        for target, alg, opt in zip(*edges, strict=True):
            if potential[target] < 0 or alg + potential[target] - potential[state] > factor * opt:
                raise InternalError(f"the potential fails on the edge from {state} to {target}")


def _replay(factory: AlgorithmFactory, solution: Solution) -> None:
    """Confirm the cycle by plain runs, with the referee and the ordinary optimum."""
    before, after = (evaluate(solution.unrolled(rounds), factory) for rounds in (0, 2))
    if before.alg is None or after.alg != before.alg + 2 * solution.cycle_alg:
        raise unfaithful(factory)
    if before.opt is not None and after.opt not in (None, before.opt + 2 * solution.cycle_opt):
        raise InternalError(f"the work function and the optimum disagree on {after.instance}")
