"""The registry of problems, algorithms, adversaries and claims.

Packages add to it through entry points, each of which is imported only when it is first used.
"""

import copyreg
from collections.abc import Callable
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from types import ModuleType
from typing import Any

from arena.base.errors import InputError, unknown
from arena.base.siblings import import_own
from arena.model.problem import Problem

_added: dict[str, Problem] = {}  # The problems that have been loaded or added so far.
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
    """Return the entry points of the group `arena.<kind>`, by name.

    With `problem`, return only those named `<problem>.NAME` or `any.NAME`, without the prefix.
    """
    group = {entry.name: entry for entry in _entries() if entry.group == f"arena.{kind}"}
    if problem is None:
        return group
    found = {}
    for prefix in (f"{problem}.", "any."):
        for name, entry in group.items():
            if name.startswith(prefix):
                found[name.removeprefix(prefix)] = entry
    return found


def packages() -> set[str]:
    """Return the top-level packages that add to the registry."""
    return {entry.module.partition(".")[0] for entry in _entries()}


def load(entry: EntryPoint) -> Any:
    """Import what an entry point names, even if the user has an `algorithms` too."""
    found: Any = import_own(entry.module)
    for name in filter(None, (entry.attr or "").split(".")):
        found = getattr(found, name)
    return found


def lookup(kind: str, problem: str, name: str, *, what: str) -> Any:
    """Load an entry of a problem by name. An error about an unknown name calls it a `what`."""
    known = entries(kind, problem)
    if name not in known:
        raise InputError(unknown(f"{problem} {what}", name, known))
    return load(known[name])


def problem_names() -> list[str]:
    return list({**entries("problems"), **_added})


def problem(name: str | Problem) -> Problem:
    """Return the problem with this name, loading it if necessary. A `Problem` is returned as is."""
    if isinstance(name, Problem):
        return name
    if not isinstance(name, str):
        raise InputError(_not_a_name(name))
    if name not in _added:
        if name not in entries("problems"):
            raise InputError(unknown("problem", name, problem_names()))
        _added[name] = load(entries("problems")[name])
    return _added[name]


def _not_a_name(given: object) -> str:
    """Word the error for something that was passed in place of a problem's name."""
    if isinstance(given, ModuleType):
        found = f"the module {given.__name__}"
        if isinstance(defined := getattr(given, "PROBLEM", None), Problem):
            return f"a problem is given by its name: pass {defined.name!r}, not {found}"
    elif isinstance(given, type):
        found = f"the class {given.__name__}"
    else:
        found = f"a value of type {type(given).__name__}"
    choices = ", ".join(problem_names())
    return f"a problem is given by its name, not by {found}; choose from: {choices}"


def add_problem(new: Problem) -> None:
    """Register a problem in this process, without an entry point.

    Its name then works in the Python API, and it gets a Gymnasium environment. The `arena` command
    runs in another process, so it needs an entry point.

    Args:
        new: The problem. It replaces any problem of the same name.

    Examples:
        With a built-in problem standing in for one of your own:

        >>> from arena.toolkit import add_problem
        >>> import gymnasium
        >>> from arena.problems.k_server import PROBLEM
        >>> add_problem(PROBLEM)
        >>> "arena/KServer-v0" in gymnasium.registry
        True
    """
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
