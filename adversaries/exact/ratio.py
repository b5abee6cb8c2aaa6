"""The exact competitive ratio on one setting: a cycle that forces it, and a proof of the bound."""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adversaries.exact.cycles import Edge, gainful_cycle
from adversaries.exact.game_graph import Pair, build_graph
from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError, InternalError
from arena.base.numbers import ONE, ZERO, Number, pretty, ratio, scaled, text
from arena.engine.evaluation import evaluate
from arena.engine.factory import AlgorithmFactory
from arena.engine.transitions import State, TransitionTable
from arena.engine.worst_case import Progress, unfaithful
from arena.io.witness import witness_of
from arena.model.instance import Instance
from arena.reports.text import TextTable, listed_requests

# A threshold of the garbage collector that is never reached.
_NEVER = 2**30
_ROUNDS_IN_WITNESS = 3


@dataclass(frozen=True, repr=False)
class Solution(Displayed):
    """The exact competitive ratio on one setting, with an input that forces it and a proof.

    The proof is a potential function. On every transition of the game, the algorithm's cost plus
    the rise of the potential is at most `ratio` times the rise of OPT. So on every input,
    ALG <= `ratio` * OPT + `additive`.

    Attributes:
        ratio: The competitive ratio: an exact number, or `math.inf`.
        prefix: The input that leads to the start of the cycle.
        cycle: The requests that force the ratio when they are repeated after the prefix.
        cycle_alg: What each round of the cycle adds to the algorithm's cost.
        cycle_opt: What each round of the cycle adds to OPT.
        potential: The potential of each state, or None if the ratio is infinite.
        states: The number of states in the game.

    Examples:
        >>> import arena
        >>> solution = arena.solve("k-server", "lru", k=2)
        >>> print(solution.cycle_alg, solution.cycle_opt)
        6 3
        >>> print(arena.run(solution.unrolled(10), "lru").ratio)
        2
    """

    ratio: Number | float
    prefix: Instance
    cycle: tuple[Any, ...]
    cycle_alg: Number
    cycle_opt: Number
    potential: list[Number] | None
    states: int
    factory: AlgorithmFactory | None = field(default=None, compare=False)

    @property
    def additive(self) -> Number | None:
        """The additive constant of the bound, or None if the ratio is infinite."""
        return self.potential[0] if self.potential else None

    def unrolled(self, rounds: int) -> Instance:
        """Write out the worst input.

        Args:
            rounds: How many times to repeat the cycle.

        Returns:
            The prefix, followed by that many rounds.
        """
        prefix = self.prefix
        return Instance(prefix.problem, prefix.setting, prefix.requests + self.cycle * rounds)

    def to_json(self) -> dict[str, Any]:
        """The record that `arena solve --json` prints."""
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

    def _witness(self) -> dict[str, Any]:
        if self.factory is None:
            raise InputError("this solution names no algorithm; run one on its .unrolled(rounds)")
        return witness_of(evaluate(self.unrolled(_ROUNDS_IN_WITNESS), self.factory))

    def __repr__(self) -> str:
        return short_repr(self, ratio=self.ratio, additive=self.additive, states=self.states)

    def _display(self) -> list[Any]:
        rows = [
            ["prefix", listed_requests(self.prefix.requests)],
            ["cycle", listed_requests(self.cycle)],
            ["ALG in each round", pretty(self.cycle_alg)],
            ["OPT in each round", pretty(self.cycle_opt)],
            ["states", f"{self.states:,}"],
        ]
        if self.additive is not None:
            rows.append(["additive constant", pretty(self.additive)])
        return [TextTable(["ratio", pretty(self.ratio)], rows)]


class _Matrices(NamedTuple):
    """The game for the cycle search: a row for each state, and a column for each request."""

    successor: list[list[int]]
    alg: list[tuple[Number, ...]]
    opt: list[tuple[Number, ...]]


def _matrices(graph: TransitionTable[Pair]) -> _Matrices:
    matrices = _Matrices([], [], [])
    for state in graph.states:
        row = chain.from_iterable(state.transitions.values())
        targets, costs, _, rises = zip(*row, strict=True)
        matrices.successor.append([target.number for target in targets])
        matrices.alg.append(costs)
        matrices.opt.append(rises)
    return matrices


def _number(state: State[Pair]) -> int:
    assert state.number is not None, "a complete graph stores every state"
    return state.number


@contextmanager
def _no_full_collections() -> Iterator[None]:
    """Keep the garbage collector to young objects, such as the discarded copies of a game.

    A full collection walks the whole growing graph and frees nothing. It is a quarter of the time.
    """
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        if old != _NEVER:  # Otherwise a solver in another thread restores it.
            gc.set_threshold(young, middle, old)


