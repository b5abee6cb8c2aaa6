"""The game of a deterministic algorithm on a finite setting, as a transition table.

A state is a pair: the algorithm's state, and the work function less its minimum. Each request leads
to one next state, costs the algorithm something, and raises OPT by the rise of that minimum.
"""

from typing import Any

from arena.base.errors import InputError
from arena.base.numbers import ONE, Number
from arena.engine.branches import Explorer
from arena.engine.distributions import TooLarge
from arena.engine.evaluation import evaluate, repeatable
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.engine.transitions import State, Transition, TransitionTable
from arena.engine.worst_case import FaultFound, Progress, over_the_limit, unfaithful
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.model.work_functions import MAX_WORK_CELLS, WorkFunctions
from arena.toolkit.generators import SearchRandom

# The most work functions times configurations that may be kept.
_MAX_VALUES = 100_000_000
# Random inputs on which a run that is never copied must follow the table.
_PROBES = 5
_PROBE_LENGTH = 100

# The algorithm's state, and the number of a work function.
Pair = tuple[State[Game], int]


def build_graph(
    factory: AlgorithmFactory, setting: Any, limit: int, progress: Progress
) -> TransitionTable[Pair]:
    """Explore the whole game breadth first. The label of each transition is the rise of OPT.

    Raises:
        InputError: The game is not finite and deterministic, or has more than `limit` states.
        FaultFound: The algorithm breaks the rules on some input.
    """
    problem = factory.problem
    if not (problem.search and problem.search.work):
        raise InputError(f"{problem.name} has no finite game to solve; use `arena attack`")
    work = problem.search.work(setting, MAX_WORK_CELLS)
    rng = SearchRandom(0)
    # Refuse a private random generator first, as it would look like a state that grows for ever.
    trial = Instance(problem, setting, tuple(rng.choices(work.requests, k=_PROBE_LENGTH)))
    probe = repeatable(evaluate(trial, factory, with_opt=False, adaptive=True))
    if probe.samples:
        raise InputError(f"{factory.name} has no exact ratio, because {probe.samples.advice}")
    functions = WorkFunctions(work)
    explorer = Explorer(factory, setting)

    def step(pair: Pair, request: Any) -> list[tuple[Pair, Number, Number, Number]]:
        state, function = pair
        # The algorithm's state recurs with many work functions, so its move is usually known.
        known = state.transitions.get(request)
        move = known[0] if known else _only_transition(explorer, state, request, factory.name)
        if move.label.sides:
            raise _randomized(factory.name)
        next_function, rise = functions.after(function)[functions.column[request]]
        return [((move.target, next_function), move.cost, ONE, rise)]

    started = _only_transition(explorer, explorer.table.start, Signal.START, factory.name).target
    if started.value.fault:
        raise FaultFound(Instance(problem, setting, ()), factory)
    graph = TransitionTable((started, 0), step, key=lambda pair: pair, capacity=limit)
    for state in graph.states:  # The list grows while the loop runs.
        if functions.size > _MAX_VALUES:
            raise over_the_limit(_MAX_VALUES, "values of work functions")
        progress(len(graph.states))
        for request in work.requests:
            target = graph.transitions(state, request)[0].target
            if target.value[0].value.fault:
                requests = (*graph.path_to(state), request)
                raise FaultFound(Instance(problem, setting, requests), factory)
            if target.number is None:
                raise over_the_limit(limit)
    for _ in range(_PROBES):
        walk = rng.choices(work.requests, k=_PROBE_LENGTH)
        if not explorer.is_faithful([Signal.START, *walk]):
            raise unfaithful(factory)
    return graph


def _only_transition(
    explorer: Explorer, state: State[Game], event: Any, name: str
) -> Transition[State[Game]]:
    """The algorithm's one response to an event. Raise InputError if it is randomized."""
    try:
        transition = explorer.table.transitions(state, event)[0]
    except TooLarge as error:
        if error.__cause__:
            raise InputError(
                f"its state cannot be copied: {error.__cause__}; keep only plain data in attributes"
            ) from error
        transition = None
    if transition is None or transition.label.sides:
        raise _randomized(name)
    return transition


def _randomized(name: str) -> InputError:
    return InputError(
        f"{name} tosses the coin, or draws at random; only a deterministic game is solved"
    )
