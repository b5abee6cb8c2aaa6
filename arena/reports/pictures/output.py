"""Encode figures as PNG, SVG or HTML files."""

import io
from collections.abc import Sequence

from matplotlib.figure import Figure
from PIL import Image

from arena.reports.pictures import page
from arena.reports.pictures.style import styled
from arena.reports.text import TextTable

_DPI = 130
_POINTS_PER_INCH = 72


@styled()
def _saved(figure: Figure, kind: str) -> bytes:
    # Leave out metadata such as the date, so that the same input gives the same file.
    blank = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ["Software"])
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=_DPI, metadata=blank)
    return buffer.getvalue()


def svg(figure: Figure) -> str:
    return _saved(figure, "svg").decode()


def image(figures: Sequence[Figure], kind: str) -> bytes:
    """Stack figures of equal width vertically, into one "png" or "svg" file."""
    return _stacked_svg(figures) if kind == "svg" else _stacked_png(figures)


def _stacked_svg(figures: Sequence[Figure]) -> bytes:
    parts = []
    top, width = 0.0, _POINTS_PER_INCH * figures[0].get_figwidth()
    for figure in figures:
        source, height = svg(figure), _POINTS_PER_INCH * figure.get_figheight()
        # Everything after the opening <svg> tag, including the closing tag.
        inside = source[source.index(">", source.index("<svg")) + 1 :]
        parts.append(f'<svg y="{top:g}" width="{width:g}" height="{height:g}">{inside}')
        top += height
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:g}pt" height="{top:g}pt" viewBox="0 0 {width:g} {top:g}">\n'
        f"{''.join(parts)}</svg>\n"
    ).encode()


def _stacked_png(figures: Sequence[Figure]) -> bytes:
    pictures = [Image.open(io.BytesIO(_saved(figure, "png"))) for figure in figures]
    whole = Image.new("RGB", (pictures[0].width, sum(picture.height for picture in pictures)))
    top = 0
    for picture in pictures:
        whole.paste(picture, (0, top))
        top += picture.height
    buffer = io.BytesIO()
    # These pictures have few colours, so a palette loses little and takes a third of the bytes.
    whole.quantize(method=Image.Quantize.MAXCOVERAGE).save(buffer, "png")
    return buffer.getvalue()


def render(figure: Figure, kind: str, title: str, table: TextTable | None = None) -> bytes:
    """Encode one figure as "png", "svg" or "html". Only an HTML page shows `title` and `table`."""
    if kind != "html":
        return image([figure], kind)
    parts = [page.picture(svg(figure))]
    if table:
        parts.append(page.table(table))
    return page.page(title, parts).encode()
