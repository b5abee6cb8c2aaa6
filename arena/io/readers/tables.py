"""CSV and its relatives, as spreadsheets and people write them."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from arena.base.errors import InputError, quote, unknown
from arena.io.readers.columns import plain, role_of
from arena.io.readers.options import ROLES, ReadOptions, listed, on_lines

_DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
# The header and the delimiter are sought in so many rows.
_HEAD = 50
_VALUE = re.compile(r"[-+\u2212]?[.,]?[0-9][-+0-9.,:/ eETZ]*|.{0,30}[0-9]:[0-9]{2}.{0,30}")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {0xA0: " ", 0x202F: " "}


class Row(NamedTuple):
    line: int
    cells: list[str]


class Cell(NamedTuple):
    text: str
    line: int
    heading: str

    @property
    def place(self) -> str:
        return f"line {self.line}, {self.heading}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def is_value(text: str) -> bool:
    """Whether it looks like a number or a time, and so not like a heading."""
    return _VALUE.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def _rows(source: str, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
    """The rows that hold something, without the empty cells at their ends."""
    spaced = delimiter == " "
    lines: Iterator[str] = io.StringIO(source, newline=None)
    if spaced:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    else:
        # Spaces after a closing quote are no fault.
        padding = re.compile(f'" +(?={re.escape(delimiter)}|$)')
        lines = (padding.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for found in reader:
            cells = [cell.strip() for cell in found]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(
                f"line {line}: a quote is misplaced or never closed, or a cell is too long "
                f'({error}); inside a quoted cell, write a quote as ""'
            ) from None


def _known(row: Row, named: set[str]) -> int:
    """How much it looks like a header."""
    if _is_data(row):
        return 0
    roles = [("named", True) if plain(c) in named else role_of(c) for c in row.cells[:200]]
    return sum(1 + whole for role, whole in roles if role)


def _delimiter(source: str, named: set[str]) -> str:
    def fit(delimiter: str) -> tuple[bool, float]:
        rows = list(islice(_rows(source[:200_000], delimiter, strict=False), _HEAD))
        wide = [row for row in rows if len(row.cells) > 1]
        kept = [row for row in rows if not row.cells[0].startswith("#")] or rows
        share = sum(len(row.cells) > 1 for row in kept) / max(len(kept), 1)
        return any(_known(row, named) > 1 for row in wide), share

    fits = {delimiter: fit(delimiter) for delimiter in "\t;|,"}
    best = max(fits, key=fits.__getitem__)
    if fits[best][0]:
        return best
    for row in islice(_rows(source[:200_000], "\t", strict=False), 5):
        if len(row.cells) == 1 and _is_name(row, named):
            return "\t"  # One column, whose cells may hold spaces and decimal commas.
    return best if fits[best][1] >= 0.5 else " "


class Table:
    """`rows` lie below the `header`, which may be empty. `everything` has the rows above too."""

    def __init__(self, source: str, choices: ReadOptions) -> None:
        self.choices = choices
        source = unicodedata.normalize("NFC", source).translate(_INVISIBLE)
        keys = [key for role in ROLES if (key := f"{role}_column") in choices]
        named = {plain(name) for key in keys for name in choices.texts(key)} - {"none", ""}
        delimiter = choices.text("delimiter")
        if stated := re.match(r'(?i)"?sep=([^"\r\n])"?[;,\t]*(?=[\r\n])', source):
            delimiter, source = delimiter or stated[1], source[stated.end() :]
        delimiter = _DELIMITERS.get(delimiter or "", delimiter) or _delimiter(source, named)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(f"--set delimiter: {unknown('value', delimiter, _DELIMITERS)}")
        self.delimiter = delimiter
        self.everything = list(_rows(source, delimiter))
        self._used: set[int] = set()

        start = self._header_index(named)
        self._above = self.everything[: start or 0]
        self.header = [] if start is None else self.everything[start].cells
        below = self.everything[0 if start is None else start + 1 :]
        widths = Counter(len(row.cells) for row in below if not row.cells[0].startswith("#"))
        self.width = len(self.header) or max(widths, default=0)
        self._comments = {row.line for row in below if self._is_comment(row)}
        self.rows = [row for row in below if row.line not in self._comments]

    def _header_index(self, named: set[str]) -> int | None:
        head = self.everything[:_HEAD]
        usual = Counter(len(row.cells) for row in head).most_common(1)[0][0] if head else 0
        data = (i for i, row in enumerate(head) if len(row.cells) >= usual and _is_data(row))
        # A title's row may hold a date, so one such row does not end the search.
        stop = next(islice(data, 3, None), len(head))
        scores = [
            _known(row, named) * (len(row.cells) > 1 or usual == 1 or _is_name(row, named))
            for row in head[:stop]
        ]
        if not any(map(_is_data, head)):
            # Among names alone, `u v` or `x` may well be a row like the others.
            seen = Counter(cell for cells in {tuple(row.cells) for row in head} for cell in cells)
            for index, (_, cells) in enumerate(head):
                if any(seen[cell] > 1 or (index and len(cell) == 1) for cell in cells):
                    scores[index] = 0
        if max(scores, default=0) > 1:
            return scores.index(max(scores))
        for index, row in enumerate(head):
            if len(row.cells) >= usual and not row.cells[0].startswith("#"):
                after = head[index + 1 : index + 2]
                words = not _is_data(row)
                return index if words and any(map(_is_data, after)) else None
        return None

    def _is_comment(self, row: Row) -> bool:
        first = row.cells[0]
        if first.startswith("#"):
            return first[1:2] in ("", " ", "#") or len(row.cells) < self.width
        return row.cells == self.header or not "".join(row.cells).strip("-=+: ")

    def accept(self) -> None:
        """The rows are to be read by their columns: check them, and say what is passed over."""
        for line, cells in self.rows:
            if len(cells) > self.width:
                raise InputError(
                    f"line {line}: {len(cells)} cells, but the header has {self.width}; quote a "
                    f"cell that holds {self.delimiter!r}, or --set delimiter= another character"
                )
            cells += [""] * (self.width - len(cells))
        if self._above:
            self.choices.say(f"skipped {on_lines([r.line for r in self._above])}, above the header")
        if self._comments:
            lines = on_lines(sorted(self._comments))
            self.choices.say(f"skipped comments, rules or repeated headers on {lines}")

    def heading(self, column: int) -> str:
        named = self.header and self.header[column]
        return f"column {quote(self.header[column]) if named else column + 1}"

    def candidates(self, role: str) -> list[int]:
        """The columns whose headings mean this role, and of them only the clearest."""
        roles = [role_of(heading) for heading in self.header]
        found = [i for i, (its, _) in enumerate(roles) if its == role and i not in self._used]
        return [i for i in found if roles[i][1]] or found

    def named(self, role: str) -> list[int] | None:
        """The columns that an option gives for this role, if there is such an option."""
        if (key := f"{role}_column") not in self.choices:
            return None
        headings = [plain(heading) for heading in self.header]
        whole = str(self.choices.text(key))
        if plain(whole) == "none":
            return []
        found = []
        for name in [whole] if plain(whole) in headings else self.choices.texts(key):
            if name in self.header and self.header.count(name) == 1:
                found.append(self.header.index(name))
            elif headings.count(plain(name)) == 1:
                found.append(headings.index(plain(name)))
            elif re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= self.width:
                found.append(int(name) - 1)
            else:
                raise InputError(
                    f"--set {key}: no single column is called {quote(name)}; give a number from "
                    f"1 to {self.width}" + f" or one of {listed(self.header, 30)}" * bool(headings)
                )
        return found

    def find(self, role: str, among: list[int] | None = None) -> int | None:
        found = self.named(role)
        if found is None:
            found = self.candidates(role) if among is None else among
        if len(found) > 1:
            headings = [self.header[i] if self.header else i + 1 for i in found]
            remedy = f"choose with --set {role}_column=NAME" if role in ROLES else "rename one"
            raise InputError(f"the columns {listed(headings)} could each be the {role}; {remedy}")
        return self.use(found[0]) if found else None

    def use(self, column: int) -> int:
        self._used.add(column)
        return column

    def unused(self) -> list[object]:
        columns = (i for i in range(self.width) if i not in self._used)
        filled = (i for i in columns if any(row.cells[i] for row in self.rows))
        return [(self.header and self.header[i]) or i + 1 for i in filled]

    def say_unused(self) -> None:
        if unused := self.unused():
            self.choices.say(f"columns that are not used: {listed(unused, 12)}")

    def cells(self, column: int) -> list[Cell]:
        heading = self.heading(column)
        return [Cell(cells[column], line, heading) for line, cells in self.rows]


def _is_data(row: Row) -> bool:
    return any(map(is_value, row.cells))


def _is_name(row: Row, named: set[str]) -> bool:
    return role_of(row.cells[0])[1] or plain(row.cells[0]) in named
