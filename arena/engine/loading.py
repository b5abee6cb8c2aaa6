"""Finding a class from its name in the catalogue, from `file.py:Class`, or from a saved policy."""

import hashlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from arena.base.errors import (
    InputError,
    describe_exception,
    pass_on_if_foreign,
    place_in_code,
    unknown,
)
from arena.base.watchdog import Hang, guarded
from arena.engine.neighbours import neighbours_of
from arena.model import registry

# Importing a large library can take a while.
IMPORT_SECONDS = 30


# On a worker: where the files that the user named have been unpacked.
stand_ins: dict[str, Path] = {}


def file_of(spec: str) -> str | None:
    """The file in a name such as `file.py:Class`, or None for a name from the catalogue."""
    if spec.endswith((".py", ".json")):
        return spec
    return spec.rpartition(":")[0] or None


def find(spec: str, base: type, *, kind: str, what: str, problem: str) -> Any:
    """The class that `spec` names. A bare `file.py` will do if it has one subclass of `base`."""
    path = file_of(spec)
    if not path:
        return registry.lookup(kind, problem, spec, what=what)
    name = spec[len(path) + 1 :]
    file = stand_ins.get(path, Path(path))
    if spec.endswith(".json"):
        return registry.load(registry.entries("loaders")["json"])(file, what=what, problem=problem)
    module = _import_file(file)
    classes = {
        key: value
        for key, value in vars(module).items()
        if isinstance(value, type) and value.__module__ == module.__name__
    }
    if name:
        if not hasattr(module, name):
            raise InputError(f"{path}: {unknown('class', name, classes)}")
        return getattr(module, name)
    fitting = [key for key, value in classes.items() if issubclass(value, base)]
    if len(fitting) != 1:
        found = ", ".join(fitting) or f"no {problem} {what}"
        raise InputError(f"{path} defines {found}; name one class as {path}:Class")
    return classes[fitting[0]]


def _import_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    # A private module name lets the file be called anything, `algorithms.py` included.
    identity = str(path.resolve()).encode(errors="replace") + path.read_bytes()
    name = f"_arena_user_{hashlib.sha256(identity).hexdigest()[:12]}"
    if name in sys.modules:
        return sys.modules[name]
    spec = importlib.util.spec_from_file_location(name, path.resolve())
    if spec is None:
        raise InputError(f"{path}: expected a Python file, ending in .py")
    folder = path.resolve().parent
    # For `importlib` and `pickle`. Last on the path, the neighbours shadow nothing of ours.
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    vars(module)["__builtins__"] = neighbours_of(folder).builtins
    try:
        # Cached bytecode would miss an edit of the same length within the same second.
        code = compile(path.read_bytes(), path.resolve(), "exec", dont_inherit=True)
        guarded(IMPORT_SECONDS, exec, code, vars(module))
    except Hang as hang:
        del sys.modules[name]
        raise InputError(
            f"{path} did not load within {IMPORT_SECONDS} s{place_in_code(hang)}; put what only a "
            'script should do under `if __name__ == "__main__":`'
        ) from None
    except (Exception, SystemExit) as error:
        pass_on_if_foreign(error)
        del sys.modules[name]
        raise InputError(f"{path} failed to load: {describe_exception(error)}") from error
    return module
