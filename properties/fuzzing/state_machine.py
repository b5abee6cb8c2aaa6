"""A Hypothesis state machine that plays the adaptive adversary."""

from collections.abc import Callable
from typing import Any

import numpy as np
from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from adversaries.search.scope import Scope
from arena.base.errors import Unsupported, pass_on_if_foreign
from arena.base.numbers import Number
from arena.engine.episode import Episode
from arena.engine.factory import AlgorithmFactory
from arena.io.configuration import configure_episode
from arena.model.instance import Instance
from properties.strategies import some_settings

# The most moves that one greedy step tries.
_MOST_TRIED = 24


def machine_for(
    factory: AlgorithmFactory, scope: Scope, seed: int, examine: Callable[[Instance], object]
) -> type[RuleBasedStateMachine]:
    """A state machine that makes requests one by one, and hands each prefix to `examine`."""

    class AdaptiveAdversary(RuleBasedStateMachine):
        episode: Episode
        examined = -1

        @initialize(setting=some_settings(factory.problem, scope.setting, scope.sizes))
        def set_up(self, setting: Any) -> None:
            setting = scope.setting or scope.ranges.setting(setting) or reject()
            options = {"setting": setting, **scope.kinds}
            if scope.ranges.tick:
                options["tick"] = scope.ranges.tick
            config = configure_episode(factory, options, adaptive=True)
            try:
                self.episode = Episode(config, seed)
            except Unsupported:
                reject()

        @rule(picks=st.lists(st.integers(0, 1000), min_size=2, max_size=2))
        def any_request(self, picks: list[int]) -> None:
            for step in range(self.episode.moves.steps_per_request):
                if allowed := self.allowed():
                    self.episode.step(allowed[picks[step % 2] // (1 + step // 2) % len(allowed)])

        @rule(times=st.integers(1, 4), skip=st.integers(0, 3))
        def most_expensive_requests(self, times: int, skip: int) -> None:
            """Try the moves on clones, and take the one that costs the algorithm most."""
            for _ in range(times * self.episode.moves.steps_per_request):
                if allowed := self.allowed():
                    first = skip % len(allowed)
                    tried = (allowed[first:] + allowed[:first])[:_MOST_TRIED]
                    self.episode.step(max(tried, key=self.cost_after))
                    self.claims_hold()

        def allowed(self) -> list[int]:
            episode = self.episode
            if episode.done or not episode.requests_left or len(episode.requests) >= scope.requests:
                return []
            return [int(action) for action in np.flatnonzero(episode.moves.mask())]

        def cost_after(self, action: int) -> Number | int:
            try:
                future = self.episode.clone()
            except Exception as error:
                pass_on_if_foreign(error)
                return 0  # An algorithm that cannot be copied still gets the other rule.
            future.step(action)
            future.finish()
            if future.fault:
                examine(future.whole_instance())
            return future.cost

        @invariant()
        def claims_hold(self) -> None:
            episode = self.episode
            if len(episode.requests) > self.examined:
                self.examined = len(episode.requests)
                instance = episode.whole_instance()
                if len(instance.requests) <= scope.requests:
                    examine(instance)

    return AdaptiveAdversary
