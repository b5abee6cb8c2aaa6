"""Importing modules under private names, so that two modules of one name can live side by side.

A user's file may import a neighbour that is called like an installed package, and a user's project
may have an `algorithms` of its own. Python has one table of modules, so one of the two goes in it
under a prefix. Its importers get their own `__import__`, which adds that prefix.
"""

import builtins
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any


class Namespace:
    """The modules of one folder, as a package whose name is `prefix`.

    `wants` says whether an import of this name, with these names after `import`, means the folder's
    module and not the one that Python would find.
    """

    def __init__(
        self, prefix: str, folder: Path, wants: Callable[[str, Sequence[str]], bool]
    ) -> None:
        self.prefix, self._folder, self._wants = prefix, folder, wants
        self.builtins = {**vars(builtins), "__import__": self._import}
        _namespaces[prefix] = self
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)

    def load(self, name: str) -> ModuleType:
        """Import one of the folder's modules."""
        if self.prefix not in sys.modules:
            spec = ModuleSpec(self.prefix, None, is_package=True)
            spec.submodule_search_locations = [str(self._folder)]
            sys.modules[self.prefix] = module_from_spec(spec)
        return import_module(f"{self.prefix}.{name}")

    def adopt(self, spec: ModuleSpec | None) -> ModuleSpec | None:
        """Make a module that is about to be loaded import through this namespace."""
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(spec.name, spec.origin)
            spec.loader_state = self.builtins
        return spec

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        if level or not self._wants(name, fromlist or ()):
            return builtins.__import__(name, globals, locals, fromlist, level)
        self.load(name)
        if not fromlist:
            return self.load(name.partition(".")[0])
        return builtins.__import__(f"{self.prefix}.{name}", globals, locals, fromlist)


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        vars(module)["__builtins__"] = module.__spec__.loader_state
        super().exec_module(module)


class _Finder:
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        namespace = _namespaces.get(name.partition(".")[0])
        return namespace.adopt(PathFinder.find_spec(name, path)) if namespace and path else None


_namespaces: dict[str, Namespace] = {}
_FINDER = _Finder()


def location_of(spec: ModuleSpec | None) -> Path | None:
    """The file of a module, or the first folder of a package that has no `__init__.py`."""
    if spec and spec.has_location and spec.origin:
        return Path(spec.origin).resolve()
    if spec and spec.submodule_search_locations:
        return Path(next(iter(spec.submodule_search_locations))).resolve()
    return None
