"""Tracing a run with numbers that know their own linear form, as in concolic execution.

Each time and distance of an instance becomes a variable. A `Linear` number holds an exact value,
and also the linear form that expresses that value in the variables. Every comparison records a
linear constraint on a `Tape`. Any values of the variables that satisfy all the constraints lead the
algorithm to the same decisions.

The value is exact, so the run takes the same course as with plain numbers. The form is in floats,
because it only guides a linear program.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import Number, Traced, exact
from arena.base.states import Shared

# A linear form: a coefficient for each variable, followed by the constant term.
Form = NDArray[np.float64]

MAX_COMPARISONS = 60_000


class TooManyComparisons(BaseException):
    """Aborts a traced run that has too many constraints to be worth a linear program.

    It is not an `Exception`, so that the algorithm does not catch it.
    """


class Tape:
    """The variables of a traced run, and the linear constraints that its comparisons imply.

    Attributes:
        variables: A `Linear` number for each of the initial values.
        one: The form of the constant 1.
        positive: Forms that must stay above 0. A comparison of unequal values is recorded here even
            if a tie would give the same outcome, so that rounding cannot flip it.
        at_least_zero: Forms that must stay at or above 0.
        start_of_run: The lengths of those two lists when the algorithm started.
    """

    def __init__(self, values: Sequence[Number]) -> None:
        identity = np.eye(len(values) + 1)
        units, self.one = identity[:-1], identity[-1]
        self.variables = [Linear(v, form, self) for v, form in zip(values, units, strict=True)]
        self.positive: list[Form] = []
        self.at_least_zero: list[Form] = []
        self.start_of_run = 0, 0

    def form(self, number: Any) -> Form:
        """Return the linear form of a number. That of a plain number is a constant."""
        return number.form if type(number) is Linear else self.one * float(number)

    def record(self, difference: Form, sign: int, *, tie_direction: int = 0) -> None:
        """Record that `difference` must keep its current `sign`, which is 1, 0 or -1.

        A difference of 0 must stay 0, except that it may become positive if `tie_direction` is 1,
        and negative if that is -1.
        """
        if sign:
            self.positive.append(difference if sign > 0 else -difference)
        else:
            if tie_direction >= 0:
                self.at_least_zero.append(difference)
            if tie_direction <= 0:
                self.at_least_zero.append(-difference)
        if len(self.positive) + len(self.at_least_zero) > MAX_COMPARISONS:
            raise TooManyComparisons


def _is_number(value: Any) -> bool:
    return (
        type(value) is Linear or hasattr(value, "as_integer_ratio") or hasattr(value, "__index__")
    )


def _plain(number: Any) -> Any:
    return number.value if type(number) is Linear else number


def _comparison(
    test: Callable[[Any, Any], bool], tie_direction: int
) -> Callable[["Linear", Any], Any]:
    """Build a comparison method of `Linear`, which records its outcome on the tape."""

    def compare(self: "Linear", other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        theirs = _plain(other)
        if other is not self and not (type(theirs) is float and not math.isfinite(theirs)):
            if self.value > theirs:
                sign = 1
            elif self.value < theirs:
                sign = -1
            else:
                sign = 0
            self.tape.record(self.form - self.tape.form(other), sign, tie_direction=tie_direction)
        return test(self.value, theirs)

    return compare


def _additive(combine: Callable[[Any, Any], Any]) -> Callable[["Linear", Any], Any]:
    """Build an addition or subtraction method of `Linear`, which combines values and forms."""

    def add(self: "Linear", other: Any) -> Any:
        if not _is_number(other):
            return NotImplemented
        value = combine(self.value, _plain(other))
        if not math.isfinite(value):
            return value
        return Linear(exact(value), combine(self.form, self.tape.form(other)), self.tape)

    return add


def _nonlinear(compute: Callable[..., Any]) -> Callable[..., Any]:
    """Build a method of `Linear` for a nonlinear operation. It pins its operands."""

    def method(*numbers: Any) -> Any:
        return compute(*(n.pin() if type(n) is Linear else n for n in numbers))

    return method


class Linear(Traced, Shared):
    """An exact number, together with its linear form in the variables of a tape.

    Sums, and products with constants, keep track of the form. A nonlinear operation pins an
    operand, which means that it constrains the operand to keep its current value.
    """

    __slots__ = ("form", "tape", "value")
    __array_priority__ = 1000  # Makes NumPy scalars defer to the reflected operators below.

    def __init__(self, value: Number, form: Form, tape: Tape) -> None:
        self.value, self.form, self.tape = value, form, tape

    def pin(self) -> Number:
        """Constrain this number to keep its current value, and return that as a plain number."""
        self.tape.record(self.form - self.tape.form(self.value), 0)
        return self.value

    __add__ = __radd__ = _additive(operator.add)
    __sub__ = _additive(operator.sub)
    __rsub__ = _additive(lambda a, b: b - a)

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
        # The floor stays the same while whole <= self < whole + 1.
        sign = 1 if self.value > whole else 0
        self.tape.record(self.form - self.tape.form(whole), sign, tie_direction=1)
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

    __float__, __round__ = _nonlinear(float), _nonlinear(round)
    __pow__, __rpow__ = _nonlinear(operator.pow), _nonlinear(lambda a, b: b**a)
    __rtruediv__, __rfloordiv__ = _nonlinear(lambda a, b: b / a), _nonlinear(lambda a, b: b // a)
    __rmod__, __divmod__ = _nonlinear(lambda a, b: b % a), _nonlinear(divmod)
    as_integer_ratio = _nonlinear(lambda a: a.as_integer_ratio())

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
        # Not pinned: code that reads the denominator alone only checks how long a number has grown.
        return self.value.denominator
