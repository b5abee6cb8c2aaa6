"""The catalogue. Packages add to it through entry points, and nothing loads before it is used."""

import copyreg
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from arena.base.errors import InputError, unknown
from arena.model.problem import Problem

HOME = Path(__file__).parents[2]
_SIBLINGS = ("algorithms", "adversaries", "properties")
_added: dict[str, Problem] = {}
_listeners: list[Callable[[str], None]] = []


@cache
def _entries() -> tuple[EntryPoint, ...]:
    found = entry_points()
    groups = [group for group in found.groups if group.startswith("arena.")]
    if not groups:
        raise ImportError("the arena is not installed; run `pip install .` in its folder")
    return tuple(entry for group in groups for entry in found.select(group=group))


@cache
def entries(kind: str, problem: str | None = None) -> dict[str, EntryPoint]:
    """The entry points of the group `arena.<kind>`, or those that serve one problem, by name."""
    group = {entry.name: entry for entry in _entries() if entry.group == f"arena.{kind}"}
    if problem is None:
        return group
    return {
        name.removeprefix(prefix): entry
        for prefix in (f"{problem}.", "any.")
        for name, entry in group.items()
        if name.startswith(prefix)
    }


def packages() -> set[str]:
    """The top-level packages that add to the catalogue."""
    return {entry.module.partition(".")[0] for entry in _entries()}


def load(entry: EntryPoint) -> Any:
    """What the entry point names, even if a user's `algorithms.py` comes first on the path."""
    for name in _SIBLINGS:
        if module := sys.modules.get(name):
            # Their module keeps its name and its contents, and ours are found below it.
            if not hasattr(module, "__path__"):
                module.__path__ = [str(HOME / name)]
        elif (spec := find_spec(name)) and spec.submodule_search_locations is None:
            spec = spec_from_file_location(name, HOME / name / "__init__.py")
            if spec and spec.loader:
                sys.modules[name] = module_from_spec(spec)
                spec.loader.exec_module(sys.modules[name])
    return entry.load()


def lookup(kind: str, problem: str, name: str, *, what: str) -> Any:
    known = entries(kind, problem)
    if name not in known:
        raise InputError(unknown(f"{problem} {what}", name, known))
    return load(known[name])


def problem_names() -> list[str]:
    return list({**entries("problems"), **_added})


def problem(name: str | Problem) -> Problem:
    if not isinstance(name, str):
        return name
    if name not in _added:
        if name not in entries("problems"):
            raise InputError(unknown("problem", name, problem_names()))
        _added[name] = load(entries("problems")[name])
    return _added[name]


def add_problem(new: Problem) -> None:
    """Make a problem known in this process without an entry point."""
    _added[new.name] = new
    for listener in _listeners:
        listener(new.name)


def for_each_problem(listener: Callable[[str], None]) -> None:
    """Call `listener` with the name of every known problem, and of each one added later."""
    _listeners.append(listener)
    for name in problem_names():
        listener(name)


# A problem is pickled as its name, so that each process has one object for it.
copyreg.pickle(Problem, lambda known: (problem, (known.name,)))
