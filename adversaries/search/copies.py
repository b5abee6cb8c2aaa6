"""Repeating an instance whose requests have times, with the copies far apart."""

import math

from adversaries.search.objective import Objective
from arena.base.numbers import ZERO
from arena.engine.evaluation import play_once
from arena.model.coin import Coin
from arena.model.instance import Instance


class Copies:
    """Builds inputs that consist of several copies of one timed or timestamped instance."""

    def __init__(self, objective: Objective, instance: Instance) -> None:
        self._instance = instance
        self._period = ZERO
        if instance.problem.referee.timed:
            # Long enough that neither side gains by serving two copies together.
            game = play_once(instance, objective.factory, Coin(objective.seed))
            self._period = 2 * (game.time or ZERO) + game.cost + 1
            if objective.tick:
                self._period = math.ceil(self._period / objective.tick) * objective.tick

    def instance(self, count: int) -> Instance:
        """The input with `count` copies, which must be at least 1."""
        problem, setting = self._instance.problem, self._instance.setting
        loop = self._instance.requests
        if not problem.referee.timed:
            return Instance(problem, setting, tuple(setting.repeated(loop, loop, count - 1)))
        requests = []
        for copy in range(count):
            requests += [each.moved(each.t + copy * self._period, each.at) for each in loop]
        return Instance(problem, setting, tuple(requests))
