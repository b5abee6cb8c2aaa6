"""A rule-based state machine that plays the adaptive adversary."""

from collections.abc import Mapping
from typing import Any, Unpack

from hypothesis.stateful import RuleBasedStateMachine

from adversaries.search.scope import Scope
from arena.base.keywords import suggests_keywords
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.sizes import SearchOptions
from properties.fuzzing.judge import Judge
from properties.fuzzing.state_machine import machine_for
from properties.testing import assert_no_finding

__all__ = ["adversary_machine"]


@suggests_keywords
def adversary_machine(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    **options: Unpack[SearchOptions],
) -> type[RuleBasedStateMachine]:
    """Build a Hypothesis state machine that plays an adaptive adversary.

    The machine watches one run, makes the next request, and checks every claim after it. Its
    requests form an ordinary instance, and bounds are judged on the expected cost there, so seeing
    the coin gives it no unfair advantage.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        params: Keyword arguments for the algorithm's constructor.
        bound: The most that the algorithm may pay, such as "k*OPT + k". `arena list PROBLEM` shows
            the names that it may use.
        claims: The name of an algorithm in the catalogue, whose claims yours must satisfy too.
        **options: Sizes to keep fixed, such as `k=3`, or a whole `setting`. `requests=N` allows at
            most N requests in an instance. `arena list PROBLEM` shows the problem's sizes, and
            `SearchOptions` describes them.

    Returns:
        A subclass of `RuleBasedStateMachine`. Assign its `TestCase` to a name for pytest to find.

    Raises:
        InputError: An argument is wrong.

    Examples:
        >>> from properties.machine import adversary_machine
        >>> TestLru = adversary_machine("k-server", "lru", bound="k*OPT").TestCase
    """
    judge = Judge(load_algorithm(problem, algorithm, params), bound=bound, claims=claims)
    scope = Scope.of(judge.factory, options)
    return machine_for(judge.factory, scope, 0, lambda i: assert_no_finding(judge.rule(i).findings))
