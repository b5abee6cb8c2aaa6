"""What a user's algorithm gets from `random`, `numpy.random`, `secrets` and `time` during a run.

A choice among finitely many options becomes a toss of the run's coin, so that the expected cost
can be exact. Any other draw comes from a private generator that the coin seeds, so that the cost is
sampled and the run still repeats. The host's generators are left as they were.
"""

import operator
import os
import random
import sys
import time
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from types import CodeType, FrameType
from typing import Any, TypeVar

import numpy as np

from arena.base.numbers import ZERO, exact
from arena.base.origins import origin_of, origin_of_module
from arena.base.states import duplicate, freeze, shallow
from arena.engine.global_random import seeded_state, set_state, state_of
from arena.engine.hooks import Hooks
from arena.engine.inspection import inspect_class
from arena.model.coin import Coin, seed_from, spare_seed

T = TypeVar("T")

HOOKS = Hooks()

# Without a clock in the problem, time starts here, and each reading advances it by a microsecond.
_EPOCH, _TICK = 2.0**20, 2.0**-20
# With one, time stands still for so many readings, and then creeps so that a busy wait ends.
_STILL_READINGS = 1000
_SEEDING = {"seed", "Random", "RandomState", "default_rng"}
_MAX_OFFSET = 2**30


class Surroundings:
    """The chance and the clock of one run.

    Attributes:
        coin: The run's coin.
        now: The time of the current call, or None in a problem without a clock.
    """

    def __init__(self, coin: Coin, shared: Sequence[Any] = ()) -> None:
        """`shared` lists the generators that the code holds outside the run, such as globals."""
        self.coin = coin
        self.now: Any = None
        self._python: random.Random | None = None
        self._numpy: np.random.RandomState | None = None
        self._chosen_seeds: set[str] = set()  # Which of the two the algorithm has seeded itself.
        self._shared = shared
        self._shared_states: list[Any] = []
        self._readings = self._offset = 0
        self._read_at: Any = None

    @property
    def was_used(self) -> bool:
        """Whether the code has seeded a generator or read the clock."""
        return bool(self._chosen_seeds or self._readings)

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function, with these surroundings in place of the real ones."""
        current = HOOKS.current
        outer = current.target
        with HOOKS:
            theirs = self._swap_in() if self._shared else None
            current.target = self
            try:
                return function(*arguments)
            finally:
                current.target = outer
                if theirs:
                    self._swap_out(theirs)

    def _swap_in(self) -> list[Any]:
        """Give each shared generator this run's state for it, and return the states displaced."""
        if not self._shared_states:
            self._shared_states = [
                seeded_state(generator, spare_seed(self.coin) + index)
                for index, generator in enumerate(self._shared)
            ]
        theirs = [state_of(generator) for generator in self._shared]
        for generator, state in zip(self._shared, self._shared_states, strict=True):
            set_state(generator, state)
        return theirs

    def _swap_out(self, theirs: list[Any]) -> None:
        states = [state_of(generator) for generator in self._shared]
        for generator, state in zip(self._shared, theirs, strict=True):
            set_state(generator, state)
        if states != self._shared_states:
            self._shared_states = states
            seed_from(self.coin)  # The toss marks the run as one of many.

    def python(self) -> random.Random:
        """The generator that stands in for that of `random`."""
        if self._python is None:
            self._python = random.Random(seed_from(self.coin))
        return self._python

    def numpy(self) -> np.random.RandomState:
        """The generator that stands in for that of `numpy.random`."""
        if self._numpy is None:
            self._numpy = np.random.RandomState(np.random.PCG64(seed_from(self.coin)))
        return self._numpy

    # The methods below are the hooks' replacements, so each also takes the original function.

    def _seed_python(self, original: Any, a: Any = None, version: int = 2) -> None:
        if a is not None:
            self._python = random.Random(a)
            self._chosen_seeds.add("python")

    def _below(self, original: Any, n: int) -> int:
        if "python" in self._chosen_seeds:
            return self.python().randrange(n)
        return self.coin.below(n)

    def _choices(
        self,
        original: Any,
        population: Any,
        weights: Any = None,
        *,
        cum_weights: Any = None,
        k: int = 1,
    ) -> Any:
        if "python" in self._chosen_seeds:
            return self.python().choices(population, weights, cum_weights=cum_weights, k=k)
        if cum_weights is not None:
            weights = [high - low for low, high in pairwise([ZERO, *map(exact, cum_weights)])]
        weights = [1] * len(population) if weights is None else list(weights)
        return [population[self.coin.weighted(range(len(population)), weights)] for _ in range(k)]

    def _seed_generator(self, original: Any, a: Any = None, version: int = 2) -> None:
        original(seed_from(self.coin) if a is None and not _is_importing() else a, version)

    def _entropy(self, original: Any, size: int) -> Any:
        # A module that is imported during a run may make keys that outlive the run.
        if _is_importing():
            return original(size)
        return random.Random(seed_from(self.coin)).randbytes(size)

    def _seed_numpy(self, original: Any, seed: Any = None) -> None:
        if seed is not None:
            self._numpy = np.random.RandomState(np.random.MT19937(0))
            self._numpy.seed(seed)
            self._chosen_seeds.add("numpy")

    def _numpy_choice(
        self, original: Any, a: Any, size: Any = None, replace: bool = True, p: Any = None
    ) -> Any:
        if size is not None or "numpy" in self._chosen_seeds:
            return self.numpy().choice(a, size, replace, p)
        _UNUSED.choice(a, p=p)  # It raises numpy's own error for bad arguments.
        options = range(a) if np.ndim(a) == 0 else np.asarray(a)
        if p is None:
            return options[self.coin.below(len(options))]
        return options[self.coin.weighted(range(len(options)), map(float, p))]

    def _numpy_randint(
        self, original: Any, low: Any, high: Any = None, *more: Any, **rest: Any
    ) -> Any:
        are_integers = all(isinstance(end, int | np.integer | None) for end in (low, high))
        if more or rest or not are_integers or "numpy" in self._chosen_seeds:
            return self.numpy().randint(low, high, *more, **rest)
        options = range(low) if high is None else range(low, high)
        return operator.index(self.coin.choice(options))

    def _numpy_permutation(self, original: Any, x: Any) -> Any:
        if "numpy" in self._chosen_seeds:
            return self.numpy().permutation(x)
        items = np.arange(x) if np.ndim(x) == 0 else np.asarray(x)
        return items[self.coin.shuffled(range(len(items)))]

    def _numpy_shuffle(self, original: Any, x: Any) -> None:
        if isinstance(x, list) and "numpy" not in self._chosen_seeds:
            x[:] = self.coin.shuffled(x)
        else:
            self.numpy().shuffle(x)

    def _seconds(self, original: Any) -> Any:
        caller = _caller()
        return self._reading(caller) if _is_users(caller) else original()

    def _nanoseconds(self, original: Any) -> Any:
        caller = _caller()
        return int(self._reading(caller) * 10**9) if _is_users(caller) else original()

    def _reading(self, caller: CodeType) -> float:
        if self.now != self._read_at:
            self._read_at, self._readings = self.now, 0
        self._readings += 1
        # Code that seeds a generator from the clock counts on another time in each run.
        may_seed = not _SEEDING.isdisjoint(caller.co_names)
        if may_seed and not self._offset:
            self._offset = 1 + seed_from(self.coin) % _MAX_OFFSET
        if self.now is None:
            return _EPOCH + self._offset + self._readings * _TICK
        creep = max(0, self._readings - _STILL_READINGS) * _TICK
        return float(self.now) + creep + (self._offset if may_seed else 0)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Surroundings":
        twin = shallow(self)
        twin.coin = duplicate(self.coin, memo)
        if self._python or self._numpy:
            twin._python, twin._numpy = duplicate((self._python, self._numpy), memo)
        twin._chosen_seeds = set(self._chosen_seeds)
        return twin

    def _frozen(self, seen: dict[int, Any]) -> Hashable:
        # The clock is left out: a reading matters only if it is kept in the algorithm's own state.
        if not self._chosen_seeds:
            return None
        key: Hashable = freeze((self._python, self._numpy), seen)
        return key


