"""Measure steps, instances and requests per second, the gain from workers, and start-up time."""

import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from typing import Any

import gymnasium as gym
import numpy as np
from timing import Row, in_turns, seconds

import arena
from adversaries.search.breeding import Breeder
from adversaries.search.objective import Objective
from adversaries.search.scope import Scope
from algorithms.k_server.lru import Lru
from arena.engine.evaluation import play_once
from arena.engine.factory import load_algorithm
from arena.model.coin import Coin
from arena.problems.k_server import cache_trace
from arena.toolkit.generators import SearchRandom

# The environments with finitely many states, and those in which requests arrive over time.
FINITE = ("Hydra", "KServer", "GeneralizedKServer")
TIMED = ("Matching", "Facility", "FacilityTwoSided", "Aggregation", "Service")
BASELINE = "CartPole-v1"
CACHE = 1000  # The number of pages that fit in the cache, for the paging trace.


def _stepping(name: str, steps: int) -> Callable[[], float]:
    """Return a function that measures an environment, in thousands of steps per second.

    Each call plays new random actions, and its time includes the resets.
    """
    env: Any = gym.make(name)
    rng = np.random.default_rng(0)
    env.reset(seed=0)

    def play(actions: list[int]) -> None:
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()

    def rate() -> float:
        actions = rng.integers(env.action_space.n, size=steps).tolist()
        return steps / seconds(lambda: play(actions)) / 1000

    return rate


def environments() -> Iterator[Row]:
    """Compare the steps per second of each environment with those of CartPole."""
    for name in (*FINITE, *TIMED):
        steps, target = (200_000, 1.0) if name in FINITE else (10_000, 0.2)
        ours, theirs, first = in_turns(
            _stepping(f"arena/{name}-v0", steps), _stepping(BASELINE, 100_000)
        )
        what = f"`{name}` steps, against CartPole"
        if name in FINITE:  # These get faster as they fill in their table of transitions.
            what += f" (at first {first:.2g})"
        yield Row(what, ours, theirs, "k/s", target)


def _vector_stepping(name: str, steps: int = 2000, copies: int = 1024) -> Callable[[], float]:
    """Return a function that measures a vector environment, in millions of steps per second."""
    envs: Any = gym.make_vec(name, copies)
    rng = np.random.default_rng(0)
    envs.reset(seed=0)

    def play(actions: Any) -> None:
        for row in actions:
            envs.step(row)

    def rate() -> float:
        actions = rng.integers(envs.single_action_space.n, size=(steps, copies))
        return steps * copies / seconds(lambda: play(actions)) / 1e6

    return rate


def vector_environments() -> Iterator[Row]:
    """Compare 1024 copies of each finite environment with as many of CartPole."""
    for name in FINITE:
        ours, theirs, first = in_turns(
            _vector_stepping(f"arena/{name}-v0"), _vector_stepping(BASELINE)
        )
        what = f"`{name}` steps in 1024 copies, against CartPole's (at first {first:.2g})"
        yield Row(what, ours, theirs, "M/s", 1)


def instances(count: int = 400) -> Iterator[Row]:
    """Compare the instances evaluated per second by the search and by a plain Hypothesis test.

    Both run `budget-balance` and compute OPT on 8 requests. The time includes making the instances.
    """
    from hypothesis import HealthCheck, given, settings
    from hypothesis import strategies as st

    numbers = st.lists(st.integers(0, 100), min_size=8, max_size=8)
    tried: list[arena.Instance] = []

    @settings(
        max_examples=count,
        deadline=None,
        database=None,
        derandomize=True,
        suppress_health_check=list(HealthCheck),
    )
    @given(numbers, numbers)
    def plain_test(points: list[int], times: list[int]) -> None:
        setting = {"metric": {"kind": "line", "points": points}}
        requests = [{"t": t, "at": at} for at, t in enumerate(sorted(times))]
        tried.append(
            arena.Instance.from_json(
                {"problem": "matching", "setting": setting, "requests": requests}
            )
        )
        result = arena.run(tried[-1], "budget-balance")
        assert (result.alg or 0) <= 1000 * (result.opt or 0)

    plain_test()
    parents = list(tried)
    factory = load_algorithm("matching", "budget-balance")
    objective, scope, rng = Objective(factory), Scope.of(factory, {"requests": 8}), SearchRandom(0)

    def climb() -> None:
        for parent, mate in pairwise(parents):
            breeder = Breeder(parent, (), mate, scope, rng)
            for _ in range(8):
                objective.measure(breeder.child(range(8, 9)) or parent)

    ours, theirs, _ = in_turns(
        lambda: 8 * (len(parents) - 1) / seconds(climb), lambda: count / seconds(plain_test)
    )
    yield Row("instances of the search, against a plain Hypothesis test", ours, theirs, "/s", 10)


class UsersLru(Lru):
    """LRU as a class from outside the catalogue, which runs under the hang guard."""


