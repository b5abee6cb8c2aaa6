"""The events of a run other than requests."""

import enum
from dataclasses import dataclass

from arena.base.numbers import Number


class Signal(enum.Enum):
    """The start and the end of the input. The algorithm is told of the start only."""

    START = enum.auto()
    END = enum.auto()


# Not a NamedTuple: that would equal a request with the same fields, as a key of a table.
@dataclass(frozen=True, slots=True)
class Wait:
    """Let time pass: no request arrives before `until`."""

    until: Number
