"""Numbers with a decimal point or a decimal comma, and with groups of thousands."""

import re
from collections.abc import Iterable

from arena.base.errors import quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.io.readers.tables import Cell, Table

_FORMS = {
    name: re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:[{group} '\u2019][0-9]{{3}})++|[0-9]*+)"
        rf"(?:[{mark}][0-9]*+)?(?:[eE][-+]?[0-9]+)?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_GROUPS = dict.fromkeys(map(ord, " '\u2019"))
_PLAIN = {"point": _GROUPS | {ord(","): None}, "comma": _GROUPS | {ord("."): None, ord(","): "."}}


def _signed(text: str) -> str:
    return text.replace("\u2212", "-")


def _marks(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(_signed(text))]


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[0-9]+/[0-9]+", text) or (text.strip("-+") and _marks(text)))


class Decimals:
    """One table has one decimal mark, which any of the cells given may give away."""

    def __init__(self, table: Table, cells: Iterable[Cell]) -> None:
        self.mark = table.choices.word("decimal") or _mark(table, cells)

    def read(self, cell: Cell, *, least: int | None = None) -> Number:
        text, marks = _signed(cell.text), _marks(cell.text)
        if self.mark in marks:
            text = text.translate(_PLAIN[self.mark])
        elif marks:
            raise cell.error(
                f"{quote(text)} has no decimal {self.mark}, unlike the rest of the reading; "
                "write all numbers one way, or change --set decimal="
            )
        return Field(text, cell.place).number(least=least)


def _mark(table: Table, cells: Iterable[Cell]) -> str:
    doubtful = None
    for cell in cells:
        if "," in cell.text or "." in cell.text:
            if len(marks := _marks(cell.text)) == 1:
                return marks[0]
            # Semicolons are how the countries of the decimal comma save a table.
            if marks and ("," in cell.text or table.delimiter == ";"):
                doubtful = doubtful or cell
    if doubtful:
        point, comma = (doubtful.text.translate(_PLAIN[mark]) for mark in _PLAIN)
        raise doubtful.error(
            f"{quote(doubtful.text)} is {point} with --set decimal=point, "
            f"and {comma} with --set decimal=comma; give one of the two"
        )
    return "point"
