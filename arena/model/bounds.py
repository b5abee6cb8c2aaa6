"""Parsing and evaluating bounds such as "k*OPT + k".

A bound is an arithmetic expression over OPT and the sizes of an instance. It is parsed with
Python's grammar, but never executed as code.
"""

import ast
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from arena.base import intervals
from arena.base.errors import InputError, quote, unknown
from arena.base.intervals import Interval, Undefined, point
from arena.base.numbers import ONE, ZERO, Number, exact, pretty
from arena.model.instance import Instance
from arena.model.problem import Problem

MAX_LENGTH = 400
# The chance, for one instance, that a bound is wrongly refuted by sampled runs.
RISK = Number(1, 10**6)
_MAX_PIECES = 2000

_OPERATORS: dict[type, Callable[[Interval, Interval], Interval]] = {
    ast.Add: intervals.add,
    ast.Sub: intervals.subtract,
    ast.Mult: intervals.multiply,
    ast.Div: intervals.divide,
    ast.Pow: intervals.power,
}
_FUNCTIONS: dict[str, Callable[..., Interval]] = {
    "log": intervals.log2,
    "log2": intervals.log2,
    "ln": intervals.ln,
    "sqrt": intervals.sqrt,
    "H": intervals.harmonic_number,
    "factorial": intervals.factorial,
    "floor": intervals.floor,
    "ceil": intervals.ceil,
    "min": intervals.least,
    "max": intervals.greatest,
}

# A parsed expression. It takes a function that looks up the value of a name.
Formula = Callable[[Callable[[str], Interval]], Interval]


class Bound:
    """An upper bound on an algorithm's cost, as a formula for the instances of one problem."""

    def __init__(self, source: str, problem: Problem) -> None:
        self.source = source
        self._names = problem.bound_names
        try:
            self._formula = self._parse(source)
        except InputError as error:
            raise InputError(f"bound {quote(source)}: {error}") from None
        except Undefined as cause:
            raise InputError(f"bound {quote(source)} has no value: {cause}") from None

    def limit(self, instance: Instance, opt: Number | None) -> Number:
        """Evaluate the bound, rounding up if it is irrational. It may raise `Undefined`."""
        return self._highest(instance, None if opt is None else point(opt))

    def _highest(self, instance: Instance, opt: Interval | None) -> Number:
        def value(name: str) -> Interval:
            return opt if name == "OPT" and opt is not None else point(instance.size(name))

        return self._formula(value).high

    def falls(self, instance: Instance, opt: Number | None, cost: Number) -> bool:
        """Whether the bound may be higher for a smaller OPT, given that `cost` exceeds it at `opt`.

        An offline solution only shows that OPT is at most its cost. So it refutes a bound only if
        `cost` exceeds the bound for every smaller OPT too. Bisection proves that, piece by piece.
        """
        if not opt:
            return False

        def at(low: Number, high: Number) -> Number | None:
            with suppress(Undefined):
                return self._highest(instance, Interval(low, high))
            return None

        limit = self.limit(instance, opt)
        smaller = (at(opt * i / 8, opt * i / 8) for i in range(1, 8))
        if any(value > limit for value in smaller if value is not None):
            return True
        pieces = [(ZERO, opt)]
        for _ in range(_MAX_PIECES):
            if not pieces:
                return False
            low, high = pieces.pop()
            highest, middle = at(low, high), (low + high) / 2
            if highest is None:
                # Where the bound has no value it claims nothing.
                has_no_value = all(at(x, x) is None for x in (low, middle, high))
                if has_no_value or high - low < opt / 2**64:
                    continue
            elif highest < cost:
                continue
            pieces += [(low, middle), (middle, high)]
        return True

    def describe_excess(self, cost: Number, limit: Number, runs: int | None = None) -> str:
        """Say that a cost exceeds the bound. With `runs`, it is a confidence bound from so many."""
        if runs is None:
            return f"ALG = {pretty(cost)} exceeds {self.source} = {pretty(limit)}"
        return (
            f"ALG is at least {float(cost):.6g}, above {self.source} = {pretty(limit)}, by "
            f"{runs} fresh runs; the chance of an error is at most {RISK}"
        )

    def _parse(self, source: str) -> Formula:
        if len(source) > MAX_LENGTH:
            raise InputError(f"it is longer than {MAX_LENGTH} characters")
        self._text = " ".join(source.replace("^", "**").split())
        try:
            if "#" in source:
                raise SyntaxError  # Python would silently drop the rest as a comment.
            with warnings.catch_warnings(action="ignore"):
                return self._build(ast.parse(self._text, mode="eval").body)
        except InputError:
            raise
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError('expected arithmetic such as "2*H(k)*OPT + 1"') from None

    def _build(self, node: ast.expr) -> Formula:
        """Translate a syntax tree into a formula, or raise `InputError` if it is not arithmetic."""
        match node:
            case ast.Constant(value=int() | float()):
                constant = point(exact(ast.get_source_segment(self._text, node)))
                return lambda value: constant
            case ast.Name(id=written):
                name = "OPT" if written.upper() == "OPT" else written
                if name not in self._names:
                    raise InputError(unknown("name", name, self._names))
                return lambda value: value(name)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self._build(operand)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return self._apply(intervals.negate, [operand])
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return self._apply(_OPERATORS[type(op)], [left, right])
            case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
                if function not in _FUNCTIONS:
                    raise InputError(unknown("function", function, _FUNCTIONS))
                if function in ("min", "max"):
                    if len(arguments) < 2:
                        raise InputError(f"{function} takes two or more arguments")
                elif len(arguments) != 1:
                    raise InputError(f"{function} takes one argument")
                # Functions are slow, and a search evaluates them on the same few sizes.
                return self._apply(lru_cache(maxsize=256)(_FUNCTIONS[function]), arguments)
            case ast.Compare():
                raise InputError('give the right side alone, such as "3*OPT"')
        raise InputError(f"{quote(ast.get_source_segment(self._text, node))} is not arithmetic")

    def _apply(self, function: Callable[..., Interval], arguments: list[ast.expr]) -> Formula:
        parts = [self._build(argument) for argument in arguments]
        if not any(map(_has_variable, arguments)):
            # A part without names has one value. If it has none, neither has the bound anywhere.
            constant = function(*[part(_no_names) for part in parts])
            return lambda value: constant
        if function is intervals.divide and not _has_variable(arguments[1]):
            function(point(ONE), parts[1](_no_names))
        return lambda value: function(*[part(value) for part in parts])


def _has_variable(node: ast.expr) -> bool:
    functions = [each.func for each in ast.walk(node) if isinstance(each, ast.Call)]
    return any(isinstance(each, ast.Name) and each not in functions for each in ast.walk(node))


def _no_names(name: str) -> Interval:
    raise AssertionError(f"a constant cannot depend on {name}")
