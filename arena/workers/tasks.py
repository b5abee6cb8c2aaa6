"""A piece of work that any process can do, with the user's files that it needs."""

import json
import pkgutil
import shutil
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from arena.base.options import as_json
from arena.base.printing import FirstLines
from arena.engine import loading
from arena.workers.sources import Source, catalogue_digest, sources_of

Files = tuple[Source, ...]


@dataclass(frozen=True)
class WorkerTask:
    """`function`, as "module:name", gets the `arguments` and the `hints`, and returns JSON.

    Hints, such as instances to start from, are no part of what identifies the task.
    """

    function: str
    arguments: Mapping[str, Any]
    hints: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def files(self) -> Files:
        named = sorted(set(_files_in(self.arguments)))
        return tuple(source for path in named for source in sources_of(path))

    @cached_property
    def code(self) -> str:
        """It changes with the user's files and with the catalogue's."""
        return _digest([catalogue_digest(), *(sha256(s.content).hexdigest() for s in self.files)])

    @cached_property
    def key(self) -> str:
        return _digest([self.function, as_json(self.arguments), self.code])

    def run(self) -> Any:
        return pkgutil.resolve_name(self.function)(**self.arguments, **self.hints)


def _digest(value: Any) -> str:
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _files_in(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _files_in(item)
    elif isinstance(value, str) and (path := loading.file_of(value)) and Path(path).is_file():
        yield path


def run_elsewhere(task: WorkerTask, *, same_machine: bool = False) -> Any:
    """On a worker. The user's files themselves are best, as they may read others beside them."""
    in_place = same_machine and all(
        source.path.is_file() and source.path.read_bytes() == source.content
        for source in task.files
    )
    # The stand-ins and the printing belong to the whole process, so its threads take turns.
    with _turn, redirect_stdout(_printing):
        _unpack(() if in_place else task.files)
        return task.run()


_turn, _printing = threading.Lock(), FirstLines(sys.stderr)


class _Folder:
    def __init__(self) -> None:
        self.name = tempfile.mkdtemp(prefix="arena-")
        weakref.finalize(self, shutil.rmtree, self.name, ignore_errors=True)


def forget_files() -> None:
    """Delete what was unpacked."""
    _unpack.cache_clear()


@lru_cache(maxsize=1)
def _unpack(files: Files) -> _Folder:
    """The folder lasts until other files are unpacked."""
    # A worker outlives a campaign, and may hold older versions of the user's modules.
    old = {path.resolve().parent for path in loading.stand_ins.values()}
    for name, module in list(sys.modules.items()) if old else ():
        known = getattr(module, "__dict__", {})
        place = known.get("__file__") or next(iter(known.get("__path__") or ()), "/")
        if not old.isdisjoint(Path(place).parents):
            del sys.modules[name]
    sys.path[:] = [entry for entry in sys.path if Path(entry) not in old]
    loading.stand_ins.clear()
    folder = _Folder()
    for named, place, content in files:
        # Neighbours stay neighbours, and no name leads out of the folder.
        home = Path(folder.name, _digest(str(Path(named).parent))[:8])
        (home / place).parent.mkdir(parents=True, exist_ok=True)
        (home / place).write_bytes(content)
        loading.stand_ins.setdefault(named, home / place)
    return folder
