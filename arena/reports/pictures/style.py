"""What all pictures share: colours, type, and text that is never read as a formula."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from arena.reports.text import printable

# From the palette of Okabe and Ito. Shapes and dashes repeat whatever a colour says.
VERMILION, BLUE, GREEN, ORANGE = "#d55e00", "#0072b2", "#009e73", "#e69f00"
PURPLE, SKY, INK, GREY, FAINT = "#cc79a7", "#56b4e9", "#222222", "#8a8a8a", "#e6e6e6"
COLOURS = (VERMILION, BLUE, GREEN, PURPLE, ORANGE, SKY, INK)
WIDTH = 11.0  # Inches, as all sizes of figures.

_SETTINGS: Any = {
    "text.parse_math": False,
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
    """For drawing and for saving. It also sets aside a user's own settings, such as TeX."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def clipped(text: str, most: int) -> str:
    """One line of at most so many characters."""
    line = printable(text[: most + 1]).replace("\n", " ")
    return line if len(line) <= most else line[: most - 1] + "…"


def sheet(height: float, title: str = "", lines: Sequence[str] = ()) -> Figure:
    """A figure with a heading, and `height` inches below it for the axes."""
    wrapped = [part for line in lines for part in textwrap.wrap(clipped(line, 250), 130)]
    head = 0.42 * bool(title) + 0.19 * len(wrapped)
    whole = height + head
    figure = Figure(figsize=(WIDTH, whole), dpi=100)
    figure.set_layout_engine("constrained", rect=(0.005, 0, 0.99, height / whole))
    figure.text(0.01, 1 - 0.28 / whole, clipped(title, 90), size=13, weight="bold")
    for number, line in enumerate(wrapped):
        figure.text(0.01, 1 - (0.51 + 0.19 * number) / whole, line, color=INK)
    return figure
