"""Arithmetic on rational intervals, so that a logarithm or a root never decides by rounding."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2

from arena.base.numbers import ONE, ZERO, Number, exact, harmonic

_PRECISION = 200
_MAX_BITS = 200_000


class Undefined(ArithmeticError):
    """The expression has no value here, like log(0)."""


class Interval(NamedTuple):
    """The true value lies from `low` to `high`. They are equal where it is known exactly."""

    low: Number
    high: Number


def point(value: Number) -> Interval:
    return Interval(value, value)


def add(a: Interval, b: Interval) -> Interval:
    return Interval(a.low + b.low, a.high + b.high)


def negate(a: Interval) -> Interval:
    return Interval(-a.high, -a.low)


def subtract(a: Interval, b: Interval) -> Interval:
    return add(a, negate(b))


def multiply(a: Interval, b: Interval) -> Interval:
    corners = [x * y for x in a for y in b]
    return Interval(min(corners), max(corners))


def divide(a: Interval, b: Interval) -> Interval:
    if b.low <= 0 <= b.high:
        raise Undefined("it divides by zero")
    return multiply(a, Interval(1 / b.high, 1 / b.low))


def _rising(function: Callable[[Any], Any], a: Interval) -> Interval:
    """A rising function of MPFR, rounded outwards."""
    ends = []
    for end, rounding in zip(a, (gmpy2.RoundDown, gmpy2.RoundUp), strict=True):
        with gmpy2.context(precision=_PRECISION, round=rounding):
            ends.append(exact(function(gmpy2.mpfr(end))))
    return Interval(*ends)


def log2(a: Interval) -> Interval:
    if a.low <= 0:
        raise Undefined("it takes the logarithm of a number that is not positive")
    return _rising(gmpy2.log2, a)


def ln(a: Interval) -> Interval:
    return multiply(log2(a), _rising(gmpy2.log, point(Number(2))))


def sqrt(a: Interval) -> Interval:
    if a.low < 0:
        raise Undefined("it takes the root of a negative number")
    return _rising(gmpy2.sqrt, a)


def power(base: Interval, exponent: Interval) -> Interval:
    if base == point(ZERO) and exponent.low > 0:
        return base
    if exponent.low == exponent.high and exponent.low.denominator == 1:
        times = abs(int(exponent.low))
        bits = max(max(abs(end.numerator), end.denominator).bit_length() for end in base)
        if bits * times > _MAX_BITS:
            raise Undefined("a power is too large")
        ends = [end**times for end in (*base, *[ZERO] * (base.low < 0 < base.high))]
        whole = Interval(min(ends), max(ends))
        return whole if exponent.low >= 0 else divide(point(ONE), whole)
    if base.low <= 0:
        raise Undefined("it takes a fractional power of a number that is not positive")
    bits_of_result = multiply(exponent, log2(base))
    if max(map(abs, bits_of_result)) > _MAX_BITS:
        raise Undefined("a power is too large")
    return _rising(gmpy2.exp2, bits_of_result)


def floor(a: Interval) -> Interval:
    return Interval(Number(math.floor(a.low)), Number(math.floor(a.high)))


def ceil(a: Interval) -> Interval:
    return negate(floor(negate(a)))


def least(first: Interval, *others: Interval) -> Interval:
    return Interval(*(min(ends) for ends in zip(first, *others, strict=True)))


def greatest(first: Interval, *others: Interval) -> Interval:
    return negate(least(negate(first), *map(negate, others)))


def _count(a: Interval, function: str) -> int:
    if a.low != a.high or a.low.denominator != 1 or a.low < 0:
        raise Undefined(f"{function} needs a whole number that is not negative")
    return int(a.low)


def factorial(a: Interval) -> Interval:
    n = _count(a, "factorial")
    if n > 10_000:
        raise Undefined("a factorial is too large")
    return point(Number(math.factorial(n)))


def harmonic_number(a: Interval) -> Interval:
    n = _count(a, "H")
    if n <= 1000:
        return point(harmonic(n))
    # H(n) = digamma(n + 1) + Euler's constant, and both parts rise with n.
    return _rising(lambda x: gmpy2.digamma(x) + gmpy2.const_euler(), point(Number(n + 1)))