def surroundings_for(algorithm: type, coin: Coin) -> Surroundings | None:
    """Return the surroundings for one run, or None for the catalogue, which needs none."""
    if origin_of_module(algorithm.__module__) == "catalogue":
        return None
    return Surroundings(coin, inspect_class(algorithm).generators)


_UNUSED = np.random.RandomState(0)


def _is_importing() -> bool:
    """Whether an import has begun since the algorithm was called."""
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_code is not Surroundings.call.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False


def _caller() -> CodeType:
    """The code that has called a hooked function, as seen from that function's replacement."""
    return sys._getframe(3).f_code


def _is_users(code: CodeType) -> bool:
    """Only the user's code gets the virtual clock. Logs and timeouts need real time."""
    return origin_of(code.co_filename) == "user"


def _from_python(name: str) -> Callable[..., Any]:
    return lambda run, original, *given, **named: getattr(run.python(), name)(*given, **named)


def _from_numpy(name: str) -> Callable[..., Any]:
    return lambda run, original, *given, **named: getattr(run.numpy(), name)(*given, **named)


def _add_hooks() -> None:
    # The functions of `random` are methods of one object. Most draw through these attributes of it,
    # so they are hooked even after `from random import choice`.
    HOOKS.add(random._inst, "_randbelow", Surroundings._below)
    for name in ("random", "getrandbits"):
        HOOKS.add(random._inst, name, _from_python(name))
    for name in ("random", "getrandbits", "gauss"):
        HOOKS.add(random, name, _from_python(name))
    HOOKS.add(random, "seed", Surroundings._seed_python)
    HOOKS.add(random, "choices", Surroundings._choices)
    # Unseeded generators, numpy's among them, and `secrets` get their entropy here.
    HOOKS.add(random.Random, "seed", Surroundings._seed_generator)
    HOOKS.add(random, "_urandom", Surroundings._entropy)
    HOOKS.add(os, "urandom", Surroundings._entropy)

    special: dict[str, Callable[..., Any]] = {
        "seed": Surroundings._seed_numpy,
        "choice": Surroundings._numpy_choice,
        "randint": Surroundings._numpy_randint,
        "permutation": Surroundings._numpy_permutation,
        "shuffle": Surroundings._numpy_shuffle,
        "ranf": _from_numpy("random_sample"),
        "sample": _from_numpy("random_sample"),
    }
    for name in np.random.__all__:
        if name in special:
            HOOKS.add(np.random, name, special[name])
        elif hasattr(np.random.RandomState, name) and not name.endswith("_state"):
            HOOKS.add(np.random, name, _from_numpy(name))

    for name in ("time", "monotonic", "perf_counter"):
        HOOKS.add(time, name, Surroundings._seconds)
        HOOKS.add(time, f"{name}_ns", Surroundings._nanoseconds)


_add_hooks()
