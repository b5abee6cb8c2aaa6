"""Beam search and Monte Carlo tree search on the cloneable game, for problems without a clock."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adversaries.search.objective import OPT_SECONDS
from adversaries.search.state import SearchState
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, Number, approximate
from arena.engine.episode import Episode
from arena.engine.evaluation import opt
from arena.engine.expectation import Expectation
from arena.engine.worst_case import FaultFound
from arena.io.configuration import configure_episode

MAX_BRANCHING = 16
MAX_WIDTH = 64
ROLLOUTS = 60
_EXPLORATION = 0.3


class NotCloneable(Exception):
    """The algorithm cannot be copied, so it is left to the local search."""


class Position:
    """The same requests, played against the algorithm and against its rival if it has one."""

    def __init__(self, search: SearchState, episodes: list[Episode]) -> None:
        self.search, self.episodes, self.episode = search, episodes, episodes[0]

    @property
    def over(self) -> bool:
        return self.episode.done or not self.episode.requests_left

    def moves(self, most: int) -> list[list[int]]:
        """Ways to make the next request: all of them if they are few, or else a sample."""
        moves, rng = self.episode.moves, self.search.rng
        if moves.steps_per_request == 1:
            allowed = np.flatnonzero(moves.mask())
            picks = rng.sample(range(len(allowed)), min(most, len(allowed)))
            return [[int(allowed[pick])] for pick in picks]
        ways = []
        for _ in range(most):
            spelling, way = moves.clone(), []
            for _ in range(moves.steps_per_request):
                way.append(int(rng.choice(list(np.flatnonzero(spelling.mask())))))
                spelling.choose(way[-1])
            ways.append(way)
        return ways

    def after(self, move: list[int]) -> "Position":
        self.search.charge()
        objective = self.search.objective
        try:
            episodes = [episode.clone() for episode in self.episodes]
        except Exception as error:
            raise NotCloneable from error
        for episode in episodes:
            objective.steps -= _played(episode)
            for action in move:
                episode.step(action)
            objective.steps += _played(episode)
            _report_fault(self.search, episode)
        return Position(self.search, episodes)

    @property
    def lead(self) -> Number:
        """What the algorithm has paid beyond its rival, or in all."""
        return self.episode.cost - sum(rival.cost for rival in self.episodes[1:])

    def judge(self) -> tuple[float, Number]:
        """The score, and what the cost is set against. A record is measured afresh, and kept."""
        search, instance = self.search, self.episode.instance()
        base = self.episodes[1].cost if search.objective.rival else ONE
        base = opt(instance, seconds=OPT_SECONDS).upper if search.objective.needs_opt else base
        try:
            score = search.objective.score(instance, self.episode.cost, base)
        except Undefined:
            return 0, base
        record = search.population.by_size.get(len(instance.requests), [search.best])[0]
        if (not search.infinite) if score == math.inf else (not record or score > record.score):
            search.offer(instance)
        return (approximate(score) if score < math.inf else 0), base


def _report_fault(search: SearchState, episode: Episode) -> None:
    if episode.fault and episode.fault.kind == "hang":
        # It may have used up the budget, and another try would take as long.
        raise FaultFound(episode.instance(), episode.config.factory)
    if episode.fault:
        search.attempt(episode.instance())


def _played(episode: Episode) -> int:
    return episode.algorithm.played if isinstance(episode.algorithm, Expectation) else 0


def _root(search: SearchState) -> Position | None:
    """The start of a game, on the setting of a good instance or on a new one."""
    search.charge()
    setting = search.scope.setting or search.problem.draw_setting(search.rng, **search.scope.sizes)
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
    return Position(search, episodes)


def beam_search(search: SearchState) -> Iterator[None]:
    """Keep the prefixes that are furthest ahead of some ratio times OPT, in ever wider beams."""
    width = 1
    while True:
        root = _root(search)
        beam = [root] if root else []
        # A low price on OPT lets a prefix invest; the best ratio so far asks for a record.
        price = search.rng.choice((0.1, 0.5, 1)) * approximate(
            search.best.score if search.best else 1
        )
        while beam := [position for position in beam if not position.over]:
            ranked: dict[Any, tuple[float, Position]] = {}
            for position in beam:
                for move in position.moves(MAX_BRANCHING):
                    child = position.after(move)
                    cost, base = child.episode.cost, child.judge()[1]
                    # Prefixes that look alike would fill the beam with one idea.
                    look = cost, base, frozenset(child.episode.distribution().items())
                    ranked.setdefault(look, (approximate(cost) - price * approximate(base), child))
                yield
            beam = [
                child for _, child in sorted(ranked.values(), key=lambda pair: -pair[0])[:width]
            ]
        width = 2 * width if width < MAX_WIDTH else 1
        yield


@dataclass
class _Node:
    position: Position
    untried: list[list[int]]
    children: list["_Node"] = field(default_factory=list)
    visits: int = 0
    best: float = 0


def monte_carlo_search(search: SearchState) -> Iterator[None]:
    """UCT, valuing a node by the best game below it. After each batch it commits to a move."""
    while True:
        start = _root(search)
        root = start and _node(start)
        while root and not root.position.over:
            for _ in range(ROLLOUTS):
                _simulate(root)
                yield
            root = max(root.children, key=lambda child: child.best)
        yield


def _node(position: Position) -> _Node:
    return _Node(position, [] if position.over else position.moves(MAX_BRANCHING))


def _most_promising(node: _Node, scale: float) -> _Node:
    spread = _EXPLORATION * scale * math.sqrt(math.log(node.visits))
    return max(node.children, key=lambda child: child.best + spread / math.sqrt(child.visits))


def _simulate(root: _Node) -> None:
    path = [root]
    while not path[-1].untried and path[-1].children:
        path.append(_most_promising(path[-1], root.best))
    if (leaf := path[-1]).untried:
        leaf.children.append(_node(leaf.position.after(leaf.untried.pop())))
        path.append(leaf.children[-1])
    value = _rollout(path[-1].position)
    for node in path:
        node.visits, node.best = node.visits + 1, max(node.best, value)


def _rollout(position: Position) -> float:
    """Play on with the most_expensive of a few moves, as random requests are mostly free."""
    position.search.charge()
    value, tries = position.judge()[0], position.search.rng.choice((1, 2, 4))
    while not position.over:
        position = max(map(position.after, position.moves(tries)), key=lambda child: child.lead)
    return max(value, position.judge()[0])