@_no_full_collections()
def solve_ratio(
    factory: AlgorithmFactory, setting: Any, limit: int, progress: Progress
) -> Solution:
    """Build the game, find its worst cycle, and check both the cycle and the potential."""
    graph = build_graph(factory, setting, limit, progress)
    matrices = _matrices(graph)
    cycle, potential = _worst_cycle(matrices)
    # Enter the cycle at the state that is nearest to the start.
    first = cycle.index(min(cycle))
    cycle = cycle[first:] + cycle[:first]
    prefix = graph.path_to(graph.states[cycle[0][0]])
    requests = list(graph.start.transitions)
    alg, opt = _totals(matrices, cycle)
    solution = Solution(
        ratio(alg, opt),
        Instance(factory.problem, setting, tuple(prefix)),
        tuple(requests[column] for _, column in cycle),
        alg,
        opt,
        potential,
        len(graph.states),
        factory,
    )
    if not solution.unrolled(_ROUNDS_IN_WITNESS).is_valid():
        raise InputError(
            "the worst cycle is no valid input of this problem, and the solver cannot keep to "
            "the rules of `Setting.check`; use `arena attack`"
        )
    if potential is not None:
        check_potential(graph, Number(solution.ratio), potential)
    _replay(factory, solution)
    return solution


def _totals(graph: _Matrices, cycle: list[Edge]) -> tuple[Number, Number]:
    alg = sum((graph.alg[state][column] for state, column in cycle), ZERO)
    opt = sum((graph.opt[state][column] for state, column in cycle), ZERO)
    return alg, opt


def _worst_cycle(graph: _Matrices) -> tuple[list[Edge], list[Number] | None]:
    """The cycle with the highest ratio, and a potential unless that ratio is infinite.

    A cycle beats a guess if ALG - guess * OPT is positive along it. The guess is raised to the
    ratio of such a cycle until there is none.
    """
    successor = np.array(graph.successor)
    unit, (alg, opt) = _in_integers([graph.alg, graph.opt])
    worst, guess = _any_cycle(graph), ZERO
    while True:
        gain = alg * int(guess.denominator) - opt * int(guess.numerator)
        # The search ends within this many rounds, which bounds its sums.
        fits = int(abs(gain).max()) * (len(gain) + 128) < 2**62
        cycle, best = gainful_cycle(successor, gain.astype(np.int64) if fits else gain)
        if cycle is None:
            return worst, [Number(int(value), unit) / guess.denominator for value in best]
        worst, higher = cycle, ratio(*_totals(graph, cycle))
        if higher == math.inf:
            return worst, None
        guess = Number(higher)


def _in_integers(matrices: list[list[tuple[Number, ...]]]) -> tuple[int, NDArray[Any]]:
    """Scale matrices of one shape to Python integers. Return the factor and the stacked results."""
    entries = list(chain.from_iterable(chain.from_iterable(matrices)))
    # Many entries are one object, and an id is much faster to hash than a Number.
    distinct = dict(zip(map(id, entries), entries, strict=True))
    factor, *values = scaled([ONE, *distinct.values()])
    whole = dict(zip(distinct, values, strict=True))
    flat = np.array([whole[id(entry)] for entry in entries], object)
    return factor, flat.reshape(len(matrices), len(matrices[0]), -1)


def _any_cycle(graph: _Matrices) -> list[Edge]:
    """The cycle of the first request, repeated. It is the answer if no cycle costs anything."""
    place: dict[int, int] = {}
    state = 0
    while state not in place:
        place[state] = len(place)
        state = graph.successor[state][0]
    return [(visited, 0) for visited in list(place)[place[state] :]]


def check_potential(graph: TransitionTable[Pair], factor: Number, potential: list[Number]) -> None:
    """Check the proof on every transition, exactly and apart from the search that found it."""
    negative = {number for number, value in enumerate(potential) if value < 0}
    for source, state in enumerate(graph.states):
        before = potential[source]
        for ((next_state, cost, _, rise),) in state.transitions.values():
            target = _number(next_state)
            # Most costs and rises are 0, and exact arithmetic is slow enough to be worth skipping.
            needed = potential[target] + cost if cost else potential[target]
            available = before + factor * rise if rise else before
            if target in negative or needed > available:
                raise InternalError(f"the potential fails on the edge from {source} to {target}")


def _replay(factory: AlgorithmFactory, solution: Solution) -> None:
    """Confirm the cycle by plain runs, with the referee and the ordinary optimum."""
    before, after = (evaluate(solution.unrolled(rounds), factory) for rounds in (0, 2))
    if before.alg is None or after.alg != before.alg + 2 * solution.cycle_alg:
        raise unfaithful(factory)
    if before.opt is not None and after.opt not in (None, before.opt + 2 * solution.cycle_opt):
        raise InternalError(f"the work function and the optimum disagree on {after.instance}")
