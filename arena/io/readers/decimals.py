"""Parse numbers that have a decimal point or a decimal comma, and thousands separators."""

import re
from collections.abc import Iterable

from arena.base.errors import quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.io.readers.tables import Cell, Table

# For each decimal mark, the pattern of a number that uses it.
_FORMS = {
    name: re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:[{group} '\u2019][0-9]{{3}})++|[0-9]*+)"
        rf"(?:[{mark}][0-9]*+)?(?:[eE][-+]?[0-9]+)?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_GROUPS = dict.fromkeys(map(ord, " '\u2019"))
# For each decimal mark, the `str.translate` table that rewrites a number in Python's notation.
_PLAIN = {"point": _GROUPS | {ord(","): None}, "comma": _GROUPS | {ord("."): None, ord(","): "."}}


def _signed(text: str) -> str:
    """Replace the Unicode minus sign with a hyphen."""
    return text.replace("\u2212", "-")


def _marks(text: str) -> list[str]:
    """Return the decimal marks, of "point" and "comma", with which the text is a valid number."""
    return [mark for mark, form in _FORMS.items() if form.fullmatch(_signed(text))]


def is_number(text: str) -> bool:
    """Whether the text is a fraction, or a number with either decimal mark."""
    return bool(re.fullmatch(r"[-+]?[0-9]+/[0-9]+", text) or (text.strip("-+") and _marks(text)))


class Decimals:
    """Reads the numbers of a table, all with the same decimal mark.

    The mark comes from the option `decimal`, or else is inferred from the given cells.
    """

    def __init__(self, table: Table, cells: Iterable[Cell]) -> None:
        self.mark = table.options.word("decimal") or _infer_mark(table, cells)

    def read(self, cell: Cell, *, least: int | None = None) -> Number:
        """Return the exact value of a cell, which must not be below `least`."""
        text, marks = _signed(cell.text), _marks(cell.text)
        if self.mark in marks:
            text = text.translate(_PLAIN[self.mark])
        elif marks:
            raise cell.error(
                f"{quote(text)} has no decimal {self.mark}, unlike the rest of the reading; "
                "write all numbers one way, or change --set decimal="
            )
        return Field(text, cell.place).number(least=least)


def _infer_mark(table: Table, cells: Iterable[Cell]) -> str:
    """Infer the decimal mark from the first cell that allows only one.

    If there is no such cell, but one like `1,234` could be read both ways, raise InputError.
    """
    ambiguous = None
    for cell in cells:
        if "," in cell.text or "." in cell.text:
            if len(marks := _marks(cell.text)) == 1:
                return marks[0]
            # Locales with a decimal comma use semicolons in CSV, so there `1.234` may mean 1234.
            if ambiguous is None and marks and ("," in cell.text or table.delimiter == ";"):
                ambiguous = cell
    if ambiguous:
        point, comma = (ambiguous.text.translate(_PLAIN[mark]) for mark in _PLAIN)
        raise ambiguous.error(
            f"{quote(ambiguous.text)} is {point} with --set decimal=point, "
            f"and {comma} with --set decimal=comma; give one of the two"
        )
    return "point"
