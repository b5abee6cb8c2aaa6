"""Copying and comparing the state of an algorithm written in plain Python.

`duplicate` copies a state, so that several futures of a run can be explored. `freeze` makes a
hashable snapshot, so that equal states can be merged.

`copy.deepcopy` is not enough: it shares closures and bound built-in methods, so a copy that holds
`lambda page: self.uses[page]` would go on reading the original.
"""

import copy
import enum
import random
from collections import OrderedDict
from contextlib import suppress
from itertools import chain
from types import CellType, FunctionType, ModuleType
from typing import Any, Self, TypeVar

from arena.base.numbers import Number

T = TypeVar("T")

# An exact number times a float is an mpfr, and its floor an mpz.
_OTHER_NUMBERS = (type(Number(1) * 0.5), type(Number(1) // 1))
_IMMUTABLE_TYPES = frozenset(
    {int, str, bool, float, bytes, range, type(None), Number, *_OTHER_NUMBERS}
)


class Shared:
    """Base class of immutable objects. The clones of a game share them rather than copy them."""

    __slots__ = ()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self


_SHARED_TYPES = (Shared, type, enum.Enum, ModuleType)


def shallow(original: T) -> T:
    """Return a shallow copy of a plain object, several times faster than `copy.copy`."""
    clone = object.__new__(type(original))
    clone.__dict__.update(original.__dict__)
    return clone


def duplicate(value: Any, memo: dict[int, Any]) -> Any:
    """Return a deep copy. `memo` maps the id of each object copied so far to its copy."""
    kind = type(value)
    if kind in _IMMUTABLE_TYPES or isinstance(value, _SHARED_TYPES):
        return value
    if id(value) in memo:
        return memo[id(value)]
    if hasattr(value, "__deepcopy__"):
        return copy.deepcopy(value, memo)
    # Holding the object keeps its id from being reused by a temporary one.
    memo[-id(value)] = value
    clone: Any
    if kind is tuple or kind is set or kind is frozenset:
        clone = kind([v if type(v) in _IMMUTABLE_TYPES else duplicate(v, memo) for v in value])
    elif kind is list:
        clone = memo[id(value)] = []
        clone += [v if type(v) in _IMMUTABLE_TYPES else duplicate(v, memo) for v in value]
    elif kind is dict or kind is OrderedDict:
        clone = memo[id(value)] = kind()
        if _is_flat(value):
            clone.update(value)
        else:
            clone.update([(duplicate(key, memo), duplicate(v, memo)) for key, v in value.items()])
    elif kind is CellType:
        clone = memo[id(value)] = CellType()
        with suppress(ValueError):  # The cell may be empty.
            clone.cell_contents = duplicate(value.cell_contents, memo)
    elif kind is FunctionType:
        clone = _duplicate_function(value, memo)
    else:
        clone = _duplicate_object(value, memo)
    return memo.setdefault(id(value), clone)


def _is_flat(mapping: dict[Any, Any]) -> bool:
    """Whether all keys and values are immutable, so that none needs to be visited."""
    return _IMMUTABLE_TYPES.issuperset(map(type, chain(mapping, mapping.values())))


def _duplicate_function(value: FunctionType, memo: dict[int, Any]) -> FunctionType:
    """Copy a function with its closure and default arguments. One that has neither is shared."""
    if not (value.__closure__ or value.__defaults__ or value.__kwdefaults__):
        return value
    cells, defaults = duplicate((value.__closure__, value.__defaults__), memo)
    clone = FunctionType(value.__code__, value.__globals__, value.__name__, defaults, cells)
    clone.__kwdefaults__ = duplicate(value.__kwdefaults__, memo)
    return clone


def _pickle_parts(value: Any) -> tuple[Any, ...] | None:
    """Return what pickle would save: constructor, arguments, state, list items and dict items.

    The result is None for an object that is pickled by its global name, and for the generator
    behind the functions of `random`, which is no part of a run's state.
    """
    if value is random._inst:
        return None
    parts = value.__reduce_ex__(4)
    if isinstance(parts, str):
        return None
    # The last three parts are optional.
    constructor, arguments, state, items, pairs = (*parts, None, None, None)[:5]
    return constructor, arguments, state, tuple(items or ()), tuple(pairs or ())


def _duplicate_object(value: Any, memo: dict[int, Any]) -> Any:
    """Copy an arbitrary object by the pickle protocol."""
    parts = _pickle_parts(value)
    if parts is None:
        return value
    constructor, arguments = parts[:2]
    clone = memo[id(value)] = constructor(*duplicate(arguments, memo))
    state, items, pairs = duplicate(parts[2:], memo)
    if state is not None and hasattr(clone, "__setstate__"):
        clone.__setstate__(state)
    elif state is not None:
        # The state of an object with slots is a pair: its `__dict__` and its slots.
        groups = state if isinstance(state, tuple) else (state,)
        for attributes in groups:
            for name, attribute in (attributes or {}).items():
                object.__setattr__(clone, name, attribute)
    for item in items:
        clone.append(item)
    for key, item in pairs:
        clone[key] = item
    return clone


def freeze(value: Any, seen: dict[int, tuple[int, Any]]) -> Any:
    """Return a hashable snapshot of `value`. Values with equal snapshots behave alike in future.

    `seen` numbers the mutable objects met so far. A second reference to an object is recorded by
    its number, which ends cycles and tells one shared object from two equal ones. A class can
    supply its own snapshot with a method `_frozen(seen)`.
    """
    kind = type(value)
    if kind in _IMMUTABLE_TYPES or isinstance(value, _SHARED_TYPES):
        return value
    if isinstance(value, tuple):
        return (kind, *[v if type(v) in _IMMUTABLE_TYPES else freeze(v, seen) for v in value])
    if kind is frozenset:
        return frozenset([freeze(item, seen) for item in value])
    if id(value) in seen:
        return ("again", seen[id(value)][0])
    seen[id(value)] = (len(seen), value)
    if kind is list:
        return (kind, *[v if type(v) in _IMMUTABLE_TYPES else freeze(v, seen) for v in value])
    if kind is set:
        return frozenset([freeze(item, seen) for item in value])
    if kind is dict or kind is OrderedDict:
        if _is_flat(value):
            return (kind, *value.items())
        return (kind, *[(freeze(key, seen), freeze(v, seen)) for key, v in value.items()])
    if kind is CellType:
        return freeze(value.cell_contents, seen) if value != CellType() else kind
    if kind is FunctionType:
        held = value.__closure__, value.__defaults__, value.__kwdefaults__
        return value.__code__, freeze(held, seen)
    if hasattr(value, "_frozen"):
        return (kind, value._frozen(seen))
    parts = _pickle_parts(value)
    return value if parts is None else (parts[0], freeze(parts[1:], seen))
