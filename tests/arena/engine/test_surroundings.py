"""Code that takes its chance and its time from the standard library, and not from the view."""

import os
import random
import secrets
import threading
import time
from random import choice, gauss
from random import random as uniform

import numpy as np
import pytest
from numpy.random import rand

import arena
from arena.io.verification import verify_document
from arena.io.witness import witness_of
from arena.problems import k_server, matching

from support import line, make, servers

# It costs 1 if the first victim is page 1, and otherwise 2.
TWO = servers(3, [0, 1], [2, 0])
MODULE_PYTHON = random.Random()
MODULE_NUMPY = np.random.default_rng()


def evicting(pick):
    class Evicts(k_server.Algorithm):
        designed_for = {"metric": "uniform"}

        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(pick(view.servers), view.request.at)

    return Evicts


def shuffled_first(shuffle, pages):
    pages = list(pages)
    shuffle(pages)
    return pages[0]


def until_it_fits(pages):
    while (page := random.randrange(3)) not in pages:
        pass
    return page


def host_state():
    numpy_state = np.random.get_state()
    return (
        random.getstate(),
        numpy_state[1].tolist(),
        numpy_state[2:],
        MODULE_PYTHON.getstate(),
        MODULE_NUMPY.bit_generator.state,
        (random.random, np.random.choice, time.time, os.urandom, random.Random.seed),
    )


EXACT = {
    "choice": lambda pages: random.choice(pages),
    "imported choice": lambda pages: choice(pages),
    "randint": lambda pages: pages[random.randint(0, len(pages) - 1)],
    "sample": lambda pages: random.sample(pages, 1)[0],
    "shuffle": lambda pages: shuffled_first(random.shuffle, pages),
    "choices": lambda pages: random.choices(pages, [0.5, 0.5])[0],
    "cumulative": lambda pages: random.choices(pages, cum_weights=np.array([1.0, 2.0]))[0],
    "numpy choice": lambda pages: np.random.choice(pages, p=[0.5, 0.5]),
    "numpy randint": lambda pages: pages[np.random.randint(len(pages))],
    "numpy permutation": lambda pages: np.random.permutation(pages)[0],
    "numpy shuffle": lambda pages: shuffled_first(np.random.shuffle, pages),
}
SAMPLED = {
    "random": lambda pages: pages[random.random() < 0.5],
    "imported random": lambda pages: pages[uniform() < 0.5],
    "imported gauss": lambda pages: pages[gauss(0, 1) < 0],
    "one over a draw": lambda pages: pages[1 / random.random() < 2],
    "rejection": until_it_fits,
    "numpy rand": lambda pages: pages[int(np.random.rand() < 0.5)],
    "imported numpy rand": lambda pages: pages[int(rand() < 0.5)],
    "new generator": lambda pages: random.Random().choice(pages),
    "new numpy generator": lambda pages: np.random.default_rng().choice(pages),
    "module generator": lambda pages: MODULE_PYTHON.choice(pages),
    "module numpy generator": lambda pages: MODULE_NUMPY.choice(pages),
    "clock seed": lambda pages: random.Random(time.time()).choice(pages),
    "numpy clock seed": lambda pages: np.random.default_rng(int(time.time())).choice(pages),
    "secrets": lambda pages: secrets.choice(pages),
    "urandom": lambda pages: pages[os.urandom(1)[0] % 2],
}


@pytest.mark.parametrize("style", [*EXACT, *SAMPLED])
def test_a_fair_draw_costs_three_halves_and_leaves_the_host_alone(style):
    algorithm, before = evicting((EXACT | SAMPLED)[style]), host_state()
    result = arena.run(TWO, algorithm, samples=400)
    assert host_state() == before
    assert result.exact == (style in EXACT)
    assert abs(result.alg - arena.exact("3/2")) <= (0 if result.exact else 0.1)
    assert arena.run(TWO, algorithm, samples=400).alg == result.alg
    assert verify_document(witness_of(result)).valid


