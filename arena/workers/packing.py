"""Sending an algorithm to workers, when the caller gave a class and not a name."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any

import cloudpickle

from arena.engine.factory import AlgorithmFactory, load_algorithm
from arena.engine.pickling import by_value
from arena.workers.sources import sources_of

# An algorithm and its parameters, as the argument of a task.
Packed = tuple[Any, Mapping[str, Any]]


@dataclass(frozen=True)
class PackedClass:
    """A class that is pickled by value, so a worker need not be able to import it.

    That covers classes from a script, a notebook or a function. As text, which is how a campaign's
    database identifies it, it is its name with a digest of its code.
    """

    original: type

    @cached_property
    def _pickled(self) -> bytes:
        return by_value(self.original)

    def __str__(self) -> str:
        digest = sha256(_source(self.original) or self._pickled).hexdigest()
        return f"{self.original.__name__}@{digest}"

    def __reduce__(self) -> tuple[Any, ...]:
        return cloudpickle.loads, (self._pickled,)


def pack(factory: AlgorithmFactory) -> Packed:
    """What a task needs to load this algorithm again, in any process."""
    params = {
        name: PackedClass(value) if isinstance(value, type) else value
        for name, value in factory.params.items()
    }
    algorithm = factory.spec
    return (PackedClass(algorithm) if isinstance(algorithm, type) else algorithm), params


def unpack(problem: str, packed: Packed) -> AlgorithmFactory:
    """Load what `pack` returned. In another process, its classes are unpacked already."""
    algorithm, params = packed
    originals = {name: _original(value) for name, value in params.items()}
    return load_algorithm(problem, _original(algorithm), originals)


def _original(value: Any) -> Any:
    return value.original if isinstance(value, PackedClass) else value


def _source(kind: type) -> bytes | None:
    """The files that define a top-level class. Unlike its pickle, they are the same in each run."""
    module = sys.modules.get(kind.__module__)
    file = getattr(module, "__file__", None)
    if getattr(module, kind.__qualname__, None) is not kind or not (file and Path(file).is_file()):
        return None
    return b"\0".join(source.content for source in sources_of(file))
