"""Who does the tasks: this process, local ones, or a Dask cluster."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.io.files import PathLike
from arena.workers.store import Store, open_store
from arena.workers.tasks import WorkerTask, forget_files, run_elsewhere

MAX_JOBS = 1024
# How often local workers may be lost with no task finishing in between.
_LOSSES = 3
_CONNECT_SECONDS = 10
_KILLER = "workers keep dying: an algorithm may crash Python, or use up the memory"

# It yields each task with its result, as they finish.
Runner = Callable[[Sequence[WorkerTask]], Iterator[tuple[WorkerTask, Any]]]


@dataclass
class WorkerPool:
    size: int
    runner: Runner
    store: Store
    local: bool = False  # Whether it is just this process, with nothing to store.

    def do(self, tasks: Sequence[WorkerTask], done: Callable[[WorkerTask, Any], None]) -> None:
        """Hand each result to `done`, once it is safe in the store."""
        missing = []
        for task in {task.key: task for task in tasks}.values():
            if (result := self.store.get(task)) is None:
                missing.append(task)
            else:
                done(task, result)
        for task, result in self.runner(missing) if missing else ():
            self.store.put(task, result)
            done(task, result)


@contextmanager
def open_pool(
    jobs: int | None, cluster: str | None, database: PathLike | None
) -> Iterator[WorkerPool]:
    if jobs is not None and cluster is not None:
        raise InputError("give --jobs or --cluster, not both")
    size = Field(1 if jobs is None else jobs, "--jobs").whole(1, MAX_JOBS)
    with ExitStack() as stack:
        store = stack.enter_context(open_store(database))
        if cluster is None and size == 1:
            yield WorkerPool(
                1, lambda tasks: ((task, task.run()) for task in tasks), store, not database
            )
            return
        workers = _Processes(size) if cluster is None else _Cluster(cluster)
        stack.enter_context(closing(workers))
        yield WorkerPool(workers.size, workers.run, store)


class _Processes:
    def __init__(self, size: int) -> None:
        self.size = size
        self._pool: Any = None

    def run(self, tasks: Sequence[WorkerTask]) -> Iterator[tuple[WorkerTask, Any]]:
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
        from multiprocessing import get_context

        left, losses = {task.key: task for task in tasks}, 0
        while left:
            if self._pool is None:
                self._pool = ProcessPoolExecutor(self.size, get_context("spawn"), _settle_in)
            try:
                submit = partial(self._pool.submit, run_elsewhere, same_machine=True)
                futures = {submit(task): task for task in left.values()}
                for future in as_completed(futures):
                    # The others may have finished before the loss, and must not be done again.
                    if not isinstance(future.exception(), BrokenExecutor):
                        yield left.pop(futures[future].key), future.result()
                        losses = 0
            except BrokenExecutor:
                pass
            if left:
                self.close()
                if (losses := losses + 1) == _LOSSES:
                    raise InputError(_KILLER)

    def close(self) -> None:
        if self._pool:
            for worker in list(self._pool._processes.values()):
                worker.terminate()
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _settle_in() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    from multiprocessing import parent_process

    def follow() -> None:
        if parent := parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    def leave(*_: object) -> None:
        forget_files()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=follow, daemon=True).start()


class _Cluster:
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

    def run(self, tasks: Sequence[WorkerTask]) -> Iterator[tuple[WorkerTask, Any]]:
        from distributed import KilledWorker, as_completed

        submit = self._client.submit
        # As an argument, Dask would take the task apart, and lose the files that it has read.
        futures = {submit(partial(run_elsewhere, task), pure=False): task for task in tasks}
        try:
            for future, result in as_completed(futures, self._client.loop, with_results=True):
                yield futures.pop(future), result
        except KilledWorker:
            raise InputError(_KILLER) from None

    def close(self) -> None:
        self._client.close()
