"""The fuzzer's rounds, in which Hypothesis and the search of `arena attack` take turns."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any
from unittest.mock import patch

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Flaky, HypothesisException, Unsatisfiable
from hypothesis.stateful import run_state_machine_as_test

from arena.model.instance import Instance
from properties.fuzzing.campaign import Campaign, Hung
from properties.fuzzing.judge import BY_ROUNDING
from properties.fuzzing.long_runs import LongRuns
from properties.fuzzing.searches import Searches
from properties.fuzzing.state_machine import machine_for
from properties.strategies import instances

# Hypothesis shrinks the first violation for this many examples, or this share of the budget.
_SHRINK_EXAMPLES = 500
_SHRINK_SHARE = 0.2
# While a bound is chased, one round of each kind takes at most this share of the time.
_DRAWING_SHARE, _PLAYING_SHARE = 0.08, 0.03

_turn = threading.RLock()


def _renew_turn() -> None:
    global _turn
    _turn = threading.RLock()  # Another thread may have held it at the fork.


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_turn)


class _Violated(Exception):
    """Tells Hypothesis to shrink this example."""


class _EndOfRound(BaseException):
    """Leaves Hypothesis at once. It would take an Exception for a failing example."""


def explore(campaign: Campaign) -> None:
    """Let the methods take turns until the campaign is over."""
    searches = Searches(campaign)
    long_runs = LongRuns(campaign)
    for number in count():
        seed = f"{campaign.stream}/{number}"
        methods: list[Callable[[], None]] = [
            _Round(
                campaign, seed, _Round.draw_instances, searches.share_beside_chase(_DRAWING_SHARE)
            ),
            searches.climb_cost,
            searches.steer,
            _Round(
                campaign, seed, _Round.play_adaptively, searches.share_beside_chase(_PLAYING_SHARE)
            ),
            searches.chase_the_bound,
        ]
        for method in methods:
            if campaign.over:
                long_runs.catch_up()
                return
            method()
            long_runs()
            if not campaign.report.instances:
                break  # The other methods need an instance to start from.


@contextmanager
def _no_local_constants() -> Iterator[None]:
    """Stop Hypothesis from drawing the constants of imported modules, so that a seed repeats.

    It has no setting for that. If its internals change, the fuzzer still runs.
    """
    providers: Any = sys.modules.get("hypothesis.internal.conjecture.providers")
    names = "_get_local_constants", "CONSTANTS_CACHE", "Constants"
    if not all(hasattr(providers, name) for name in names):
        yield
        return
    # The change is global, so the rounds of several threads take turns.
    with (
        _turn,
        patch.multiple(providers, _get_local_constants=providers.Constants, CONSTANTS_CACHE={}),
    ):
        yield


def _foreign_cause(error: BaseException) -> BaseException | None:
    """Find an exception of the host's, such as a timeout, that Hypothesis took for a failure."""
    if isinstance(error, BaseExceptionGroup):
        return next(filter(None, map(_foreign_cause, error.exceptions)), None)
    if isinstance(error, _Violated | _EndOfRound | HypothesisException | Hung):
        return None
    return error


class _Round:
    """One run of Hypothesis, either on whole instances or on the state machine."""

    def __init__(
        self, campaign: Campaign, seed: str, method: Callable[["_Round"], None], share: float = 1
    ) -> None:
        self.campaign, self.seed, self._method = campaign, seed, method
        self.error: BaseException | None = None
        self.examined = 0
        self._share, self._until = share, 1.0
        self._shrinks = False
        self._shrinking: tuple[str, int, float] | None = None

    def __call__(self) -> None:
        self._shrinks = all(name.endswith(BY_ROUNDING) for name in self.campaign.report.violations)
        self._until = min(1, self.campaign.budget.spent + self._share)
        # The report holds every violation already, whichever way the round ends.
        try:
            with suppress(_Violated, _EndOfRound, Unsatisfiable), _no_local_constants():
                self._method(self)
        except Flaky as flaky:
            self.error = self.error or _foreign_cause(flaky)
        if self.error:
            raise self.error
        if not self.examined:
            # The algorithm refused every setting. The campaign must still end.
            self.campaign.idle += 50

    def _settings(self, examples: int) -> hypothesis.settings:
        return hypothesis.settings(
            max_examples=examples,
            stateful_step_count=self.campaign.scope.requests,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[Phase.generate, Phase.target, Phase.shrink],
            print_blob=False,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )

    def draw_instances(self) -> None:
        scope, problem = self.campaign.scope, self.campaign.judge.factory.problem

        @hypothesis.seed(self.seed)
        @self._settings(150)
        @hypothesis.given(
            instances(
                problem,
                requests=scope.requests,
                setting=scope.setting,
                **scope.sizes,
                **scope.kinds,
            )
        )
        def attempt(instance: Instance) -> None:
            hypothesis.target(self._examine(instance))

        attempt()

    def play_adaptively(self) -> None:
        judge = self.campaign.judge
        machine = machine_for(judge.factory, self.campaign.scope, judge.seed, self._examine)
        run_state_machine_as_test(hypothesis.seed(self.seed)(machine), settings=self._settings(5))

    def _examine(self, instance: Instance) -> float:
        budget = self.campaign.budget
        if budget.spent == 1 or (budget.spent > self._until and not self._shrinking):
            raise _EndOfRound
        self.examined += 1
        try:
            score, broken = self.campaign.examine(instance)
        except BaseException as error:
            self.error = error
            raise _EndOfRound from None
        broken = [name for name in broken if not name.endswith(BY_ROUNDING)]
        if broken and self._shrinks and not self._shrinking:
            self._shrinking = broken[0], self.examined, budget.spent
        if self._shrinking:
            claim, examined, spent = self._shrinking
            if self.examined > examined + _SHRINK_EXAMPLES or budget.spent > spent + _SHRINK_SHARE:
                raise _EndOfRound
            if claim in broken:
                raise _Violated
        return score
