"""Every algorithm on ten times the requests, in one setting and on one run of the coin.

python benchmarks/scaling.py    # two rows for every algorithm

The requests are random moves, so about equally many are pending at any time in both inputs. No
docstring then lets a request cost more for coming late, and time and memory should grow at most
tenfold. The target leaves a factor of 2 for noise.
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

USUAL, FACTOR, AT_MOST = 100, 10, 20
# Where a second request for a thing is free, the setting needs room for the longer input.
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
    config = configure_episode(factory, SIZES.get(factory.problem.name, {}))
    rng, moves, requests = random.Random(0), config.moves.clone(), list[Any]()
    while len(requests) < USUAL * FACTOR:
        event = moves.choose(int(rng.choice(np.flatnonzero(moves.mask()).tolist())))
        if isinstance(event, Follow):
            moves.stage = 0  # All algorithms get the same input, so draw another gap.
        elif event is not None and not isinstance(event, Wait):
            moves.record(event)
            requests.append(event)
    return config.setting, requests


def _measure(started: Game, requests: list[Any], tries: int) -> tuple[float, float]:
    """Milliseconds and peak kilobytes, apart from the start, which depends on the setting alone."""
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
    for name in registry.entries("algorithms", problem):
        factory = load_algorithm(problem, name)
        setting, requests = _input(factory)
        started = factory.game(setting, Coin(0))
        started.step(Signal.START)
        small, large = _measure(started, requests[:USUAL], 3), _measure(started, requests, 2)
        what = f"of `{problem}` `{name}` on {USUAL * FACTOR} requests, against {USUAL}"
        yield Growth(
            Row(f"time {what}", large[0], small[0], "ms", None, AT_MOST),
            Row(f"memory {what}", large[1], small[1], "kB", None, AT_MOST),
        )


def rows() -> Iterator[Row]:
    """The algorithm whose time grows most, and the one whose memory does."""
    found = [growth for problem in registry.problem_names() for growth in growths(problem)]
    for column in zip(*found, strict=True):
        yield max(column, key=lambda row: row.ratio)


if __name__ == "__main__":
    print(HEADING)
    for problem in registry.problem_names():
        for growth in growths(problem):
            print(*growth, sep="\n", flush=True)
