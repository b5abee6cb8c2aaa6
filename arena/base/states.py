"""Copying and comparing the state of an algorithm written in plain Python.

`copy.deepcopy` will not do: it shares closures and bound built-in methods, so a copy that holds
`lambda page: self.uses[page]` would go on reading the original.
"""

import copy
import enum
from collections import OrderedDict
from contextlib import suppress
from types import CellType, FunctionType, ModuleType
from typing import Any, Self, TypeVar

from arena.base.numbers import Number

T = TypeVar("T")

# An exact number times a float is an mpfr, and its floor an mpz.
_OTHER_NUMBERS = (type(Number(1) * 0.5), type(Number(1) // 1))
_ATOMS = frozenset({int, str, bool, float, bytes, range, type(None), Number, *_OTHER_NUMBERS})


class Shared:
    """Base of the objects that never change, so that the clones of a game can share them."""

    __slots__ = ()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self


_FIXED = (Shared, type, enum.Enum, ModuleType)


def shallow(original: T) -> T:
    """`copy.copy` for a plain object, several times faster."""
    twin = object.__new__(type(original))
    twin.__dict__.update(original.__dict__)
    return twin


def duplicate(value: Any, memo: dict[int, Any]) -> Any:
    """An independent copy. `memo` maps the id of each object copied so far to its copy."""
    kind = type(value)
    if kind in _ATOMS or isinstance(value, _FIXED):
        return value
    if id(value) in memo:
        return memo[id(value)]
    if hasattr(value, "__deepcopy__"):
        return copy.deepcopy(value, memo)
    # Holding the object keeps its id from being reused by a temporary one.
    memo[-id(value)] = value
    twin: Any
    if kind is tuple or kind is set or kind is frozenset:
        twin = kind([v if type(v) in _ATOMS else duplicate(v, memo) for v in value])
    elif kind is list:
        twin = memo[id(value)] = []
        twin += [v if type(v) in _ATOMS else duplicate(v, memo) for v in value]
    elif kind is dict or kind is OrderedDict:
        twin = memo[id(value)] = kind()
        twin.update([(duplicate(key, memo), duplicate(v, memo)) for key, v in value.items()])
    elif kind is CellType:
        twin = memo[id(value)] = CellType()
        with suppress(ValueError):  # The cell may be empty.
            twin.cell_contents = duplicate(value.cell_contents, memo)
    elif kind is FunctionType:
        twin = _function(value, memo)
    else:
        twin = _rebuilt(value, memo)
    return memo.setdefault(id(value), twin)


def _function(value: FunctionType, memo: dict[int, Any]) -> FunctionType:
    if not (value.__closure__ or value.__defaults__ or value.__kwdefaults__):
        return value
    cells, defaults = duplicate((value.__closure__, value.__defaults__), memo)
    twin = FunctionType(value.__code__, value.__globals__, value.__name__, defaults, cells)
    twin.__kwdefaults__ = duplicate(value.__kwdefaults__, memo)
    return twin


def _parts(value: Any) -> tuple[Any, ...] | None:
    """What pickle would save: maker, arguments, state, items, pairs. None for a global name."""
    parts = value.__reduce_ex__(4)
    if isinstance(parts, str):
        return None
    maker, arguments, state, items, pairs = (*parts, None, None, None)[:5]
    return maker, arguments, state, tuple(items or ()), tuple(pairs or ())


def _rebuilt(value: Any, memo: dict[int, Any]) -> Any:
    if (parts := _parts(value)) is None:
        return value
    twin = memo[id(value)] = parts[0](*duplicate(parts[1], memo))
    state, items, pairs = duplicate(parts[2:], memo)
    if state is not None and hasattr(twin, "__setstate__"):
        twin.__setstate__(state)
    elif state is not None:
        for attributes in state if isinstance(state, tuple) else (state,):
            for name, attribute in (attributes or {}).items():
                object.__setattr__(twin, name, attribute)
    for item in items:
        twin.append(item)
    for key, item in pairs:
        twin[key] = item
    return twin


def freeze(value: Any, seen: dict[int, tuple[int, Any]]) -> Any:
    """A hashable picture of `value`. Equal pictures behave alike from here on.

    `seen` numbers the mutable objects met so far, so that cycles end and aliases count.
    """
    kind = type(value)
    if kind in _ATOMS or isinstance(value, _FIXED):
        return value
    if isinstance(value, tuple):
        return (kind, *[v if type(v) in _ATOMS else freeze(v, seen) for v in value])
    if kind is frozenset:
        return frozenset([freeze(item, seen) for item in value])
    if id(value) in seen:
        return ("again", seen[id(value)][0])
    seen[id(value)] = (len(seen), value)
    if kind is list:
        return (kind, *[v if type(v) in _ATOMS else freeze(v, seen) for v in value])
    if kind is set:
        return frozenset([freeze(item, seen) for item in value])
    if kind is dict or kind is OrderedDict:
        return (kind, *[(freeze(key, seen), freeze(v, seen)) for key, v in value.items()])
    if kind is CellType:
        return freeze(value.cell_contents, seen) if value != CellType() else kind
    if kind is FunctionType:
        held = value.__closure__, value.__defaults__, value.__kwdefaults__
        return value.__code__, freeze(held, seen)
    if hasattr(value, "_frozen"):
        return (kind, value._frozen(seen))
    parts = _parts(value)
    return value if parts is None else (parts[0], freeze(parts[1:], seen))
