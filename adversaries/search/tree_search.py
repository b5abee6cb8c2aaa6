"""Beam search and Monte Carlo tree search, for problems without a clock.

Both build an input request by request. They clone the game in progress to try several next
requests, so that a shared prefix is played only once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adversaries.search.objective import OPT_SECONDS
from adversaries.search.state import SearchState
from arena.base.errors import Unsupported, pass_on_if_foreign
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, Number, approximate
from arena.engine.episode import Episode
from arena.engine.evaluation import opt
from arena.engine.expectation import Expectation
from arena.engine.worst_case import FaultFound
from arena.io.configuration import configure_episode

MAX_BRANCHING = 16  # The most next requests that are tried in one state.
MAX_WIDTH = 64  # The widest beam.
ROLLOUTS = 60  # The simulations that Monte Carlo tree search runs before it commits to a request.
_EXPLORATION = 0.3  # The weight of the exploration term in UCT, relative to the best score.


class NotCloneable(Exception):
    """The algorithm's state cannot be copied, so the tree searches do not apply to it."""


class GameState:
    """A node of the game tree: a prefix of requests, played against the algorithm and any rival."""

    def __init__(self, search: SearchState, episodes: list[Episode]) -> None:
        self.search, self.episodes, self.episode = search, episodes, episodes[0]

    @property
    def over(self) -> bool:
        return self.episode.done or not self.episode.requests_left

    def moves(self, most: int) -> list[list[int]]:
        """Return up to `most` random next requests, each as the list of actions that makes it."""
        moves, rng = self.episode.moves, self.search.rng
        if moves.steps_per_request == 1:
            allowed = np.flatnonzero(moves.mask())
            picks = rng.sample(range(len(allowed)), min(most, len(allowed)))
            return [[int(allowed[pick])] for pick in picks]
        sampled = []
        for _ in range(most):
            scratch, actions = moves.clone(), []
            for _ in range(moves.steps_per_request):
                action = int(rng.choice(list(np.flatnonzero(scratch.mask()))))
                scratch.choose(action)
                actions.append(action)
            sampled.append(actions)
        return sampled

    def after(self, move: list[int]) -> "GameState":
        """Return the state after one more request. This state is left unchanged."""
        self.search.charge()
        objective = self.search.objective
        try:
            episodes = [episode.clone() for episode in self.episodes]
        except Exception as error:
            pass_on_if_foreign(error)
            raise NotCloneable from error
        for episode in episodes:
            objective.steps -= _steps_played(episode)
            for action in move:
                episode.step(action)
            objective.steps += _steps_played(episode)
            _report_fault(self.search, episode)
        return GameState(self.search, episodes)

    @property
    def excess_cost(self) -> Number:
        """The algorithm's cost so far, less the rival's if there is one."""
        return self.episode.cost - sum(rival.cost for rival in self.episodes[1:])

    def evaluate(self) -> tuple[float, Number]:
        """Return the prefix's score, or 0 if that is not finite, and the base of the ratio.

        The base is OPT, the rival's cost, or 1. A prefix that beats the best of its size is offered
        to the search, which evaluates it again from the start.
        """
        search, instance = self.search, self.episode.instance()
        if search.objective.rival:
            base = self.episodes[1].cost
        elif search.objective.needs_opt:
            base = opt(instance, seconds=OPT_SECONDS).upper
        else:
            base = ONE
        try:
            score = search.objective.score(instance, self.episode.cost, base)
        except Undefined:
            return 0, base
        if score == math.inf:
            if not search.infinite:
                search.offer(instance)
            return 0, base
        incumbent = search.population.by_size.get(len(instance.requests), [search.best])[0]
        if not incumbent or score > incumbent.score:
            search.offer(instance)
        return approximate(score), base


def _report_fault(search: SearchState, episode: Episode) -> None:
    """If the episode has a fault, rerun its instance, which raises `FaultFound` if it recurs."""
    if episode.fault and episode.fault.kind == "hang":
        # Report a hang at once: it may have used up the budget, and a rerun would take as long.
        raise FaultFound(episode.instance(), episode.config.factory)
    if episode.fault:
        search.attempt(episode.instance())


def _steps_played(episode: Episode) -> int:
    return episode.algorithm.played if isinstance(episode.algorithm, Expectation) else 0


