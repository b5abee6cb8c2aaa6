"""The input of a mutation: the instance to vary, and what the search knows about it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from arena.base.numbers import ONE, Number
from arena.model.instance import Instance
from arena.model.solutions import Act
from arena.toolkit.generators import SearchRandom


@dataclass
class Parent:
    """An instance to mutate, with helpers for random choices and for building the child.

    The child is the mutated instance. `setting` and `requests` are those of `instance`.
    """

    instance: Instance
    acts: Sequence[Act]  # What the algorithm did on it, in one run.
    offline: Sequence[Act]  # What OPT did, if that is known.
    mate: Instance  # Another good instance, to splice with.
    rng: SearchRandom
    max_requests: int  # The most requests that a child may have.
    sizes: Mapping[str, Any] | None  # The sizes that the user fixed; None if the whole setting is.
    kinds: Mapping[str, Any]  # The options for drawing requests.

    def __post_init__(self) -> None:
        self.setting, self.requests = self.instance.setting, list(self.instance.requests)

    def may_change(self, *sizes: str) -> bool:
        """Whether the child's setting may differ from the parent's, in all these sizes."""
        return self.sizes is not None and all(self.sizes.get(s, "any") == "any" for s in sizes)

    def child(self, requests: Iterable[Any], setting: Any = None) -> Instance | None:
        """Build the child, or return None if it is not a valid instance.

        Requests beyond `max_requests` are dropped. By default the setting is the parent's.
        """
        instance = Instance(self.instance.problem, setting or self.setting, ())
        return instance.with_requests(list(requests)[: self.max_requests])

    def random_index(self, *, or_end: bool = False) -> int:
        """Choose the index of a request. With `or_end`, it may also be one past the last."""
        last = len(self.requests) if or_end else len(self.requests) - 1
        return self.rng.integer(0, max(0, last))

    def block(self) -> tuple[int, int]:
        """Choose consecutive requests, often few or the last ones, as a slice's start and end."""
        rng, count = self.rng, len(self.requests)
        length = rng.integer(1, rng.choice((min(count, 3), count)))
        start = rng.choice((count - length, rng.integer(0, count - length)))
        return start, start + length

    @cached_property
    def _scales(self) -> list[Number]:
        """The typical magnitudes: the gaps between the instance's numbers, and their range."""
        numbers = sorted(set(self.instance.numbers()))
        gaps = [b - a for a, b in pairwise(numbers)]
        span = [numbers[-1] - numbers[0]] if gaps else []
        top = max(gaps, default=ONE)
        # A gap that only breaks a tie says nothing about the instance's scale.
        return [gap for gap in gaps + span if 1000 * gap >= top] or [ONE]

    def amount(self) -> Number:
        """Choose a positive length or time with few digits, on a scale of the instance."""
        rng = self.rng
        digits = Number(rng.integer(8, 15), rng.choice((4, 8, 8, 8, 16, 16, 32, 128)))
        return digits * power_of_two(rng.choice(self._scales))

    def signed(self) -> Number:
        """Choose an `amount` with a random sign."""
        return self.rng.choice((-1, 1)) * self.amount()

    def factor(self) -> Number:
        """Choose a scaling factor between 1/8 and 8, other than 1."""
        factor = Number(self.rng.choice((5, 6, 7, 8, 8, 12, 16, 32)), 4)
        return self.rng.choice((factor, factor, 1 / factor))


# A mutation returns the child, or None if it does not apply or its result is invalid.
Mutation = Callable[[Parent], Instance | None]


def power_of_two(near: Number) -> Number:
    """A power of two within a factor of 2 of a positive number."""
    return Number(2) ** (near.numerator.bit_length() - near.denominator.bit_length())
