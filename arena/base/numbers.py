"""Exact rational numbers: parsing, converting and printing them.

>>> print(Number(1, 3) + Number(1, 6))
1/2
"""

import math
import operator
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

import gmpy2

from arena.base.errors import InputError, quote

if TYPE_CHECKING:
    # gmpy2 ships no types, and its mpq has the interface of Fraction.
    from fractions import Fraction as _Rational
else:
    _Rational = gmpy2.mpq

Number = _Rational
"""The exact rational type of every cost, time and distance.

It is `gmpy2.mpq`, which works like `fractions.Fraction` and is faster. Arithmetic with integers
and other `Number`s stays exact, while arithmetic with a float is rounded. Use `exact` to
convert other values.

Examples:
    >>> print(Number(1, 3) + Number(1, 6))
    1/2
"""

__all__ = [
    "ONE",
    "ZERO",
    "Mapper",
    "Number",
    "Traced",
    "exact",
    "harmonic",
    "pretty",
    "ratio",
    "scaled",
    "text",
]

# A function that is applied to every number of an instance, a setting or a metric.
Mapper = Callable[[Number], Number]

ZERO = Number(0)
ONE = Number(1)

MAX_DIGITS = 1_000_000
MAX_EXPONENT = 9999

_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]{1,20}))?")


class Traced:
    """Base class of the numbers that the search substitutes for plain ones to observe a run.

    A traced number behaves like its `value`, and also records how the run computes with it.
    """

    __slots__ = ()
    value: Number


def exact(value: Any) -> Number:
    """Convert a value to an exact rational number.

    Args:
        value: An integer, a fraction, a decimal, a float, or a string such as `"7/2"`, `"0.1"` or
            `"1e-3"`. A float keeps its exact binary value, so write `"0.1"` to get one tenth.

    Returns:
        The same value as a `Number`.

    Raises:
        InputError: If the value is not a finite number, is a boolean, or is a string with more
            than a million characters or an exponent beyond 9999.

    Examples:
        >>> import arena
        >>> print(arena.exact("0.1"), arena.exact(0.5), arena.exact("6/4"))
        1/10 1/2 3/2
        >>> arena.exact(0.1) == arena.exact("0.1")
        False
    """
    if type(value) is Number:
        return value
    if isinstance(value, Traced):
        return cast(Number, value)
    if isinstance(value, str):
        return _parse(value.strip())
    if not isinstance(value, bool):
        if hasattr(value, "__index__"):
            return Number(operator.index(value))
        if hasattr(value, "as_integer_ratio"):
            try:
                return Number(*value.as_integer_ratio())
            except (OverflowError, ValueError):
                raise InputError(f"{quote(value)} is not a finite number") from None
    raise InputError(f"{quote(value)} is not a number")


@lru_cache(maxsize=64)  # An algorithm parses its parameters anew for each run.
def _parse(source: str) -> Number:
    if len(source) > MAX_DIGITS:
        raise InputError(f"a number may have at most {MAX_DIGITS:,} digits")
    if found := _FRACTION.fullmatch(source):
        if not found[2].strip("0"):
            raise InputError(f"{quote(source)} divides by zero")
        return Number(gmpy2.mpz(found[1], 10), gmpy2.mpz(found[2], 10))
    if found := _DECIMAL.fullmatch(source):
        sign, whole, places, exponent = found.groups()
        if abs(int(exponent or 0)) > MAX_EXPONENT:
            raise InputError(f"the exponent of {quote(source)} is beyond {MAX_EXPONENT}")
        digits = Number(gmpy2.mpz(sign + whole + places, 10))
        return digits * Number(10) ** (int(exponent or 0) - len(places))
    raise InputError(f'{quote(source)} is not a number; write it like 3, 0.25 or "7/2"')


def text(value: Number | float | None) -> str | None:
    """Format a number for files and JSON output: "3", "7/2" or "inf". None stays None."""
    return None if value is None else str(value)


def pretty(value: Number | float, *, decimal: bool = True, longest: int = 24) -> str:
    """Format a number for reading: exactly and, with `decimal`, also rounded to six digits.

    A number with more than `longest` characters is only shown rounded, after a "~".

    >>> pretty(exact("341/30"))
    '341/30 (11.3667)'
    """
    whole = str(value)
    if "/" not in whole and len(whole) <= longest:
        return whole
    rounded = format(gmpy2.mpfr(value), ".6g").removesuffix(".0")
    if len(whole) > longest:
        return f"~{rounded}"
    return f"{whole} ({rounded})" if decimal else whole


def ratio(cost: Number, optimum: Number) -> Number | float:
    """Return `cost / optimum`, where 0/0 is 1 and any other cost over 0 is infinite."""
    if optimum == 0:
        return ONE if cost == 0 else math.inf
    return cost / optimum


def floor_log(value: Number) -> int:
    """The largest i with 2^i <= value, which must be above 0.

    >>> floor_log(exact("1/3")), ceil_log(exact("1/3")), ceil_log(exact(8))
    (-2, -1, 3)
    """
    # Reading the numerator of a traced number would force the search to keep it constant. So the
    # plain value gives a guess, and comparisons, which leave it free within a range, confirm it.
    plain = value.value if isinstance(value, Traced) else value
    guess = plain.numerator.bit_length() - plain.denominator.bit_length()
    return next(i for i in (guess + 1, guess, guess - 1) if value >= Number(2) ** i)


def ceil_log(value: Number) -> int:
    """The least i with value <= 2^i."""
    below = floor_log(value)
    return below + 1 if value > Number(2) ** below else below


def power_below(value: Number) -> Number:
    """Round down to a power of two. 0 stays 0."""
    return Number(2) ** floor_log(value) if value else ZERO


def harmonic(n: int) -> Number:
    """1 + 1/2 + ... + 1/n."""
    return sum((Number(1, i) for i in range(1, n + 1)), ZERO)


def scaled(values: Iterable[Number]) -> list[int]:
    """Multiply the values by their least common denominator, for solvers that need integers."""
    values = list(values)
    scale = math.lcm(*{value.denominator for value in values})
    return [int((value * scale).numerator) for value in values]


def lowest_terms(values: Iterable[Number]) -> list[Number]:
    """Scale the values to the smallest integers that have the same proportions."""
    whole = scaled(values)
    return [Number(value, math.gcd(*whole) or 1) for value in whole]


def approximate(value: Number | float) -> float:
    """Convert to a float, clamped to 1e300 in size. It is for heuristics, never for a verdict."""
    try:
        return min(max(float(value), -1e300), 1e300)
    except OverflowError:
        return 1e300 if value > 0 else -1e300


def numbers_in(map_numbers: Callable[[Mapper], object]) -> list[Number]:
    """List the numbers that an object's `map_numbers` method changes, in its order."""
    found: list[Number] = []

    def note(number: Number) -> Number:
        found.append(number)
        return number

    map_numbers(note)
    return found
