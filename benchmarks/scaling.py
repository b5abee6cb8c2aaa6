"""Measure how each algorithm's time and memory grow when the input is ten times as long.

python benchmarks/scaling.py    # prints two rows for every algorithm

Both inputs use the same setting and the same random seed. The requests are random, so about equally
many are pending at any time in both. By the running times in the algorithms' docstrings, a late
request then costs no more than an early one, so time and memory should grow at most tenfold. The
target allows another factor of 2 for noise.
"""

import random
import tracemalloc
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from timing import HEADING, Row, seconds

from arena.engine.factory import AlgorithmFactory, load_algorithm
from arena.engine.game import Game
from arena.io.configuration import configure_episode
from arena.model import registry
from arena.model.coin import Coin
from arena.model.events import Signal, Wait
from arena.model.moves import Follow

SHORT, LONG = 100, 1000  # The numbers of requests in the two inputs.
AT_MOST = 20  # The target for the growth from one to the other.
# In these problems a request cannot be repeated, or is free when repeated. So the setting must be
# large enough for the long input.
SIZES: dict[str, dict[str, Any]] = {
    "hydra": {"k": 6},
    "nonmetric-facility": {"facilities": 12, "clients": 1000},
    "set-cover": {"sets": 12, "elements": 1000},
    "node-steiner": {"n": 1024},
}


class Growth(NamedTuple):
    time: Row
    memory: Row


def _input(factory: AlgorithmFactory) -> tuple[Any, list[Any]]:
    """Return a setting, and the long input of random requests on it."""
    config = configure_episode(factory, SIZES.get(factory.problem.name, {}))
    rng, moves = random.Random(0), config.moves.clone()
    requests: list[Any] = []
    while len(requests) < LONG:
        event = moves.choose(int(rng.choice(np.flatnonzero(moves.mask()).tolist())))
        if isinstance(event, Follow):
            # This move's time depends on the algorithm. All get the same input, so draw again.
            moves.stage = 0
        elif event is not None and not isinstance(event, Wait):
            moves.record(event)
            requests.append(event)
    return config.setting, requests


def _measure(started: Game, requests: list[Any], tries: int) -> tuple[float, float]:
    """Return the milliseconds and the peak kilobytes that it takes to serve the requests.

    The algorithm's start is not measured, because it depends only on the setting.
    """
    games, events = [started.clone() for _ in range(tries + 1)], [*requests, Signal.END]

    def play() -> None:
        game = games.pop()
        for event in events:
            game.step(event)
        assert not game.fault, game.fault

    taken = seconds(play, tries)
    tracemalloc.start()
    play()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return 1000 * taken, peak / 1000


def growths(problem: str) -> Iterator[Growth]:
    """Yield the growth of each algorithm for the problem."""
    for name in registry.entries("algorithms", problem):
        factory = load_algorithm(problem, name)
        setting, requests = _input(factory)
        started = factory.game(setting, Coin(0))
        started.step(Signal.START)
        short_time, short_memory = _measure(started, requests[:SHORT], 3)
        long_time, long_memory = _measure(started, requests, 2)
        what = f"of `{problem}` `{name}` on {LONG} requests, against {SHORT}"
        yield Growth(
            Row(f"time {what}", long_time, short_time, "ms", at_most=AT_MOST),
            Row(f"memory {what}", long_memory, short_memory, "kB", at_most=AT_MOST),
        )


def rows() -> Iterator[Row]:
    """Yield the row of the algorithm whose time grows most, and of the one whose memory does."""
    found = [growth for problem in registry.problem_names() for growth in growths(problem)]
    yield max((growth.time for growth in found), key=lambda row: row.ratio)
    yield max((growth.memory for growth in found), key=lambda row: row.ratio)


if __name__ == "__main__":
    print(HEADING)
    for problem in registry.problem_names():
        for growth in growths(problem):
            print(*growth, sep="\n", flush=True)
