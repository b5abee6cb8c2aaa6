"""A unit of work that any process can run, together with the user's files that it needs."""

import json
import shutil
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from arena.base.options import as_json
from arena.base.printing import FirstLines
from arena.base.siblings import import_own
from arena.engine import loading
from arena.engine.last_input import last_input_kept
from arena.workers.partial import partials_to
from arena.workers.sources import Source, catalogue_digest, sources_of

Files = tuple[Source, ...]


@dataclass(frozen=True)
class WorkerTask:
    """A call of a function that returns JSON.

    Attributes:
        function: The function, as "module:name".
        arguments: Its keyword arguments. With the function and the code, they identify the task.
        hints: Further keyword arguments that do not identify it, such as instances to start from.
    """

    function: str
    arguments: Mapping[str, Any]
    hints: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def files(self) -> Files:
        """The user's files that the arguments name, and the local modules that those import."""
        named = sorted(set(_files_in(self.arguments)))
        return tuple(source for path in named for source in sources_of(path))

    @cached_property
    def code(self) -> str:
        """A hash of the user's files and of the catalogue's source."""
        return _digest([catalogue_digest(), *(sha256(s.content).hexdigest() for s in self.files)])

    @cached_property
    def key(self) -> str:
        """The hash under which the task's result is stored."""
        return _digest([self.function, as_json(self.arguments), self.code])

    def with_hints(self, **hints: Any) -> "WorkerTask":
        """Return this task with more hints. It keeps its key, even if a file has been edited."""
        task = replace(self, hints={**self.hints, **hints})
        vars(task).update(files=self.files, code=self.code, key=self.key)
        return task

    def run(self) -> Any:
        module, _, name = self.function.partition(":")
        return getattr(import_own(module), name)(**self.arguments, **self.hints)


def _digest(value: Any) -> str:
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _files_in(value: Any) -> Iterator[str]:
    """Yield the paths of the existing files that are named anywhere in a nested value."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _files_in(item)
    elif isinstance(value, str):
        path = loading.file_of(value)
        if path and Path(path).is_file():
            yield path


def run_on_worker(
    task: WorkerTask, send: Callable[[Any], None] | None = None, *, same_machine: bool = False
) -> Any:
    """Run a task in a worker process. `send` takes its partial results.

    On the same machine, the user's files are used in place if they are unchanged, since they may
    read data files next to them. Otherwise the task's copies are unpacked into a temporary folder.
    """
    in_place = same_machine and all(
        source.path.is_file() and source.path.read_bytes() == source.content
        for source in task.files
    )
    # The unpacked files and stdout are global to the process, so its threads must take turns.
    with (
        _lock,
        redirect_stdout(_printing),
        partials_to(send),
        last_input_kept(may_kill=same_machine),
    ):
        _unpack(() if in_place else task.files)
        return task.run()


_lock = threading.Lock()
_printing = FirstLines(sys.stderr)


class _TemporaryFolder:
    """A temporary folder that is deleted when this object is garbage-collected."""

    def __init__(self) -> None:
        self.name = tempfile.mkdtemp(prefix="arena-")
        weakref.finalize(self, shutil.rmtree, self.name, ignore_errors=True)


def delete_unpacked_files() -> None:
    """Delete the temporary copies of the user's files."""
    _unpack.cache_clear()


@lru_cache(maxsize=1)
def _unpack(files: Files) -> _TemporaryFolder:
    """Write the files to a temporary folder, where the loader finds them instead of the originals.

    The cache holds the only reference to the folder, so it lasts until other files are unpacked.
    """
    _unload_previous_files()
    folder = _TemporaryFolder()
    for named, place, content in files:
        # Hashing the original folder keeps its files together, and keeps `..` out of the path.
        home = Path(folder.name, _digest(str(Path(named).parent))[:8])
        (home / place).parent.mkdir(parents=True, exist_ok=True)
        (home / place).write_bytes(content)
        loading.stand_ins.setdefault(named, home / place)
    return folder


def _unload_previous_files() -> None:
    """Forget the modules imported from the files that were unpacked before.

    A worker outlives a campaign, so it may hold older versions of the user's modules.
    """
    old = {path.resolve().parent for path in loading.stand_ins.values()}
    if not old:
        return
    for name, module in list(sys.modules.items()):
        known = getattr(module, "__dict__", {})
        place = known.get("__file__") or next(iter(known.get("__path__") or ()), "/")
        if not old.isdisjoint(Path(place).parents):
            del sys.modules[name]
    sys.path[:] = [entry for entry in sys.path if Path(entry) not in old]
    loading.stand_ins.clear()
