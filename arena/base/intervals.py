"""Interval arithmetic over the rationals, for evaluating bounds with logarithms and roots.

Every operation returns an interval that contains the true result, so rounding never decides whether
a bound holds.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2

from arena.base.numbers import ONE, ZERO, Number, exact, harmonic

_PRECISION = 200  # In bits, for irrational functions.
_MAX_BITS = 200_000  # The largest size of a power.


class Undefined(ArithmeticError):
    """The expression has no value for these arguments, like log(0), or is too large to compute."""


class Interval(NamedTuple):
    """An enclosure of a real number. `low` equals `high` if the number is known exactly."""

    low: Number
    high: Number


def point(value: Number) -> Interval:
    """Return the interval that contains only this value."""
    return Interval(value, value)


def add(a: Interval, b: Interval) -> Interval:
    if a.low is a.high and b.low is b.high:
        return point(a.low + b.low)
    return Interval(a.low + b.low, a.high + b.high)


def negate(a: Interval) -> Interval:
    return Interval(-a.high, -a.low)


def subtract(a: Interval, b: Interval) -> Interval:
    return add(a, negate(b))


def multiply(a: Interval, b: Interval) -> Interval:
    if a.low is a.high and b.low is b.high:  # Both come from `point`, which is the usual case.
        return point(a.low * b.low)
    corners = [x * y for x in a for y in b]
    return Interval(min(corners), max(corners))


def divide(a: Interval, b: Interval) -> Interval:
    if b.low <= 0 <= b.high:
        raise Undefined("it divides by zero")
    return multiply(a, Interval(1 / b.high, 1 / b.low))


def _increasing(function: Callable[[Any], Any], a: Interval) -> Interval:
    """Apply an increasing MPFR function, rounding the low end down and the high end up."""
    ends = []
    for end, rounding in zip(a, (gmpy2.RoundDown, gmpy2.RoundUp), strict=True):
        with gmpy2.context(precision=_PRECISION, round=rounding):
            ends.append(exact(function(gmpy2.mpfr(end))))
    return Interval(*ends)


def log2(a: Interval) -> Interval:
    if a.low <= 0:
        raise Undefined("it takes the logarithm of a number that is not positive")
    return _increasing(gmpy2.log2, a)


def ln(a: Interval) -> Interval:
    return multiply(log2(a), _increasing(gmpy2.log, point(Number(2))))


def sqrt(a: Interval) -> Interval:
    if a.low < 0:
        raise Undefined("it takes the root of a negative number")
    return _increasing(gmpy2.sqrt, a)


def power(base: Interval, exponent: Interval) -> Interval:
    """Return `base ** exponent`. The result is exact for an exact base and an integer exponent."""
    if base == point(ZERO) and exponent.low > 0:
        return base
    if exponent.low == exponent.high and exponent.low.denominator == 1:
        times = abs(int(exponent.low))
        bits = max(max(abs(end.numerator), end.denominator).bit_length() for end in base)
        if bits * times > _MAX_BITS:
            raise Undefined("a power is too large")
        extremes = [base.low**times, base.high**times]
        if base.low < 0 < base.high:
            extremes.append(ZERO**times)  # An even power has its minimum inside the interval.
        result = Interval(min(extremes), max(extremes))
        return result if exponent.low >= 0 else divide(point(ONE), result)
    if base.low <= 0:
        raise Undefined("it takes a fractional power of a number that is not positive")
    bits_of_result = multiply(exponent, log2(base))
    if max(map(abs, bits_of_result)) > _MAX_BITS:
        raise Undefined("a power is too large")
    return _increasing(gmpy2.exp2, bits_of_result)


def floor(a: Interval) -> Interval:
    return Interval(Number(math.floor(a.low)), Number(math.floor(a.high)))


def ceil(a: Interval) -> Interval:
    return negate(floor(negate(a)))


def least(first: Interval, *others: Interval) -> Interval:
    return Interval(*(min(ends) for ends in zip(first, *others, strict=True)))


def greatest(first: Interval, *others: Interval) -> Interval:
    return negate(least(negate(first), *map(negate, others)))


def _natural_number(a: Interval, function: str) -> int:
    """Convert the argument of `function` to an integer of at least 0, or raise `Undefined`."""
    if a.low != a.high or a.low.denominator != 1 or a.low < 0:
        raise Undefined(f"{function} needs a whole number that is not negative")
    return int(a.low)


def factorial(a: Interval) -> Interval:
    n = _natural_number(a, "factorial")
    if n > 10_000:
        raise Undefined("a factorial is too large")
    return point(Number(math.factorial(n)))


def harmonic_number(a: Interval) -> Interval:
    """Return H(n) = 1 + 1/2 + ... + 1/n. It is exact up to n = 1000."""
    n = _natural_number(a, "H")
    if n <= 1000:
        return point(harmonic(n))
    # H(n) = digamma(n + 1) + Euler's constant, which increases with n.
    return _increasing(lambda x: gmpy2.digamma(x) + gmpy2.const_euler(), point(Number(n + 1)))
