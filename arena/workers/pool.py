"""Run tasks in this process, in local worker processes, or on a Dask cluster."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import (
    AbstractContextManager,
    ExitStack,
    closing,
    contextmanager,
    nullcontext,
    suppress,
)
from dataclasses import dataclass
from functools import partial
from multiprocessing.context import SpawnContext
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any
from uuid import uuid4

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.engine.last_input import stand_down
from arena.io.files import PathLike, write_bytes
from arena.workers.partial import partials_to
from arena.workers.store import Store, open_store
from arena.workers.tasks import WorkerTask, delete_unpacked_files, run_on_worker

MAX_JOBS = 1024
# Give up after local workers have died this many times with no task finishing in between.
_MAX_LOSSES = 3
_CONNECT_SECONDS = 10
_WORKERS_DIE = "workers keep dying: an algorithm may crash Python, or use up the memory"

_POLL_SECONDS = 0.25

# Takes a task and its result.
Listener = Callable[[WorkerTask, Any], None]
# Runs tasks, and yields each with its result in the order in which they finish. Meanwhile it passes
# their partial results to the listener.
Runner = Callable[[Sequence[WorkerTask], Listener], Iterator[tuple[WorkerTask, Any]]]


@dataclass
class WorkerPool:
    """Runs tasks on `size` workers, and skips those whose results are in the store already."""

    size: int
    runner: Runner
    store: Store
    local: bool = False  # Whether tasks run in this process, and there is no database file.

    def do(
        self,
        tasks: Sequence[WorkerTask],
        done: Listener,
        unfinished: Listener = lambda task, result: None,
    ) -> None:
        """Call `done(task, result)` once for each distinct task, after its result is stored.

        `unfinished` gets what a task has offered to `offer_partial` while it runs.
        """
        missing = []
        for task in {task.key: task for task in tasks}.values():
            if (result := self.store.get(task)) is None:
                missing.append(task)
            else:
                done(task, result)
        if not missing:
            return
        for task, result in self.runner(missing, unfinished):
            self.store.put(task, result)
            done(task, result)


class LatestResults:
    """The latest result of each task of a search, even if the task has not finished.

    Attributes:
        by_name: The results, by the argument `name` of their tasks.
        finished: The names of the finished tasks.
    """

    def __init__(self) -> None:
        self.by_name: dict[str, Any] = {}
        self.finished: set[str] = set()

    def collect(
        self, pool: WorkerPool, tasks: Sequence[WorkerTask], changed: Callable[[], None]
    ) -> None:
        """Run the tasks, and call `changed` after each partial or final result."""

        def note_partial(task: WorkerTask, result: Any) -> None:
            if task.arguments["name"] not in self.finished:
                self.by_name[task.arguments["name"]] = result
                changed()

        def note(task: WorkerTask, result: Any) -> None:
            self.by_name[task.arguments["name"]] = result
            self.finished.add(task.arguments["name"])
            changed()

        pool.do(tasks, note, note_partial)


@contextmanager
def open_pool(
    jobs: int | None, cluster: str | None, database: PathLike | None
) -> Iterator[WorkerPool]:
    """Open a pool, and shut its workers down on exit.

    Args:
        jobs: The number of local processes. With None or 1, tasks run in this process.
        cluster: The address of a Dask scheduler, to use instead of local processes.
        database: The SQLite file that keeps the results. With None, they are kept in memory.
    """
    if jobs is not None and cluster is not None:
        raise InputError("give --jobs or --cluster, not both")
    size = Field(1 if jobs is None else jobs, "--jobs").whole(1, MAX_JOBS)
    with ExitStack() as stack:
        store = stack.enter_context(open_store(database))
        if cluster is None and size == 1:
            yield WorkerPool(1, _run_here, store, local=not database)
            return
        workers = _Processes(size) if cluster is None else _Cluster(cluster)
        stack.enter_context(closing(workers))
        yield WorkerPool(workers.size, workers.run, store)


def optional_pool(
    jobs: int | None, cluster: str | None, database: PathLike | None
) -> AbstractContextManager[WorkerPool | None]:
    """Open a pool if any of these is given. With none, the caller does the work undivided."""
    if jobs is None and cluster is None and database is None:
        return nullcontext()
    return open_pool(jobs, cluster, database)


def _run_here(
    tasks: Sequence[WorkerTask], unfinished: Listener
) -> Iterator[tuple[WorkerTask, Any]]:
    for task in tasks:
        with partials_to(partial(unfinished, task)):
            result = task.run()
        yield task, result


class _Spawner(SpawnContext):
    """Starts processes, and remembers them so that they can be stopped in the middle of a task."""

    def __init__(self) -> None:
        self.started: list[Any] = []

    def Process(self, *arguments: Any, **keywords: Any) -> Any:  # type: ignore[override]
        self.started.append(SpawnContext.Process(*arguments, **keywords))
        return self.started[-1]


class _Processes:
    """Local worker processes. If one dies, all are restarted and the unfinished tasks rerun."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._pool: Any = None
        self._spawner = _Spawner()

    def run(
        self, tasks: Sequence[WorkerTask], unfinished: Listener
    ) -> Iterator[tuple[WorkerTask, Any]]:
        from concurrent.futures import BrokenExecutor

        left, losses = {task.key: task for task in tasks}, 0
        while left:
            with (
                suppress(BrokenExecutor),
                TemporaryDirectory(prefix="arena-", ignore_cleanup_errors=True) as mailbox,
            ):
                for task, result in self._run_once(list(left.values()), Path(mailbox), unfinished):
                    yield left.pop(task.key), result
                    losses = 0
            if left:
                self.close()
                losses += 1
                if losses == _MAX_LOSSES:
                    raise InputError(_WORKERS_DIE)

    def _run_once(
        self, tasks: list[WorkerTask], mailbox: Path, unfinished: Listener
    ) -> Iterator[tuple[WorkerTask, Any]]:
        """Run the tasks until a worker dies. Each writes its partial results to the mailbox."""
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

        if self._pool is None:
            self._pool = ProcessPoolExecutor(self.size, self._spawner, _init_worker)
        finished: SimpleQueue[Any] = SimpleQueue()
        futures = {}
        with _main_module_hidden():
            for index, task in enumerate(tasks):
                send = partial(_post, mailbox / f"{index}.json")
                future = self._pool.submit(run_on_worker, task, send, same_machine=True)
                future.add_done_callback(finished.put)
                futures[future] = task
        while futures:
            for letter in mailbox.glob("[0-9]*.json"):
                taken = letter.replace(mailbox / "taken")
                unfinished(tasks[int(letter.stem)], json.loads(taken.read_bytes()))
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            task = futures.pop(future)
            # Keep going after a broken future: tasks that did finish must not be rerun.
            if not isinstance(future.exception(), BrokenExecutor):
                yield task, future.result()

    def close(self) -> None:
        if self._pool:
            while self._spawner.started:
                worker = self._spawner.started.pop()
                if worker.is_alive():
                    worker.terminate()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _post(letter: Path, result: Any) -> None:
    if letter.parent.is_dir():  # Otherwise nobody is listening any more.
        with suppress(InputError):
            write_bytes(json.dumps(result).encode(), letter)


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """Keep the workers that start in this context from running the caller's script again.

    Tasks carry all the code they need, so a script needs no `if __name__ == "__main__"` guard.
    """
    main = sys.modules["__main__"]
    stand_in = ModuleType("__main__")
    # Tasks are pickled meanwhile, and may look up the script's names.
    vars(stand_in).update(vars(main), __spec__=None, __file__=None)
    sys.modules["__main__"] = stand_in
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _init_worker() -> None:
    """Set up a worker process to ignore Ctrl-C, which its parent handles, and to exit with it."""
    from multiprocessing import parent_process

    def watch_parent() -> None:
        if parent := parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    def shut_down(*_: object) -> None:
        stand_down()
        delete_unpacked_files()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, shut_down)
    threading.Thread(target=watch_parent, daemon=True).start()


