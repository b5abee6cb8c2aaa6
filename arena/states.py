"""Copying and comparing the state of an algorithm written in plain Python."""

import copy
import enum
import types
from collections import deque
from typing import Any, Self, TypeVar

from arena.numbers import Number

T = TypeVar("T")

_ATOMS = frozenset({int, str, bool, float, bytes, range, type(None), Number})
_CODE = (type, enum.Enum, types.FunctionType, types.ModuleType)


class Shared:
    """Base of the objects that never change, so that the clones of a game can share them."""

    __slots__ = ()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self


def shallow(original: T) -> T:
    """`copy.copy` for a plain object, several times faster."""
    twin = object.__new__(type(original))
    twin.__dict__.update(original.__dict__)
    return twin


def duplicate(original: T, memo: dict[int, Any]) -> T:
    """`copy.deepcopy`, with a short cut for the plain objects that most algorithms are."""
    if hasattr(original, "__deepcopy__") or hasattr(original, "__slots__"):
        return copy.deepcopy(original, memo)
    twin = memo[id(original)] = shallow(original)
    for name, value in original.__dict__.items():
        if type(value) not in _ATOMS:
            twin.__dict__[name] = copy.deepcopy(value, memo)
    return twin


def freeze(value: Any, seen: dict[int, tuple[int, Any]]) -> Any:
    """A hashable picture of `value`. Equal pictures behave alike from here on.

    `seen` numbers the mutable objects met so far, so that cycles end and aliases count.
    """
    kind = type(value)
    if kind in _ATOMS or isinstance(value, (Shared, *_CODE)):
        return value
    if isinstance(value, tuple):
        return (kind, *[v if type(v) in _ATOMS else freeze(v, seen) for v in value])
    if kind is frozenset:
        return frozenset(freeze(item, seen) for item in value)
    if id(value) in seen:
        return ("again", seen[id(value)][0])
    # Holding the object keeps its id from being reused by a temporary one.
    seen[id(value)] = (len(seen), value)
    if kind is list:
        return (kind, *[v if type(v) in _ATOMS else freeze(v, seen) for v in value])
    if kind is set:
        return frozenset(freeze(item, seen) for item in value)
    if kind is dict:
        return (kind, freeze(tuple(value.items()), seen))
    if kind is deque:
        return (kind, value.maxlen, freeze(tuple(value), seen))
    if hasattr(value, "_frozen"):
        return (kind, value._frozen(seen))
    # Whatever pickle would save of any other object is its state.
    parts = value.__reduce_ex__(4)
    if isinstance(parts, str):
        return parts
    return freeze((*parts[:3], *(tuple(part or ()) for part in parts[3:5])), seen)
