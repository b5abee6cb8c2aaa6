"""The colours, fonts and figure layout that all pictures share."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from arena.reports.text import printable

# From the palette of Okabe and Ito. Whatever a colour distinguishes, shapes or dashes do too.
VERMILION, BLUE, GREEN, ORANGE = "#d55e00", "#0072b2", "#009e73", "#e69f00"
PURPLE, SKY, INK, GREY, FAINT = "#cc79a7", "#56b4e9", "#222222", "#8a8a8a", "#e6e6e6"
COLOURS = (VERMILION, BLUE, GREEN, PURPLE, ORANGE, SKY, INK)
WIDTH = 11.0  # In inches, like all figure sizes.

_SETTINGS: Any = {
    "text.parse_math": False,  # Names from users' files may contain dollar signs.
    "svg.fonttype": "none",
    "svg.hashsalt": "arena",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply our matplotlib settings in place of the user's own, which may for example enable TeX.

    Both drawing a figure and saving it must happen inside this context.
    """
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def clipped(text: str, most: int) -> str:
    """Return the text as one printable line of at most `most` characters."""
    line = printable(text[: most + 1]).replace("\n", " ")
    return line if len(line) <= most else line[: most - 1] + "…"


class _RoundedLayout(ConstrainedLayoutEngine):
    """The constrained layout, with rounded positions, so that the same input gives the same file.

    The last bits of the layout solver's answer vary from run to run, and the ids in an SVG file are
    hashes of the positions.
    """

    def execute(self, fig: Figure) -> None:
        super().execute(fig)
        for axes in fig.axes:
            in_layout = axes.get_in_layout()
            left, bottom, width, height = (
                round(value, 9) for value in axes.get_position(original=True).bounds
            )
            axes.set_position((left, bottom, width, height))
            axes.set_in_layout(in_layout)  # `set_position` takes the axes out of the layout.


def new_figure(height: float, title: str = "", lines: Sequence[str] = ()) -> Figure:
    """Create a figure with a title and lines of text, and `height` inches below them for axes."""
    wrapped = [part for line in lines for part in textwrap.wrap(clipped(line, 250), 130)]
    title_height = 0.42 if title else 0
    head = title_height + 0.19 * len(wrapped)
    whole = height + head
    figure = Figure(figsize=(WIDTH, whole), dpi=100)
    figure.set_layout_engine(_RoundedLayout(rect=(0.005, 0, 0.99, height / whole)))
    figure.text(0.01, 1 - 0.28 / whole, clipped(title, 90), size=13, weight="bold")
    for number, line in enumerate(wrapped):
        figure.text(0.01, 1 - (0.51 + 0.19 * number) / whole, line, color=INK)
    return figure
