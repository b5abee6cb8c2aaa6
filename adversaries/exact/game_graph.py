"""The game of a deterministic algorithm on a finite setting, as a graph.

A state is the algorithm's state with the work function, less its minimum. Each request leads to one
next state, costs the algorithm something, and raises OPT by the rise of that minimum.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from arena.base.errors import InputError
from arena.base.numbers import Number
from arena.engine.branches import Automaton, State
from arena.engine.distributions import TooLarge
from arena.engine.evaluation import evaluate, repeatable
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import FaultFound, Progress, over_the_limit, unfaithful
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.model.work_functions import MAX_WORK_CELLS, WorkFunctions
from arena.toolkit.generators import SearchRandom

# Work functions times configurations that may be kept.
_MAX_VALUES = 100_000_000
# Random walks on which a run that is never copied must follow the graph.
_PROBES, _PROBE_LENGTH = 5, 100


@dataclass
class StateGraph:
    """States are numbered breadth first from the start, 0. Column r is `requests[r]`."""

    requests: Sequence[Any]
    successor: list[list[int]]
    alg: list[list[Number]]
    opt: list[list[Number]]
    came_from: list[tuple[int, int]]  # A state and a request on a shortest way from the start.

    def way_to(self, state: int) -> list[Any]:
        requests = []
        while state:
            state, column = self.came_from[state]
            requests.append(self.requests[column])
        return requests[::-1]


def build_graph(
    factory: AlgorithmFactory, setting: Any, limit: int, progress: Progress
) -> StateGraph:
    """It raises InputError where it refuses, and FaultFound if some input breaks the algorithm."""
    problem = factory.problem
    if not (problem.search and problem.search.work):
        raise InputError(f"{problem.name} has no finite game to solve; use `arena attack`")
    work = problem.search.work(setting, MAX_WORK_CELLS)
    rng = SearchRandom(0)
    # A generator of its own would look like a state that grows for ever.
    trial = Instance(problem, setting, tuple(rng.choices(work.requests, k=_PROBE_LENGTH)))
    repeatable(evaluate(trial, factory, with_opt=False, adaptive=True))
    functions, automaton = WorkFunctions(work), Automaton(factory, setting)
    graph = StateGraph(work.requests, [], [], [], [(0, 0)])

    def step(state: State, event: Any, source: int) -> tuple[State, Number]:
        try:
            outcome = automaton.outcomes(state, event)[0]
        except TooLarge as error:
            if error.__cause__:
                raise InputError(
                    f"its state cannot be copied: {error.__cause__}; "
                    "keep only plain data in attributes"
                ) from error
            outcome = None
        if outcome is None or outcome.sides:
            raise InputError(f"{factory.name} tosses the coin; only a deterministic game is solved")
        if outcome.state.game.fault:
            requests = graph.way_to(source) + [event] * (event is not Signal.START)
            raise FaultFound(Instance(problem, setting, tuple(requests)), factory)
        return outcome.state, outcome.cost

    states = [(step(automaton.first, Signal.START, 0)[0], 0)]
    numbers = {states[0]: 0}
    for source, (state, function) in enumerate(states):
        if functions.size > _MAX_VALUES:
            raise over_the_limit(_MAX_VALUES, "values of work functions")
        successors, costs = [], []
        for column, (following, _) in enumerate(functions.after(function)):
            progress(len(states))
            after, cost = step(state, work.requests[column], source)
            target = numbers.setdefault((after, following), len(states))
            if target == len(states):
                if target == limit:
                    raise over_the_limit(limit)
                states.append((after, following))
                graph.came_from.append((source, column))
            successors.append(target)
            costs.append(cost)
        graph.successor.append(successors)
        graph.alg.append(costs)
        graph.opt.append([rise for _, rise in functions.after(function)])
    for _ in range(_PROBES):
        walk = rng.choices(work.requests, k=_PROBE_LENGTH)
        if not automaton.is_faithful([Signal.START, *walk]):
            raise unfaithful(factory)
    return graph
