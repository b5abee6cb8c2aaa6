"""Numbers that carry a linear form in an instance's numbers, and record every comparison.

The value is exact, so a run takes the same course as with plain numbers. The form is in floats, as
it only guides a linear program.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import Number, Traced, exact
from arena.base.states import Shared

# A coefficient for each variable, and last the constant.
Form = NDArray[np.float64]

MAX_COMPARISONS = 60_000


class Overflow(BaseException):
    """The run compares too much to be worth a linear program. No algorithm should catch this."""


class Tape:
    """What a run has relied on: forms that are `positive`, and forms that are `at_least_zero`.

    A comparison that is not a tie now goes among the positive ones even if it allows a tie, so
    that rounding cannot tip it over.
    """

    def __init__(self, values: Sequence[Number]) -> None:
        *units, self.one = np.eye(len(values) + 1)
        self.variables = [Linear(v, form, self) for v, form in zip(values, units, strict=True)]
        self.positive: list[Form] = []
        self.at_least_zero: list[Form] = []

    def form(self, number: Any) -> Form:
        return number.form if type(number) is Linear else self.one * float(number)

    def record(self, difference: Form, sign: int, *, tie_may: int = 0) -> None:
        """Keep the sign of a difference. A tie stays one, or may open towards `tie_may`."""
        if sign:
            self.positive.append(difference if sign > 0 else -difference)
        else:
            self.at_least_zero += [difference] * (tie_may >= 0) + [-difference] * (tie_may <= 0)
        if len(self.positive) + len(self.at_least_zero) > MAX_COMPARISONS:
            raise Overflow


def _is_number(value: Any) -> bool:
    return (
        type(value) is Linear or hasattr(value, "as_integer_ratio") or hasattr(value, "__index__")
    )


def _plain(number: Any) -> Any:
    return number.value if type(number) is Linear else number


def _comparison(test: Callable[[Any, Any], bool], tie_may: int) -> Callable[["Linear", Any], Any]:
    def compare(self: "Linear", other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        theirs = _plain(other)
        if other is not self and not (type(theirs) is float and not math.isfinite(theirs)):
            sign = (self.value > theirs) - (self.value < theirs)
            self.tape.record(self.form - self.tape.form(other), sign, tie_may=tie_may)
        return test(self.value, theirs)

    return compare


def _sum(combine: Callable[[Any, Any], Any]) -> Callable[["Linear", Any], Any]:
    def add(self: "Linear", other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        value = combine(self.value, _plain(other))
        if not math.isfinite(value):
            return value
        return Linear(exact(value), combine(self.form, self.tape.form(other)), self.tape)

    return add


def _frozen(compute: Callable[..., Any]) -> Callable[..., Any]:
    """What is not linear is worked out on plain values, which must then stay as they are."""

    def method(*numbers: Any) -> Any:
        return compute(*(n.pin() if type(n) is Linear else n for n in numbers))

    return method


class Linear(Traced, Shared):
    __slots__ = ("form", "tape", "value")
    __array_priority__ = 1000

    def __init__(self, value: Number, form: Form, tape: Tape) -> None:
        self.value, self.form, self.tape = value, form, tape

    def pin(self) -> Number:
        """The plain value. From now on the linear program may not change it."""
        self.tape.record(self.form - self.tape.form(self.value), 0)
        return self.value

    __add__ = __radd__ = _sum(operator.add)
    __sub__ = _sum(operator.sub)
    __rsub__ = _sum(lambda a, b: b - a)

    def __mul__(self, other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        factor = other.pin() if type(other) is Linear else other
        return Linear(exact(self.value * factor), self.form * float(factor), self.tape)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        divisor = other.pin() if type(other) is Linear else other
        return Linear(exact(self.value / divisor), self.form / float(divisor), self.tape)

    def __neg__(self) -> "Linear":
        return Linear(-self.value, -self.form, self.tape)

    def __pos__(self) -> "Linear":
        return self

    def __abs__(self) -> "Linear":
        return self if self >= 0 else -self

    def __floor__(self) -> int:
        whole = operator.index(math.floor(self.value))
        self.tape.record(self.form - self.tape.form(whole), int(self.value > whole), tie_may=1)
        self.tape.record(self.tape.form(whole + 1) - self.form, 1)
        return whole

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __floordiv__(self, other: Any) -> Any:
        return math.floor(self / other)

    def __mod__(self, other: Any) -> Any:
        return self - self // other * other

    def __bool__(self) -> bool:
        return bool(self != 0)

    # At a tie, `a < b` stays false if a rises, and `a <= b` stays true if it falls.
    __lt__, __ge__ = _comparison(operator.lt, 1), _comparison(operator.ge, 1)
    __gt__, __le__ = _comparison(operator.gt, -1), _comparison(operator.le, -1)
    __eq__, __ne__ = _comparison(operator.eq, 0), _comparison(operator.ne, 0)

    __float__, __round__ = _frozen(float), _frozen(round)
    __pow__, __rpow__ = _frozen(operator.pow), _frozen(lambda a, b: b**a)
    __rtruediv__, __rfloordiv__ = _frozen(lambda a, b: b / a), _frozen(lambda a, b: b // a)
    __rmod__, __divmod__ = _frozen(lambda a, b: b % a), _frozen(divmod)
    as_integer_ratio = _frozen(lambda a: a.as_integer_ratio())

    def __hash__(self) -> int:
        return hash(self.value)

    def __repr__(self) -> str:
        return str(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec)

    @property
    def numerator(self) -> int:
        return self.pin().numerator

    @property
    def denominator(self) -> int:
        # Alone it is asked for only to see how long a number has grown.
        return self.value.denominator