def _misses_of_ordered_dict(pages: list[int]) -> int:
    cache: OrderedDict[int, bool] = OrderedDict()
    misses = 0
    for page in pages:
        if page in cache:
            cache.move_to_end(page)
        else:
            misses += 1
            cache[page] = True
            if len(cache) > CACHE:
                cache.popitem(last=False)
    return misses


def _misses_of_cachetools(pages: list[int]) -> int:
    import cachetools

    cache: Any = cachetools.LRUCache(CACHE)
    misses = 0
    for page in pages:
        if cache.get(page) is None:
            cache[page] = True
            misses += 1
    return misses


def _trace() -> tuple[list[int], arena.Instance]:
    """A million pages with a heavy-tailed distribution, and the same as an instance."""
    rng = random.Random(0)
    pages = [int(rng.paretovariate(0.15)) % 50_000 for _ in range(1_000_000)]
    return pages, cache_trace.read("\n".join(map(str, pages)), k=CACHE).instance


class _UncheckedView:
    """The least that LRU needs of a view. It checks nothing and records nothing."""

    def __init__(self, setting: Any) -> None:
        self.setting, self.cached, self.misses = setting, set(setting.servers), 0
        self.request = None

    def covers(self, page: int) -> bool:
        return page in self.cached

    def move(self, source: int, to: int) -> None:
        self.cached.remove(source)
        self.cached.add(to)
        self.misses += 1


def _misses_without_referee(instance: arena.Instance) -> int:
    view: Any = _UncheckedView(instance.setting)
    lru = Lru()
    lru.start(view)
    for request in instance.requests:
        view.request = request
        lru.on_event(view)
    return int(view.misses)


def _misses_of_lru(instance: arena.Instance) -> object:
    return arena.run(instance, "lru", with_opt=False).alg


def _compared(
    what: str, ours: Callable[[], object], theirs: Callable[[], object], at_most: float | None
) -> Row:
    """Time two functions that count the misses on the trace."""
    counts = set()
    our_time, their_time, _ = in_turns(
        lambda: seconds(lambda: counts.add(ours())),
        lambda: seconds(lambda: counts.add(theirs())),
        3,
    )
    assert len(counts) == 1, "both must count the same misses"
    return Row(what, our_time, their_time, "s", at_most=at_most)


def _peak_megabytes() -> float:
    _misses_of_lru(_trace()[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def trace() -> Iterator[Row]:
    """Compare LRU under the referee with a bare loop, on a trace of a million requests."""
    # A separate process, so that the peak memory is that of this run alone.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        peak = pool.submit(_peak_megabytes).result()
    pages, instance = _trace()
    bare = partial(_misses_of_ordered_dict, pages)
    what = "refereed LRU on a million requests, against a bare `OrderedDict`"
    yield _compared(what, partial(_misses_of_lru, instance), bare, 3)
    yield Row("peak of memory of the refereed run, against the limit", peak, 500, "MB", at_most=1)
    # `arena.run` would play a user's class twice, to check that it repeats.
    factory = load_algorithm("k-server", UsersLru)
    what = "one run of LRU as a user's class, against a bare `OrderedDict`"
    yield _compared(what, lambda: play_once(instance, factory, Coin()).cost, bare, 3)
    what = "the same class with no referee at all, against a bare `OrderedDict`"
    yield _compared(what, partial(_misses_without_referee, instance), bare, None)


def against_cachetools() -> Iterator[Row]:
    """Compare LRU under the referee with cachetools, on the same trace."""
    pages, instance = _trace()
    ours, theirs = partial(_misses_of_lru, instance), partial(_misses_of_cachetools, pages)
    yield _compared("refereed LRU on a million requests, against cachetools", ours, theirs, 5)


def _wall_seconds(*arguments: str) -> float:
    """Return the wall-clock time of running Python with these arguments, in an empty folder."""

    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, *arguments]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

    return seconds(run, 1, time.perf_counter)


def jobs() -> Iterator[Row]:
    """Compare the evaluations per second of `arena attack` with two jobs and with one."""
    attack = "-m arena attack matching -a budget-balance --requests 8 --evaluations 80000 --jobs"

    def rate(count: int) -> float:
        return 80_000 / _wall_seconds(*attack.split(), str(count))

    two, one, _ = in_turns(lambda: rate(2), lambda: rate(1), 3)
    yield Row("`attack` with `--jobs 2`, against one job", two, one, "/s", 1.7)


def start_up() -> Iterator[Row]:
    """Compare the time of `arena --help` with that of importing Gymnasium."""
    show_help = partial(_wall_seconds, "-m", "arena", "--help")
    import_gymnasium = partial(_wall_seconds, "-c", "import gymnasium")
    ours, theirs, _ = in_turns(show_help, import_gymnasium, 9)
    yield Row("`arena --help`, against importing Gymnasium", ours, theirs, "s", at_most=2)
