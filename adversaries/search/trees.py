"""Beam search and Monte Carlo tree search on the cloneable game, for problems without a clock."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adversaries.search.objective import OPT_SECONDS, Faulted
from adversaries.search.state import Hunt
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, Number, approximate
from arena.engine.episode import Episode, set_stage
from arena.engine.evaluation import opt
from arena.engine.expectation import Expectation

MAX_BRANCHING = 16
MAX_WIDTH = 64
ROLLOUTS = 60
_EXPLORATION = 0.3


class NotCloneable(Exception):
    """The algorithm cannot be copied, so it is left to the local search."""


class Position:
    """The same requests, played against the algorithm and against its rival if it has one."""

    def __init__(self, hunt: Hunt, episodes: list[Episode]) -> None:
        self.hunt, self.episodes, self.episode = hunt, episodes, episodes[0]

    @property
    def over(self) -> bool:
        return self.episode.done or not self.episode.requests_left

    def moves(self, most: int) -> list[list[int]]:
        """Ways to make the next request: all of them if they are few, or else a sample."""
        moves, dice = self.episode.moves, self.hunt.dice
        if moves.steps_per_request == 1:
            allowed = np.flatnonzero(moves.mask())
            picks = dice.sample(range(len(allowed)), min(most, len(allowed)))
            return [[int(allowed[pick])] for pick in picks]
        ways = []
        for _ in range(most):
            spelling, way = moves.clone(), []
            for _ in range(moves.steps_per_request):
                way.append(int(dice.choice(list(np.flatnonzero(spelling.mask())))))
                spelling.choose(way[-1])
            ways.append(way)
        return ways

    def after(self, move: list[int]) -> "Position":
        self.hunt.charge()
        objective = self.hunt.objective
        try:
            episodes = [episode.clone() for episode in self.episodes]
        except Exception as error:
            raise NotCloneable from error
        for episode in episodes:
            objective.steps -= _played(episode)
            for action in move:
                episode.step(action)
            objective.steps += _played(episode)
            _report_fault(self.hunt, episode)
        return Position(self.hunt, episodes)

    @property
    def lead(self) -> Number:
        """What the algorithm has paid beyond its rival, or in all."""
        return self.episode.cost - sum(rival.cost for rival in self.episodes[1:])

    def judge(self) -> tuple[float, Number]:
        """The score, and what the cost is set against. A record is measured afresh, and kept."""
        hunt, instance = self.hunt, self.episode.instance()
        base = self.episodes[1].cost if hunt.objective.rival else ONE
        base = opt(instance, seconds=OPT_SECONDS).upper if hunt.objective.needs_opt else base
        try:
            score = hunt.objective.score(instance, self.episode.cost, base)
        except Undefined:
            return 0, base
        record = hunt.population.by_size.get(len(instance.requests), [hunt.best])[0]
        if (not hunt.infinite) if score == math.inf else (not record or score > record.score):
            hunt.offer(instance)
        return (approximate(score) if score < math.inf else 0), base


def _report_fault(hunt: Hunt, episode: Episode) -> None:
    if episode.fault and episode.fault.kind == "hang":
        # It may have used up the budget, and another try would take as long.
        raise Faulted(episode.instance(), episode.stage.entrant)
    if episode.fault:
        hunt.attempt(episode.instance())


def _played(episode: Episode) -> int:
    return episode.algorithm.played if isinstance(episode.algorithm, Expectation) else 0


def _root(hunt: Hunt) -> Position | None:
    """The start of a game, on the setting of a good instance or on a new one."""
    hunt.charge()
    setting = hunt.scope.setting or hunt.problem.draw_setting(hunt.dice, **hunt.scope.sizes)
    if hunt.population.by_size and hunt.dice.random() < 0.5:
        setting = hunt.population.pick(hunt.dice).instance.setting
    options = {"setting": setting, "requests": hunt.reach.requests}
    entrants = filter(None, (hunt.objective.entrant, hunt.objective.rival))
    try:
        episodes = [Episode(set_stage(e, options), hunt.objective.seed) for e in entrants]
    except Unsupported:
        return None
    return Position(hunt, episodes)


def beam_search(hunt: Hunt) -> Iterator[None]:
    """Keep the prefixes that are furthest ahead of some ratio times OPT, in ever wider beams."""
    width = 1
    while True:
        root = _root(hunt)
        beam = [root] if root else []
        # A low price on OPT lets a prefix invest; the best ratio so far asks for a record.
        price = hunt.dice.choice((0.1, 0.5, 1)) * approximate(hunt.best.score if hunt.best else 1)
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


def monte_carlo_search(hunt: Hunt) -> Iterator[None]:
    """UCT, valuing a node by the best game below it. After each batch it commits to a move."""
    while True:
        start = _root(hunt)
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
    """Play on with the dearest of a few moves, as random requests are mostly free."""
    position.hunt.charge()
    value, tries = position.judge()[0], position.hunt.dice.choice((1, 2, 4))
    while not position.over:
        position = max(map(position.after, position.moves(tries)), key=lambda child: child.lead)
    return max(value, position.judge()[0])
