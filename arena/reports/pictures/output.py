"""Figures as the bytes of a file."""

import io
from collections.abc import Sequence

from matplotlib.figure import Figure
from PIL import Image

from arena.reports.pictures import page
from arena.reports.pictures.style import styled
from arena.reports.text import TextTable

_DPI = 130


@styled()
def _saved(figure: Figure, kind: str) -> bytes:
    # Without a date, the same input gives the same file.
    blank = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ["Software"])
    figure.savefig(buffer := io.BytesIO(), format=kind, dpi=_DPI, metadata=blank)
    return buffer.getvalue()


def svg(figure: Figure) -> str:
    return _saved(figure, "svg").decode()


def image(figures: Sequence[Figure], kind: str) -> bytes:
    """A "png" or an "svg" of figures of one width, each below the last."""
    if kind == "svg":
        parts, top, width = [], 0.0, 72 * figures[0].get_figwidth()
        for figure in figures:
            source, height = svg(figure), 72 * figure.get_figheight()
            inside = source[source.index(">", source.index("<svg")) + 1 :]
            parts.append(f'<svg y="{top:g}" width="{width:g}" height="{height:g}">{inside}')
            top += height
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width:g}pt" height="{top:g}pt" viewBox="0 0 {width:g} {top:g}">\n'
            f"{''.join(parts)}</svg>\n"
        ).encode()
    pictures = [Image.open(io.BytesIO(_saved(figure, kind))) for figure in figures]
    whole, row = Image.new("RGB", (pictures[0].width, sum(p.height for p in pictures))), 0
    for picture in pictures:
        whole.paste(picture, (0, row))
        row += picture.height
    # A palette holds these few colours well, in a third of the bytes.
    whole.quantize(method=Image.Quantize.MAXCOVERAGE).save(buffer := io.BytesIO(), "png")
    return buffer.getvalue()


def render(figure: Figure, kind: str, title: str, table: TextTable | None = None) -> bytes:
    """One figure as a "png", an "svg", or an "html" page that may also have a table."""
    if kind != "html":
        return image([figure], kind)
    parts = [page.picture(svg(figure)), *([page.table(table)] if table else ())]
    return page.page(title, parts).encode()
