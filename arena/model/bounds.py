"""Parsing and evaluating bounds such as "k*OPT + k".

A bound is an arithmetic expression over OPT and the sizes of an instance. It is parsed with
Python's grammar, but never executed as code.
"""

import ast
import warnings
from collections.abc import Callable
from functools import lru_cache

from arena.base import intervals
from arena.base.errors import InputError, quote, unknown
from arena.base.intervals import Interval, point
from arena.base.numbers import Number, exact
from arena.model.instance import Instance
from arena.model.problem import Problem

MAX_LENGTH = 400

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
Formula = Callable[[Callable[[str], Number]], Interval]


class Bound:
    """An upper bound on an algorithm's cost, as a formula for the instances of one problem."""

    def __init__(self, source: str, problem: Problem) -> None:
        self.source = source
        self._names = problem.bound_names
        try:
            self._formula = self._parse(source)
        except InputError as error:
            raise InputError(f"bound {quote(source)}: {error}") from None

    def limit(self, instance: Instance, opt: Number | None) -> Number:
        """Evaluate the bound, rounding up if it is irrational. It may raise `Undefined`."""

        def value(name: str) -> Number:
            return opt if name == "OPT" and opt is not None else instance.size(name)

        return self._formula(value).high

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
                return lambda value: point(value(name))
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
        return lambda value: function(*[part(value) for part in parts])
