"""A rule-based state machine that plays the adaptive adversary."""

from collections.abc import Mapping
from typing import Any

from hypothesis.stateful import RuleBasedStateMachine

from adversaries.search.scope import Scope
from arena.engine.factory import AlgorithmSpec, load_algorithm
from properties.fuzzing.judge import Judge
from properties.fuzzing.state_machine import machine_for
from properties.testing import assert_no_finding

__all__ = ["adversary_machine"]


def adversary_machine(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    **options: Any,
) -> type[RuleBasedStateMachine]:
    """A machine that watches one run, makes the next request, and checks every claim after it.

    The requests that it ends up with are an ordinary instance, and bounds are judged on the
    expected cost there. Having seen the coin therefore gives it no unfair advantage.
    """
    judge = Judge(load_algorithm(problem, algorithm, params), bound=bound, claims=claims)
    scope = Scope.of(judge.factory, options)
    return machine_for(judge.factory, scope, 0, lambda i: assert_no_finding(judge.rule(i).findings))
