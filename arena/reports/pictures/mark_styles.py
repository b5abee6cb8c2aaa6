"""The matplotlib style of each kind of dot and line in a space-time diagram."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from arena.reports.marks import Marks
from arena.reports.pictures.style import GREY, INK

# Keyword arguments for matplotlib. A style without a colour takes the colour of its run.
Style = dict[str, Any]

_SQUARE: Style = {"marker": "s", "ms": 10, "mfc": "white", "mew": 1.8, "zorder": 4}
_DOTS: dict[str, Style] = {
    "request": {"marker": "o", "ms": 5, "color": INK, "mew": 0, "zorder": 6},
    "kill": {"marker": "x", "ms": 7, "color": INK, "mew": 1.6, "zorder": 6},
    "deadline": {"marker": "|", "ms": 10, "color": INK, "mew": 1.6, "zorder": 5},
    "transmission": _SQUARE | {"marker": "D", "ms": 7},
    "lease bought": _SQUARE | {"ms": 5, "mew": 1.4},
    **dict.fromkeys(("opening", "purchase", "action"), _SQUARE),
}
# A span shows that something lasts, along one lane. A link joins two lanes.
_SPAN: Style = {"lw": 2.2, "alpha": 0.55, "zorder": 2.5}
_LINK: Style = {"lw": 1.5, "zorder": 3}
_LINES: dict[str, Style] = {
    "waiting": {"lw": 4.5, "color": "#b9b9b9", "zorder": 2},
    "time until the deadline": {"lw": 1, "color": GREY, "ls": ":", "zorder": 1.8},
    "leased": _SPAN | {"lw": 4},
    "match": _LINK | {"lw": 2},
    **dict.fromkeys(("server", "player", "open facility", "bought"), _SPAN),
    **dict.fromkeys(("move", "connection", "transmitted edge"), _LINK),
    **dict.fromkeys(("covered by", "edge between bought nodes"), _LINK | {"lw": 1, "ls": "--"}),
}
# The lines that get an arrowhead.
ARROWS = ("move", "connection")

# Names that are not listed above take these styles in turn.
_DEFAULT_DOTS = [_SQUARE | {"marker": marker, "mew": 1.4} for marker in "o^pvPX"]
_DEFAULT_LINES = [
    _LINK | {"lw": 1.8, "ls": (0, dashes)}
    for dashes in ((4, 1.5), (1, 1), (4, 1, 1, 1), (4, 1, 1, 1, 1, 1))
]


class MarkStyles:
    """The styles of the `dots` and `lines` of one diagram, by name.

    They are assigned for all runs together, so that a name looks the same in every panel.
    """

    def __init__(self, runs: list[Marks]) -> None:
        dots = [name for marks in runs for name in marks.dots if marks.dots[name]]
        lines = [name for marks in runs for name in marks.lines if marks.lines[name]]
        self.dots = _assign(dots, _DOTS, _DEFAULT_DOTS)
        self.lines = _assign(lines, _LINES, _DEFAULT_LINES)


def _assign(
    names: Iterable[str], known: dict[str, Style], defaults: list[Style]
) -> dict[str, Style]:
    unknown = dict.fromkeys(name for name in names if name not in known)
    return known | dict(zip(unknown, cycle(defaults)))


def is_link(style: Style) -> bool:
    """Whether lines of this style are links, which are curved if few and faded if many."""
    return bool(style["zorder"] == _LINK["zorder"])