class _Cluster:
    """The workers of a Dask cluster."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--cluster needs the cluster extra; install dask[distributed]"
            ) from None
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--cluster: no Dask scheduler answers at {address}: {error}"
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(f"--cluster: {address} has no worker; start `dask worker`") from None
        self.size = len(self._client.nthreads())

    def run(
        self, tasks: Sequence[WorkerTask], unfinished: Listener
    ) -> Iterator[tuple[WorkerTask, Any]]:
        from distributed import KilledWorker

        topic = f"arena-{uuid4().hex}"
        news: SimpleQueue[Any] = SimpleQueue()  # Finished futures, and partial results.
        self._client.subscribe_topic(topic, lambda event: news.put(event[1]))
        futures = {}
        for index, task in enumerate(tasks):
            # The task goes inside a `partial`. Dask would rebuild a dataclass passed as an argument
            # from its fields, and so lose the cached contents of the user's files.
            call = partial(run_on_worker, task, partial(_publish, topic, index))
            future = self._client.submit(call, pure=False)
            future.add_done_callback(news.put)
            futures[future] = task
        try:
            while futures:
                item = news.get()
                if isinstance(item, str):
                    index, result = json.loads(item)
                    unfinished(tasks[index], result)
                else:
                    yield futures.pop(item), item.result()
        except KilledWorker:
            raise InputError(_WORKERS_DIE) from None

    def close(self) -> None:
        self._client.close()


def _publish(topic: str, index: int, result: Any) -> None:
    from distributed import get_worker

    get_worker().log_event(topic, json.dumps([index, result]))
