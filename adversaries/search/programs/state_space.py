"""The worst cycle in the part of a game that lies near its start.

A state is the algorithm's distribution, paired with a work function or with the rival's
distribution. If the states are few, the cycle is the worst there is. Floats guide the choice, so
it is only a candidate until it has been measured.
"""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from adversaries.exact.cycles import Edge, gainful_cycle
from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import Alphabet
from adversaries.search.programs.rates import Lasso
from arena.base.errors import InputError, pass_on_if_foreign
from arena.base.numbers import ONE, Number, approximate
from arena.engine.expectation import Expectation
from arena.engine.factory import AlgorithmFactory
from arena.engine.transitions import State, Transition, TransitionTable
from arena.engine.worst_case import FaultFound
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.model.work_functions import WorkFunctions

# The usual limit on the steps of each algorithm. The game may have this many edges for each.
_MAX_STEPS = 4000
_EDGES_PER_STEP = 8
# Each step copies a state, so it is as much work as this many steps of a plain run.
WORK_OF_A_STEP = 25
# The limit on the size of a work function.
_MAX_CELLS = 20_000
# Costs are rounded to integers up to this, for the search for cycles.
_PRECISION = 2**20
# How often the ratio to beat may be raised.
_MAX_IMPROVEMENTS = 12

# One side of the game: its first state, and a function from a state and a request to the next
# state and the cost. The function returns None where the side has reached its limits.
Side = tuple[Hashable, Callable[[Any, Any], tuple[Hashable, Number] | None]]


def worst_cycle(objective: Objective, alphabet: Alphabet, steps: int = _MAX_STEPS) -> Lasso | None:
    """Explore the game for this many steps of each algorithm, and return its worst cycle.

    None if no cycle with a cost was found, or the problem has no small work function.
    """
    try:
        if objective.rival:
            base = _algorithm_side(objective, objective.rival, alphabet, steps)
        else:
            base = _optimum_side(alphabet)
        alg = _algorithm_side(objective, objective.factory, alphabet, steps)
        graph = _explore(alg, base, alphabet, _EDGES_PER_STEP * steps)
    except InputError:
        return None
    objective.steps += len(graph.states) * len(alphabet.requests) // _EDGES_PER_STEP
    cycle = _highest_ratio(graph, alphabet.requests)
    if cycle is None:
        return None
    first = cycle.index(min(cycle))
    loop = [alphabet.requests[column] for _, column in cycle[first:] + cycle[:first]]
    return Lasso(alphabet, tuple(graph.path_to(graph.states[cycle[first][0]])), tuple(loop))


def _algorithm_side(
    objective: Objective, factory: AlgorithmFactory, alphabet: Alphabet, steps: int
) -> Side:
    explorer = objective.explorer(factory, alphabet.setting)
    steps_left = steps

    def play(before: Expectation, request: Any) -> list[Transition[Expectation]]:
        nonlocal steps_left
        try:
            after = before.clone()
        except Exception as error:
            pass_on_if_foreign(error)
            raise InputError("its state cannot be copied") from error
        after.step(request)
        if after.fault:
            requests = tuple(after.events[1:])
            raise FaultFound(Instance(factory.problem, alphabet.setting, requests), factory)
        used = after.played - before.played + len(after.games()) // 4
        steps_left -= used
        objective.steps += used
        return [Transition(after, after.cost - before.cost, ONE, None)]

    def key(runs: Expectation) -> Hashable | None:
        try:
            return runs.key() if runs.exact else None
        except Exception as error:
            pass_on_if_foreign(error)
            raise InputError("its state cannot be compared") from error

    start = Expectation(factory, alphabet.setting, seed=objective.seed, explorer=explorer)
    start.step(Signal.START)
    table = TransitionTable(start, play, key)

    def after(state: State[Expectation], request: Any) -> tuple[Hashable, Number] | None:
        if state.number is None or (steps_left <= 0 and request not in state.transitions):
            return None
        (transition,) = table.transitions(state, request)
        return transition.target, transition.cost

    return table.start, after


def _optimum_side(alphabet: Alphabet) -> Side:
    search = alphabet.empty.problem.search
    if not (search and search.work):
        raise InputError("the problem has no work function")
    functions = WorkFunctions(search.work(alphabet.setting, _MAX_CELLS))
    return 0, lambda number, request: functions.after(number)[functions.column[request]]


def _explore(alg: Side, base: Side, alphabet: Alphabet, edges: int) -> TransitionTable[Any]:
    """Explore pairs of states breadth first. A transition's label is the baseline's rise."""

    def step(pair: Any, request: Any) -> list[Transition[Any]]:
        ours = alg[1](pair[0], request)
        theirs = base[1](pair[1], request) if ours else None
        if ours is None or theirs is None:
            return []
        return [Transition((ours[0], theirs[0]), ours[1], ONE, theirs[1])]

    capacity = edges // len(alphabet.requests) + 1
    graph = TransitionTable((alg[0], base[0]), step, lambda pair: pair, capacity)
    for state in graph.states:  # The list grows while the loop runs.
        for request in alphabet.requests:
            graph.transitions(state, request)
    return graph


def _highest_ratio(graph: TransitionTable[Any], requests: tuple[Any, ...]) -> list[Edge] | None:
    shape = len(graph.states), len(requests)
    # An edge that was not explored becomes a loop without costs, which no cycle gains from.
    successor = np.repeat(np.arange(shape[0])[:, None], shape[1], axis=1)
    alg, base = np.zeros(shape), np.zeros(shape)
    for row, state in enumerate(graph.states):
        for column, request in enumerate(requests):
            for target, cost, _, rise in state.transitions.get(request, ()):
                if target.number is None:
                    continue  # The table was full.
                successor[row, column] = target.number
                alg[row, column], base[row, column] = approximate(cost), approximate(rise)
    if not alg.any():
        return None
    unit = max(alg.max(), base.max()) / _PRECISION
    best, ratio = None, 0.0
    for _ in range(_MAX_IMPROVEMENTS):
        gain = np.floor((alg - ratio * base) / unit).clip(-(2**40)).astype(np.int64)
        cycle, _ = gainful_cycle(successor, gain)
        if cycle is None:
            break
        best = cycle
        base_total = sum(base[edge] for edge in cycle)
        if not base_total:
            break
        ratio = 1.0001 * sum(alg[edge] for edge in cycle) / base_total
    return best
