"""Makes a user's file import its neighbours first, as it does under `python file.py`."""

import hashlib
import sys
from collections.abc import Sequence
from functools import cache, partial
from importlib.machinery import FrozenImporter, PathFinder
from importlib.util import find_spec
from pathlib import Path

from arena.base.origins import SIBLINGS, origin_of
from arena.base.private_imports import Namespace, location_of
from arena.base.siblings import has_own, import_own


@cache
def neighbours_of(folder: Path) -> Namespace:
    """The namespace through which the files of a folder import."""
    digest = hashlib.sha256(str(folder).encode(errors="replace")).hexdigest()
    return Namespace(f"_arena_user_{digest[:12]}", folder, partial(_is_neighbour, folder))


def _is_neighbour(folder: Path, name: str, fromlist: Sequence[str]) -> bool:
    """Whether an import means a file in the folder that the host has not imported itself."""
    top = name.partition(".")[0]
    if top in sys.builtin_module_names or FrozenImporter.find_spec(top):
        return False
    spec = PathFinder.find_spec(top, [str(folder)])
    location = location_of(spec)
    if spec is None or location is None or origin_of(str(location)) in ("arena", "catalogue"):
        return False
    if top in sys.modules and location_of(vars(sys.modules[top]).get("__spec__")) == location:
        return False
    if top in SIBLINGS:
        return _provides(folder, name, fromlist)
    # A folder without `__init__.py` loses to an installed package of its name.
    return spec.loader is not None or not _is_installed(top)


def _is_installed(name: str) -> bool:
    spec = vars(sys.modules[name]).get("__spec__") if name in sys.modules else find_spec(name)
    return spec is not None and spec.has_location


def _provides(folder: Path, name: str, fromlist: Sequence[str]) -> bool:
    """Whether the user's own `algorithms`, say, has what is imported. If not, ours is meant."""

    def exists(path: Path) -> bool:
        return path.is_dir() or path.with_name(f"{path.name}.py").is_file()

    path = folder.joinpath(*name.split("."))
    if not exists(path):
        return False
    module = neighbours_of(folder).load(name)
    found = [each == "*" or hasattr(module, each) or exists(path / each) for each in fromlist]
    if not fromlist or any(found) or not has_own(name):
        return True
    return not all(
        hasattr(import_own(name), each) or has_own(f"{name}.{each}") for each in fromlist
    )
