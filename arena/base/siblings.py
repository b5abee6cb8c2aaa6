"""Sharing the names `algorithms`, `adversaries` and `properties` with the user's own modules.

If the user has one of that name, the name is theirs, and ours is loaded under a private prefix. The
public name then falls back to ours for whatever theirs lacks, such as `properties.check`.
"""

import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any

from arena.base.origins import HOME, SIBLINGS, origin_of
from arena.base.private_imports import Namespace

PREFIX = "_arena_own"

# For each name that has been needed so far, whether ours has it. That must not change later.
_is_public: dict[str, bool] = {}


def import_own(name: str) -> ModuleType:
    """Import a module. If its name is that of one of our packages, ours is meant."""
    return _OWN.load(name) if _is_private(name) else import_module(name)


def public_name(module: str) -> str:
    """Return a module's name as it is written in imports and entry points."""
    return module.removeprefix(f"{PREFIX}.")


def _is_private(name: str, fromlist: Sequence[str] = ()) -> bool:
    top = name.partition(".")[0]
    if top not in SIBLINGS:
        return False
    if top not in _is_public:
        loaded = sys.modules.get(top)
        _is_public[top] = (loaded is None or _is_ours(loaded)) and _users_spec(top) is None
    return not _is_public[top]


def _is_ours(module: ModuleType) -> bool:
    return origin_of(vars(module).get("__file__") or "") == "catalogue"


def _users_spec(name: str) -> ModuleSpec | None:
    """Find a module on the path, but not in a copy of the arena."""
    *parents, last = name.split(".")
    roots = [
        each for each in sys.path if not os.path.isfile(os.path.join(each, "arena", "moved.py"))
    ]
    # A package without `__init__.py` is looked up by its last name, as its parent may be absent.
    found = PathFinder.find_spec(last, [os.path.join(root, *parents) for root in roots])
    if found is None or found.loader is None:
        folders = [os.path.join(root, *parents, last) for root in roots]
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [each for each in folders if os.path.isdir(each)]
        return spec if found else None
    return PathFinder.find_spec(name, [os.path.join(root, *parents) for root in roots])


def has_own(name: str) -> bool:
    """Whether our packages have a module of this name."""
    path = HOME.joinpath(*name.split("."))
    return path.is_dir() or path.with_suffix(".py").is_file()


def _own_attribute(module: str, name: str) -> Any:
    if not name.startswith("_") and hasattr(own := import_own(module), name):
        return getattr(own, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _extend(users: ModuleType) -> None:
    """Let a module of the user's lead on to our submodules and attributes."""
    vars(users).setdefault("__path__", [])
    vars(users).setdefault("__getattr__", partial(_own_attribute, users.__name__))


def share_name(package: dict[str, Any]) -> None:
    """Called by each of our three packages with its globals, before it imports anything else."""
    name = package["__name__"]
    if name in SIBLINGS and _is_private(name):
        # Python prefers our package to a user's folder that has no `__init__.py`.
        package["__path__"] = []
        package["__getattr__"] = partial(_own_attribute, name)
    elif name in SIBLINGS:
        package["__getattr__"] = partial(_users_attribute, name)


def _users_attribute(module: str, name: str) -> Any:
    """Look in a user's module that came on the path after ours was imported."""
    spec = None if name.startswith("_") else _users_spec(module)
    if spec and spec.loader and spec.origin:
        if spec.origin not in _late:
            _late[spec.origin] = module_from_spec(spec)
            spec.loader.exec_module(_late[spec.origin])
        if name in vars(_late[spec.origin]):
            return vars(_late[spec.origin])[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


_late: dict[str, ModuleType] = {}


class _Extending:
    """Wraps the loader of a user's module whose name one of ours has too."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        _extend(module)
        self._loader.exec_module(module)


class _Finder:
    """Finds the modules under the three names in both places."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        if name.partition(".")[0] not in SIBLINGS:
            return None
        if not _is_private(name):
            if not has_own(name):
                return _users_spec(name)
            if "." not in name:  # A module of the user's may have come on the path since.
                return PathFinder.find_spec(name, [str(HOME)])
            # Ours, under its own name. It must still reach the others if those are private.
            is_needed = any(map(_is_private, SIBLINGS))
            return _OWN.adopt(PathFinder.find_spec(name, path)) if is_needed else None
        users = _users_spec(name)
        if users is None:
            return ModuleSpec(name, self) if has_own(name) else None  # type: ignore[arg-type]
        if users.loader and has_own(name):
            users.loader = _Extending(users.loader)  # type: ignore[assignment]
        elif has_own(name):
            users.loader, users.loader_state = self, "extend"  # type: ignore[assignment]
        return users

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Extend a folder of the user's, or else stand in for our module of this name."""
        assert module.__spec__
        if module.__spec__.loader_state:
            _extend(module)
        else:
            sys.modules[module.__name__] = import_own(module.__name__)


def install() -> None:
    """Install the finder, and extend the user's modules that are imported already."""
    sys.meta_path.insert(0, _Finder())
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in SIBLINGS and not _is_ours(module) and has_own(name):
            _extend(module)


_OWN = Namespace(PREFIX, HOME, _is_private)
