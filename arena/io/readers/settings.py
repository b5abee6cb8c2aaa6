"""Build a problem's setting from the points of a log and the user's options."""

from collections.abc import Iterable
from typing import Any

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.io.readers import spaces
from arena.io.readers.log_format import MetricLogFormat
from arena.io.readers.logs import Log
from arena.io.readers.options import COMMON_OPTIONS, ReadOptions, listed
from arena.io.readers.spaces import Space
from arena.model import registry
from arena.model.problem import Problem


def metric_log_formats() -> dict[str, MetricLogFormat]:
    """Return the log formats that can build a setting, by problem. This imports every problem."""
    found = {}
    for name in registry.problem_names():
        log_format = registry.problem(name).log_format
        if isinstance(log_format, MetricLogFormat):
            found[name] = log_format
    return found


def default_problem() -> str:
    """Return the problem that a file with only a metric is read as, when none is named."""
    formats = metric_log_formats()
    return next(name for name in formats if formats[name]._default_for_metrics)


def trace_problem() -> str:
    """Return the problem that a cache trace is read as, when none is named."""
    formats = metric_log_formats()
    return next(name for name in formats if formats[name]._default_for_traces)


def foreign_options(options: ReadOptions, own: Iterable[str] = ()) -> list[str]:
    """Return the given options that belong to the setting of some problem, but are not in `own`.

    Raises InputError for an option that no problem takes, or for a wrong value.
    """
    known = [*own, *COMMON_OPTIONS]
    foreign = [key for key in options.given if key not in known]
    if foreign:
        of_settings = [key for each in metric_log_formats().values() for key in each.options]
        known = list(dict.fromkeys([*of_settings, *COMMON_OPTIONS]))
    options.check(known)
    return foreign


def checked_format(problem: Problem, options: ReadOptions) -> MetricLogFormat:
    """Return the problem's log format. Raise InputError unless it takes the given options."""
    log_format = problem.log_format
    if not isinstance(log_format, MetricLogFormat):
        foreign_options(options)
        raise InputError(f"{problem.name} takes its setting from an instance; give --setting FILE")
    if foreign := foreign_options(options, log_format.options):
        raise InputError(f"--set {foreign[0]} means nothing to {problem.name}; leave it out")
    return log_format


def space_of(log: Log, problem: Problem, options: ReadOptions) -> tuple[Space, list[int]]:
    """Build the metric from the log itself, and return it with the point of each row.

    Points are numbered in the order in which they are first requested.
    """
    if not log.entries:
        raise InputError("there is no request below the header, and so no point")
    if log.entries[0].position:
        places = [(entry.position, entry.name) for entry in log.entries]
        distinct, points = _numbered(places)
        positions, labels = zip(*distinct, strict=True)
        names = labels if any(labels) else ()
        return spaces.from_coordinates(positions, names, options, geographic=log.geographic), points

    distinct, points = _numbered([entry.name for entry in log.entries])
    _warn_of_case(distinct, options)
    return checked_format(problem, options).space(distinct, options), points


def _numbered(values: list[Any]) -> tuple[list[Any], list[int]]:
    """Return the distinct values in order of appearance, and each value's index among them."""
    index: dict[Any, int] = {}
    numbers = [index.setdefault(value, len(index)) for value in values]
    return list(index), numbers


def _warn_of_case(names: list[str], options: ReadOptions) -> None:
    spellings: dict[str, str] = {}
    for name in names:
        other = spellings.setdefault(name.casefold(), name)
        if other != name:
            options.say(f"names that differ in case are different points: {listed([other, name])}")
            return


def make(problem: Problem, space: Space, options: ReadOptions) -> Any:
    """Build the problem's setting on this metric."""
    data = checked_format(problem, options).setting(space, options)
    return problem.setting.read(Field(data, "setting"))