def _root(search: SearchState) -> GameState | None:
    """Start a game on a new setting, or on that of a member of the population.

    The result is None if the algorithm refuses the setting.
    """
    search.charge()
    setting = search.scope.draw_setting(search.problem, search.rng, search.scope.sizes)
    if search.population.by_size and search.rng.random() < 0.5:
        setting = search.population.pick(search.rng).instance.setting
    options = {"setting": setting, "requests": search.current_limits.requests}
    factories = filter(None, (search.objective.factory, search.objective.rival))
    try:
        episodes = [
            Episode(configure_episode(e, options), search.objective.seed) for e in factories
        ]
    except Unsupported:
        return None
    return GameState(search, episodes)


def beam_search(search: SearchState) -> Iterator[None]:
    """Run beam searches, doubling the width each time up to `MAX_WIDTH`, and then starting over.

    The beam keeps the prefixes with the highest `ALG - weight * OPT`.
    """
    width = 1
    while True:
        root = _root(search)
        beam = [root] if root else []
        # A low weight tolerates prefixes that raise OPT now and pay off later. With the best ratio
        # so far as the weight, only a prefix that beats it has a positive value.
        best_score = approximate(search.best.score if search.best else 1)
        weight = search.rng.choice((0.1, 0.5, 1)) * best_score
        while beam := [state for state in beam if not state.over]:
            candidates: dict[Any, tuple[float, GameState]] = {}
            for state in beam:
                for move in state.moves(MAX_BRANCHING):
                    child = state.after(move)
                    cost = child.episode.cost
                    _, base = child.evaluate()
                    # Keep one prefix for each outcome, so that the beam stays diverse.
                    outcome = cost, base, frozenset(child.episode.distribution().items())
                    value = approximate(cost) - weight * approximate(base)
                    candidates.setdefault(outcome, (value, child))
                yield
            ranked = sorted(candidates.values(), key=lambda pair: -pair[0])
            beam = [child for _, child in ranked[:width]]
        width = 2 * width if width < MAX_WIDTH else 1
        yield


@dataclass
class _Node:
    """A node of the Monte Carlo tree. `best` is the highest score of any simulation through it."""

    state: GameState
    untried: list[list[int]]
    children: list["_Node"] = field(default_factory=list)
    visits: int = 0
    best: float = 0


def monte_carlo_search(search: SearchState) -> Iterator[None]:
    """Run Monte Carlo tree search with the UCT rule (upper confidence bounds applied to trees).

    A node's value is the best score below it, rather than the mean. After each `ROLLOUTS`
    simulations, the best child becomes the root.
    """
    while True:
        start = _root(search)
        root = _node(start) if start else None
        while root and not root.state.over:
            for _ in range(ROLLOUTS):
                _simulate(root)
                yield
            root = max(root.children, key=lambda child: child.best)
        yield


def _node(state: GameState) -> _Node:
    return _Node(state, [] if state.over else state.moves(MAX_BRANCHING))


def _most_promising(node: _Node, scale: float) -> _Node:
    """Return the child with the highest upper confidence bound."""
    spread = _EXPLORATION * scale * math.sqrt(math.log(node.visits))
    return max(node.children, key=lambda child: child.best + spread / math.sqrt(child.visits))


def _simulate(root: _Node) -> None:
    """Run one iteration: selection, expansion, rollout and backpropagation."""
    path = [root]
    while not path[-1].untried and path[-1].children:
        path.append(_most_promising(path[-1], root.best))
    leaf = path[-1]
    if leaf.untried:
        leaf.children.append(_node(leaf.state.after(leaf.untried.pop())))
        path.append(leaf.children[-1])
    value = _rollout(path[-1].state)
    for node in path:
        node.visits += 1
        node.best = max(node.best, value)


def _rollout(state: GameState) -> float:
    """Play to the end, and return the better of the scores at the start and at the end.

    Each step takes the most expensive of a few random requests, because most of them cost nothing.
    """
    state.search.charge()
    first_score, _ = state.evaluate()
    tries = state.search.rng.choice((1, 2, 4))
    while not state.over:
        state = max(map(state.after, state.moves(tries)), key=lambda child: child.excess_cost)
    last_score, _ = state.evaluate()
    return max(first_score, last_score)
