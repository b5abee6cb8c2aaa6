"""Building a setting and an episode's configuration from the user's options or files."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.base.options import check_names, defaults, take
from arena.engine.episode import EpisodeConfig
from arena.engine.expectation import MAX_SAMPLES, SAMPLES
from arena.engine.factory import AlgorithmFactory
from arena.io.files import load
from arena.model.instance import Instance
from arena.model.moves import Moves
from arena.model.problem import Problem, Setting
from arena.model.ranges import Ranges, range_names

# With a tick, the default choices for the time between two arrivals, in ticks.
_GAPS_IN_TICKS = (0, 1, 2, 3, 4, 6, 8, 12)


def read_setting(problem: Problem, given: Any) -> Setting:
    """Return a setting, given as a `Setting`, an instance, the JSON of either, or a path."""
    if isinstance(given, problem.setting):
        return given
    if isinstance(given, Mapping) and "setting" not in given:
        return problem.setting.read(Field(given, "setting"))
    if isinstance(given, Mapping):
        given = Instance.from_json({"requests": [], **given})
    elif isinstance(given, str) or hasattr(given, "__fspath__"):
        given = load(given)[0]
    if not isinstance(given, Instance):
        raise InputError(f"a setting is a dict, an instance or a path, not {quote(given)}")
    if given.problem is not problem:
        raise InputError(f"the setting is one of {given.problem.name}, not of {problem.name}")
    return given.setting  # type: ignore[no-any-return]


def check_sizes(sizes: Mapping[str, Any], setting: object) -> None:
    """Raise InputError if both a setting and sizes for generating one are given."""
    if sizes and setting is not None:
        raise InputError(f"the setting is given, so {', '.join(sizes)} cannot be set as well")


def option_names(problem: Problem) -> list[str]:
    """Return the names of the options, other than `setting`, that `configure_episode` takes."""
    names = [*defaults(problem.regular_setting), *defaults(problem.moves), *range_names(problem)]
    return [*dict.fromkeys(names), "requests"]


def configure_episode(
    factory: AlgorithmFactory,
    options: Mapping[str, Any],
    *,
    adaptive: bool = False,
    samples: int = SAMPLES,
) -> EpisodeConfig:
    """Build the configuration of an episode from the user's options.

    `options` may hold `setting` or the sizes from which to generate one, the number of `requests`,
    and the options of the adversary's moves. The algorithm's `designed_for` supplies defaults.
    """
    problem, options = factory.problem, dict(options)
    given = options.pop("setting", None)
    check_names(options, option_names(problem), f"{problem.name} option")
    # A regular setting takes one price itself. A range of prices is applied to it afterwards.
    price = options.pop("price") if ".." in str(options.get("price")) else None
    sizes = take(options, problem.regular_setting)
    options = {**factory.algorithm.designed_for, **options}
    regular = take(options, problem.regular_setting) | sizes
    ranges = Ranges.take(problem, options | ({"price": price} if price else {}))
    sizes |= {name: ends for name, ends in ranges.to_json().items() if name != "tick"}
    check_sizes(sizes, given)
    if given is None and not sizes:
        given = options.get("setting")
    if given is None:
        setting = replace(ranges, tick=None).setting(problem.regular_setting(**regular))
        if setting is None:
            raise InputError(
                f"the regular setting cannot have the distances {sizes.get('distance')}; "
                "choose another `metric`, or fewer points"
            )
    else:
        setting = read_setting(problem, given)
    moves = _moves(problem, setting, take(options, problem.moves), ranges.tick)
    horizon = moves.horizon(options.get("requests"))
    return EpisodeConfig(
        factory, setting, moves, horizon, adaptive, Field(samples, "samples").whole(2, MAX_SAMPLES)
    )


def _moves(problem: Problem, setting: Any, options: dict[str, Any], tick: Number | None) -> Moves:
    if tick and "gaps" in defaults(problem.moves):
        options.setdefault("gaps", [count * tick for count in _GAPS_IN_TICKS])
    moves = problem.moves(setting, **options)
    if tick:
        moves.keep_to_tick(tick)
    return moves
