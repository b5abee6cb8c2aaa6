"""Folding requests into programs, with and without times."""

import random

import pytest

from arena import exact
from arena.model.folding import fold, size
from arena.model.programs import Repeat, expand
from arena.model.timed import TimedRequest
from arena.model.timed_programs import with_times, without_times


@pytest.mark.parametrize(
    "program",
    [
        (),
        (1, 2, 1, 2, 3, 3, 3),
        (Repeat((7,), 7),),
        (0, 2, Repeat((3, 1, 2, 1), 512)),
        (Repeat((1, 0), 100), Repeat((2, 0), 200), 5),
        (Repeat((Repeat((0, 1), 128), 2, 3, 4), 38),),
        (63, Repeat(tuple(range(64)), 150)),
    ],
)
def test_a_natural_program_is_recovered(program):
    assert fold(expand(program)) == program


def random_program(rng, depth):
    items = []
    for _ in range(rng.randint(1, 3)):
        if depth and rng.random() < 0.5:
            items.append(Repeat(random_program(rng, depth - 1), rng.choice([2, 3, 9, 20])))
        else:
            items.append(rng.randrange(3))
    return tuple(items)


def test_folding_is_exact_and_about_as_short_as_the_source():
    rng = random.Random(0)
    sources = [random_program(rng, 3) for _ in range(200)]
    folded = [fold(expand(program)) for program in sources]
    assert list(map(expand, folded)) == list(map(expand, sources))
    assert sum(map(size, folded)) < 1.3 * sum(map(size, sources))


def test_requests_that_repeat_with_a_shift_in_time_fold():
    times = [exact("7/2") * index + offset for index in range(50) for offset in (1, 2)]
    requests = [TimedRequest(t, index % 2, deadline=t + 3) for index, t in enumerate(times)]
    (loop,) = fold(without_times(requests))
    assert (len(loop.body), loop.times) == (2, 50)
    assert with_times(expand((loop,)), requests[0].t) == requests
