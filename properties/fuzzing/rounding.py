"""How much of an algorithm's cost the rounding of its floats can explain."""

from arena.base.numbers import ONE, ZERO, Number
from arena.engine.evaluation import Result
from arena.model.delays import Delay

# A float has 53 bits. A short calculation loses a few of them.
_RELATIVE_ERROR = Number(1, 2**46)


def rounding_error(result: Result) -> Number:
    """Bound the cost that is due to rounding. It is 0 for an algorithm that shows no floats.

    A rounded time is off by a share of the largest time or length in play, and each request pays
    for that at the steepest slope of its delay function.
    """
    game, instance, factory = result.game, result.instance, result.factory
    has_floats = not factory.is_builtin and factory.inspection.may_use_floats
    if not (game.rounded or has_floats):
        return ZERO
    largest = max(map(abs, [game.time or ZERO, *instance.numbers()]))
    slopes = Number(len(instance.requests))
    if instance.problem.referee.timed:
        slopes += sum(_steepest(request.delay) for request in instance.requests)
    return _RELATIVE_ERROR * (game.cost + largest * slopes)


def _steepest(delay: Delay) -> Number:
    starts = [ZERO, *(wait for wait, _ in delay.corners)]
    return max(ONE, *map(delay.slope, starts))
