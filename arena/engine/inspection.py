"""What an algorithm's code refers to outside its own attributes, found without running it."""

import dis
import random
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache, partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from arena.base.origins import origin_of, origin_of_module

# Of the methods of `random`'s own generator, only these bypass the hooks of `surroundings`.
_UNHOOKED = {"random", "getrandbits", "gauss", "seed", "setstate"}
_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)
_CLOCKS = (time.time, time.monotonic, time.perf_counter, time.time_ns, time.monotonic_ns)
_CLOCK_NAMES = {"datetime", "process_time", "TTLCache", "TLRUCache"}
_SET_NAMES = {"set", "frozenset", "hash", "keys", "BUILD_SET"}
_TEXT_NAMES = {"str", "repr", "format", "chr", "bytes", "FORMAT_VALUE", "FORMAT_SIMPLE"}
_FLOAT_NAMES = {"float", "math", "np", "numpy", "statistics", "time"}
_MAX_VISITED = 5000


@dataclass
class Inspection:
    """The findings about one class, and the user's functions and classes that it refers to.

    Attributes:
        names: The global names, attributes and bytecode instructions that the code uses.
        constants: The types of its constants.
        generators: The random generators that outlive a run, such as one at module level.
        containers: The lists, dicts and sets that outlive a run, by name.
        clocks: The names under which it holds a real clock.
    """

    names: set[str] = field(default_factory=set)
    constants: set[type] = field(default_factory=set)
    generators: list[Any] = field(default_factory=list)
    containers: dict[str, Any] = field(default_factory=dict)
    clocks: set[str] = field(default_factory=set)

    @property
    def may_hash_text(self) -> bool:
        """Whether it may keep text in a set, whose order then depends on the hash seed."""
        has_text = self.names & _TEXT_NAMES or self.constants & {str, bytes, Enum}
        return bool(has_text and (self.names & _SET_NAMES or set in self.constants))

    @property
    def may_use_floats(self) -> bool:
        return bool(float in self.constants or self.names & _FLOAT_NAMES)

    def suspects(self) -> list[str]:
        """Phrases for whatever may make two runs differ."""
        found = []
        if self.containers:
            found.append(f"{', '.join(self.containers)} is shared state, which outlives a run")
        if clocks := sorted(self.clocks | (self.names & _CLOCK_NAMES)):
            found.append(f"it reads a real clock through {', '.join(clocks)}")
        return found


@lru_cache(maxsize=256)
def inspect_class(kind: type) -> Inspection:
    """Follow a class's references through the user's code, but not into libraries."""
    found, package = Inspection(), kind.__module__.partition(".")[0]
    seen: dict[int, Any] = {}
    left: deque[tuple[str, Any]] = deque([(kind.__name__, kind)])
    while left and len(seen) < _MAX_VISITED:
        name, value = left.popleft()
        if id(value) not in seen:
            seen[id(value)] = value
            _record(found, name, value)
            left.extend(_references(found, value, package))
    return found


def _record(found: Inspection, name: str, value: Any) -> None:
    """Note what one referenced value is."""
    kind = type(value)
    if issubclass(kind, _GENERATORS) and not issubclass(kind, random.SystemRandom):
        found.generators.append(value)
    elif issubclass(kind, list | dict | set | deque):
        found.containers[name] = value
    elif any(value is clock for clock in _CLOCKS):
        found.clocks.add(name)
    if issubclass(kind, type) and issubclass(value, Enum):
        found.constants.add(Enum)
    found.constants.add(set if kind is frozenset else kind)


def _references(found: Inspection, value: Any, package: str) -> Iterator[tuple[str, Any]]:
    """Yield the named values that one value leads to."""

    def is_followed(module: str | None) -> bool:
        origin = origin_of_module(module or "")
        in_package = origin == "library" and (module or "").partition(".")[0] == package
        return origin == "user" or in_package

    kind = type(value)
    if kind is FunctionType:
        if origin_of(value.__code__.co_filename) == "user" or is_followed(value.__module__):
            yield from _references_of_function(found, value)
    elif issubclass(kind, type):
        for base in value.__mro__:
            if is_followed(base.__module__):
                yield from filter(_is_state, vars(base).items())
    elif kind in (staticmethod, classmethod, MethodType) and not _is_bound_draw(value):
        yield "", value.__func__
    elif kind is property:
        yield "", value.fget
    elif kind is partial:
        yield "", value.func
    elif _is_bound_draw(value):
        if value.__self__ is not random._inst or value.__name__ in _UNHOOKED:
            yield "", value.__self__
    elif kind is not ModuleType and is_followed(kind.__module__):
        yield "", kind
        yield from getattr(value, "__dict__", {}).items()


def _is_state(item: tuple[str, Any]) -> bool:
    name, value = item
    return name != "designed_for" and (callable(value) or not name.startswith(("__", "_abc")))


def _is_bound_draw(value: Any) -> bool:
    """Whether this is a generator's method, as `from random import random` gives."""
    is_function = "method" in type(value).__name__ or "function" in type(value).__name__
    return is_function and isinstance(getattr(value, "__self__", None), _GENERATORS)


def _references_of_function(found: Inspection, function: FunctionType) -> Iterator[tuple[str, Any]]:
    names: list[str] = []
    global_names: list[str] = []
    for code in _nested(function.__code__):
        names += code.co_names
        for instruction in dis.get_instructions(code):
            found.names.add(instruction.opname)
            if instruction.opname == "LOAD_CONST":
                found.constants.add(type(instruction.argval))
            elif instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                global_names.append(instruction.argval)
    found.names.update(names)
    for name in global_names:
        if name in function.__globals__:
            yield from _with_members(name, function.__globals__[name], names)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        if cell != CellType():
            yield from _with_members(name, cell.cell_contents, names)
    for default in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
        yield f"a default argument of {function.__name__}", default


def _with_members(name: str, value: Any, names: list[str]) -> Iterator[tuple[str, Any]]:
    """Yield a value, and for a module of the user's also those members that the code names."""
    yield name, value
    if type(value) is ModuleType and origin_of_module(value.__name__) == "user":
        yield from ((each, vars(value)[each]) for each in names if each in vars(value))


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