@pytest.mark.parametrize(("style", "exact"), [("choice", True), ("random", False)])
def test_a_draw_in_the_constructor_counts(style, exact):
    class Decided(k_server.Algorithm):
        def __init__(self):
            self.place = (EXACT | SAMPLED)[style]((0, 1))

        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(view.servers[self.place], view.request.at)

    result = arena.run(TWO, Decided, samples=400)
    assert result.exact == exact
    assert abs(result.alg - arena.exact("3/2")) <= 0.1


@pytest.mark.parametrize("module", [random, np.random])
def test_code_that_seeds_itself_gets_the_draws_that_it_would_get_alone(module):
    seen = []

    class Seeded(evicting(min)):
        def start(self, view):
            module.seed(5)
            seen.append((module.random(), module.choice(range(1000))))

    assert arena.run(TWO, Seeded).exact
    own = random.Random(5) if module is random else np.random.RandomState(5)
    assert set(seen) == {(own.random(), own.choice(range(1000)))}


@pytest.mark.parametrize("style", ["choice", "numpy rand"])
@pytest.mark.slow
def test_a_false_bound_is_refuted_and_a_true_one_is_not(style):
    algorithm = evicting((EXACT | SAMPLED)[style])
    options = {"k": 2, "n": 3, "requests": 6, "examples": 25}
    assert not arena.fuzz("k-server", algorithm, bound="k*OPT", **options).violated
    report = arena.fuzz("k-server", algorithm, bound="OPT", **options)
    assert list(report.violations) == ["bound"]
    assert verify_document(report._witness()).valid


def test_a_search_samples_code_that_keeps_its_history():
    calls = []

    class Logged(evicting(random.choice)):
        def start(self, view):
            self.history = []

        def on_event(self, view):
            calls.append(None)
            super().on_event(view)
            self.history.append(view.servers)

    instance = servers(9, [0, 1], [2, 3, 4, 5, 6, 7, 8] * 3)
    with pytest.raises(AssertionError, match="fresh runs"):
        arena.check_instance(instance, Logged, bound="OPT/2")
    assert len(calls) < 10_000


def test_another_thread_keeps_its_own_draws():
    drawn = []

    class Waits(evicting(min)):
        def start(self, view):
            asked.set()
            answered.wait(5)

    def draw():
        asked.wait(5)
        drawn.append((random.random(), np.random.rand()))
        answered.set()

    asked, answered, thread = threading.Event(), threading.Event(), threading.Thread(target=draw)
    random.seed(1)
    np.random.seed(1)
    thread.start()
    assert arena.run(TWO, Waits).exact
    thread.join()
    assert drawn == [(random.Random(1).random(), np.random.RandomState(1).rand())]


def test_timestamps_order_the_requests():
    class Stamped(k_server.Algorithm):
        def start(self, view):
            self.used = {page: time.time() for page in view.setting.servers}

        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(min(view.servers, key=self.used.get), view.request.at)
            self.used[view.request.at] = time.time()

    instance = servers(4, [0, 1, 2], [3, 0, 2, 1, 3, 0, 0, 2])
    assert arena.run(instance, Stamped).solution == arena.run(instance, "lru").solution


def test_the_clock_of_a_timed_problem_is_the_time_of_the_run():
    class WaitsFive(matching.Algorithm):
        def on_event(self, view):
            if view.arrived:
                view.wake_at(time.monotonic() + 5)
            else:
                view.match(*view.pending)

    instance = make("matching", {"metric": line(0)}, [{"t": 2, "at": 0}] * 2)
    assert arena.run(instance, WaitsFive).alg == 10


def test_a_clock_that_cannot_be_replaced_is_named():
    clock = time.perf_counter

    class Jitter(k_server.Algorithm):
        def on_event(self, view):
            view.move(view.servers[hash(clock()) % 997 % 2], view.request.at)

    with pytest.raises(arena.InputError, match="a real clock through clock"):
        arena.run(servers(9, [0, 1], [2, 3, 4, 5, 6, 7, 8] * 20), Jitter)
