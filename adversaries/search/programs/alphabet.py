"""Settings for programs to run on, and the requests that programs may use on each."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from adversaries.search.scope import Scope
from arena.base.errors import InputError
from arena.base.numbers import Number
from arena.base.options import defaults
from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.toolkit.generators import SearchRandom

# The scale of a setting with the problem's usual sizes, and the larger ones in order.
SCALES = (4, 6, 8, 12, 16, 24, 32, 48, 64)
# The most requests in an alphabet.
_MAX_LISTED = 2048
# The attempts to draw each request of an alphabet that cannot be listed from numbered moves.
_DRAWS = 40


@dataclass(frozen=True, eq=False)
class Alphabet:
    """A setting and its distinct requests.

    Attributes:
        empty: The instance with this setting and no request.
        requests: The requests that a program may use.
        counts: The setting's integer sizes, such as k and n. Sets of about so many requests tend to
            be the hard ones.
        can_repeat: Whether a request may come twice. If not, there are no loops, and `requests`
            holds only those that may come first.
    """

    empty: Instance
    requests: tuple[Any, ...]
    counts: tuple[int, ...]
    can_repeat: bool

    @property
    def setting(self) -> Any:
        return self.empty.setting

    @property
    def kind(self) -> Hashable:
        """Equal for settings that differ only in the names of their points, and for few others."""
        return len(self.requests), self.counts, tuple(sorted(self.empty.numbers()))


def counts_of(instance: Instance) -> dict[str, int]:
    """The names that a bound may use for counts in the setting, such as k and n, with values."""
    counts = {}
    for name, size in instance.setting.sizes_for_bounds.items():
        # Some sizes have no value without requests, and so are not sizes of the setting.
        with suppress(ArithmeticError, ValueError):
            value = size(instance.setting, ())
            if type(value) is int and value > 0:
                counts[name] = value
    return counts


def alphabet_of(problem: Problem, setting: Any, scope: Scope, rng: SearchRandom) -> Alphabet:
    """List the requests from the adversary's numbered moves if possible, or else draw some."""
    requests: list[Any] = []
    with suppress(InputError):
        moves = problem.moves(setting)
        if moves.steps_per_request == 1 and moves.count <= _MAX_LISTED and not scope.kinds:
            allowed = [action for action in range(moves.count) if moves.allows(action)]
            requests = [moves.clone().choose(action) for action in allowed]
    if not requests:
        for _ in range(_DRAWS):
            requests += problem.draw_requests(rng, setting, problem.fuzz_requests, **scope.kinds)
    distinct = tuple(dict.fromkeys(request for request in requests if request is not None))
    empty = Instance(problem, setting, ())
    can_repeat = empty.with_requests(distinct[:1] * 2) is not None
    return Alphabet(empty, distinct, tuple(counts_of(empty).values()), can_repeat)


def draw_alphabet(problem: Problem, scope: Scope, rng: SearchRandom, scale: int) -> Alphabet | None:
    """Draw a setting at one of the `SCALES`. None if the scope has no setting of that scale."""
    sizes = dict(scope.sizes)
    if scale != SCALES[0]:
        larger = None if scope.setting else _larger_sizes(problem, rng, scale, scope.sizes)
        if not larger:
            return None
        sizes |= larger
    try:
        setting = scope.setting or _draw_setting(problem, scope, rng, sizes)
    except InputError:
        if scale == SCALES[0]:
            raise
        return None
    return alphabet_of(problem, setting, scope, rng)


def regular_alphabet(problem: Problem, scope: Scope, rng: SearchRandom) -> Alphabet | None:
    """The fixed setting, or the regular one that `arena play` would use, if the scope has it."""
    setting = scope.setting or _regular_setting(problem, scope, scope.sizes)
    return alphabet_of(problem, setting, scope, rng) if setting else None


def with_numbers_changed(alphabet: Alphabet, scope: Scope, rng: SearchRandom) -> Alphabet:
    """Scale one distance or cost of the setting, or widen the gap above one of them.

    If the result is not allowed, change nothing.
    """
    values = [] if scope.setting else alphabet.empty.numbers()
    if not values:
        return alphabet
    index = rng.integer(0, len(values) - 1)
    factor = Number(rng.choice((3, 4, 8, 32)), 2)
    chosen = values[index]
    if rng.random() < 0.4:
        # This pulls clusters of points apart, which changing one number at a time cannot.
        gap = factor * max(values)
        values = [value + gap if value >= chosen else value for value in values]
    else:
        values[index] = rng.choice((chosen * factor, chosen / factor, chosen + 1))
    changed = alphabet.empty.with_numbers(values)
    if changed is None or not scope.allows(changed.setting):
        return alphabet
    return replace(alphabet, empty=changed)


def _larger_sizes(
    problem: Problem, rng: SearchRandom, scale: int, fixed: Mapping[str, Any]
) -> dict[str, Any] | None:
    if problem.search and problem.search.larger_sizes:
        return problem.search.larger_sizes(rng, scale, fixed)
    drawn = defaults(problem.draw_setting)
    return {
        name: usual * scale // SCALES[0]
        for name, usual in defaults(problem.regular_setting).items()
        if type(usual) is int and name in drawn and name not in fixed
    }


def _draw_setting(problem: Problem, scope: Scope, rng: SearchRandom, sizes: dict[str, Any]) -> Any:
    """Random settings have many ties and zeros, so regular ones are mixed in."""
    regular = _regular_setting(problem, scope, sizes) if rng.random() < 0.3 else None
    return regular or scope.draw_setting(problem, rng, sizes)


def _regular_setting(problem: Problem, scope: Scope, sizes: dict[str, Any]) -> Any:
    given = {name: value for name, value in sizes.items() if value != "any"}
    if not given.keys() <= defaults(problem.regular_setting).keys():
        return None
    try:
        setting = problem.regular_setting(**given)
    except InputError:
        return None
    return setting if scope.allows(setting) else None
