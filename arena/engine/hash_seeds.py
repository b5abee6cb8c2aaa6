"""Running an algorithm under other hash seeds, to see whether its actions depend on them.

The order of a set of strings changes from one Python process to the next, and cannot be changed
within one. So the runs are made by helper processes, which are kept for later calls.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import cloudpickle

from arena.base.errors import InputError
from arena.engine import loading
from arena.engine.factory import AlgorithmFactory, load_algorithm
from arena.engine.pickling import by_value
from arena.model.coin import Coin
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.model.solutions import Act

HASH_SEEDS = (1, 2, 3, 4)

_SERVE = "import sys; sys.path[:] = sys.argv[1:]; import arena.engine.hash_seeds as h; h.serve()"

_helpers: list["subprocess.Popen[bytes]"] = []
_lock = threading.Lock()


def may_depend_on_hash_seed(factory: AlgorithmFactory) -> bool:
    return not factory.is_builtin and factory.inspection.may_hash_text


def runs_under_hash_seeds(
    instance: Instance, factory: AlgorithmFactory, coin_seeds: Sequence[Sequence[int | str]]
) -> list[list[Act]]:
    """Return the actions of runs in other processes. `coin_seeds` has a list for each hash seed.

    A run with a fault is left out. So are all runs of a class that cannot be sent.
    """
    try:
        spec = by_value(factory.spec) if isinstance(factory.spec, type) else factory.spec
        job = cloudpickle.dumps((os.getcwd(), loading.stand_ins, spec, factory.params, instance))
    except (InputError, pickle.PicklingError, TypeError):
        return []
    with _lock:
        answers = None
        try:
            with suppress(OSError, EOFError):
                answers = _ask(job, coin_seeds)
        finally:
            if answers is None:
                _stop_helpers()  # They may be halfway through an answer.
    return [acts for answer in answers or () for acts in answer]


def _ask(job: bytes, coin_seeds: Sequence[Sequence[int | str]]) -> list[Any]:
    if not _helpers:
        _helpers.extend(map(_start_helper, HASH_SEEDS))
    for helper, seeds in zip(_helpers, coin_seeds, strict=True):
        assert helper.stdin
        pickle.dump((sys.path, job, seeds), helper.stdin)
        helper.stdin.flush()
    return [pickle.load(helper.stdout) for helper in _helpers if helper.stdout]


def _start_helper(hash_seed: int) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONHASHSEED": str(hash_seed)},
        start_new_session=True,  # Ctrl-C must not reach it. It ends when its input is closed.
    )


def _stop_helpers() -> None:
    while _helpers:
        helper = _helpers.pop()
        helper.kill()
        with suppress(OSError):
            helper.communicate()


def _forget_helpers() -> None:
    global _lock
    _helpers.clear()
    _lock = threading.Lock()


atexit.register(_stop_helpers)
if hasattr(os, "register_at_fork"):  # They belong to the parent.
    os.register_at_fork(after_in_child=_forget_helpers)


def serve() -> None:
    """Answer jobs from standard input until it is closed. This is all that a helper does."""
    jobs, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # The user's code must not read the jobs, or print among the answers.
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    while jobs.peek(1):
        sys.path[:], job, seeds = pickle.load(jobs)
        runs = []
        with suppress(Exception):  # Whatever only the caller's process has is missing here.
            runs = _runs(job, seeds)
        pickle.dump(runs, answers)
        answers.flush()


def _runs(job: bytes, seeds: Sequence[int | str]) -> list[Any]:
    folder, loading.stand_ins, spec, params, instance = pickle.loads(job)
    os.chdir(folder)
    algorithm = pickle.loads(spec) if isinstance(spec, bytes) else spec
    factory = load_algorithm(instance.problem, algorithm, params)
    runs = []
    for seed in seeds:
        game = factory.game(instance.setting, Coin(seed), record=True)
        game.step(Signal.START)
        game.play(instance.requests)
        game.step(Signal.END)
        if not game.fault:
            runs.append(game.acts)
    return runs
