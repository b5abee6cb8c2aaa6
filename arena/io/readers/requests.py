"""The entries of a log as the requests of a problem."""

from itertools import groupby
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.io.readers.logs import Entry
from arena.io.readers.options import Choices, counted, listed
from arena.io.readers.spaces import Space
from arena.model.instance import Instance
from arena.model.problem import Problem

WAITING = ("facility", "service", "aggregation")
_KEYS = {"hydra": "kill", "set-cover": "element", "nonmetric-facility": "client"}
_SPREAD = Number(1, 1000)

# An entry and its point.
Placed = list[tuple[Entry, Any]]


def is_timed(problem: Problem) -> bool:
    return problem.referee.timed or problem.name == "steiner-leasing"


def locate(entries: list[Entry], space: Space | None, choices: Choices) -> Placed:
    """Without a metric, a name is the number of an element, a client or a node."""
    if space is None:
        return [(entry, entry.name) for entry in entries]
    points = {name: space.point(name) for name in {entry.name for entry in entries}}
    if strays := sorted((e.line, e.name) for e in entries if points[e.name] is None):
        names = listed(dict.fromkeys(name for _, name in strays))
        known = listed(space.names, 3) if space.names else f"0 to {space.metric.n - 1}"
        cause = f"the metric has no point {quote(strays[0][1])}, only {known}"
        if len(strays) == len(entries):
            raise InputError(
                f"line {strays[0][0]}: {cause}, and no other row fits either; "
                "check --set point_column= and name_column="
            )
        choices.drop("unknown", [line for line, _ in strays], cause, f"at unknown points ({names})")
    return [(entry, points[entry.name]) for entry in entries if points[entry.name] is not None]


def _spread(placed: Placed, choices: Choices) -> None:
    groups = [[e for e, _ in group] for _, group in groupby(placed, lambda p: p[0].numbers["t"])]
    moved = len(placed) - len(groups)
    for index, group in enumerate(groups):
        if len(group) > 1 and not choices.word("ties"):
            raise InputError(
                f"line {group[1].line}: the same time as line {group[0].line}, but times must rise "
                f"strictly; --set ties=spread delays {counted(moved, 'row')} by under {_SPREAD}"
            )
        t = group[0].numbers["t"]
        room = min(
            [_SPREAD, *(later[0].numbers["t"] - t for later in groups[index + 1 : index + 2])]
        )
        for place, entry in enumerate(group):
            entry.numbers["t"] = t + room * place / len(group)
    if moved:
        choices.say(f"delayed {counted(moved, 'row')} by under {_SPREAD}, so that times rise")


def instance_of(
    problem: Problem, setting: Any, placed: Placed, names: tuple[str, ...], choices: Choices
) -> Instance:
    if problem.name == "matching" and len(placed) % 2:
        cause = (
            f"a matching needs an even number of requests, and this is the last of {len(placed)}"
        )
        choices.drop("odd", [placed[-1][0].line], cause, "at the end")
        placed = placed[:-1]
    if problem.name == "steiner-leasing":
        _spread(placed, choices)
    key, timed, requests = _KEYS.get(problem.name, "at"), is_timed(problem), []
    for entry, point in placed:
        try:
            data = {**(entry.numbers if timed else {}), key: point}
            requests.append(setting.read_request(Field(data)))
        except InputError as error:
            where = f", at {quote(entry.name)}" * bool(entry.name)
            raise InputError(f"line {entry.line}{where}: {error}") from None
    instance = Instance(problem, setting, tuple(requests), names)
    instance.check()
    return instance
