"""Parse CSV and similar tables, detecting the delimiter, the header and comment rows."""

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
# The limit for tables that can be much larger than their files.
MAX_CELLS = 30_000_000
# The number of rows that are examined to detect the header and the delimiter.
_HEAD_ROWS = 50
_VALUE = re.compile(r"[-+\u2212]?[.,]?[0-9][-+0-9.,:/ eETZ]*|.{0,30}[0-9]:[0-9]{2}.{0,30}")
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"}
# A `str.translate` table that removes invisible characters and replaces no-break spaces.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {0xA0: " ", 0x202F: " "}


class Row(NamedTuple):
    """The cells of a row, and the line of the file on which it starts."""

    line: int
    cells: list[str]


class Cell(NamedTuple):
    """The text of a cell, with its line and a description of its column for error messages."""

    text: str
    line: int
    heading: str

    @property
    def place(self) -> str:
        return f"line {self.line}, {self.heading}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")


def is_value(text: str) -> bool:
    """Whether the text looks like a number or a time, and therefore not like a heading."""
    return _VALUE.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    """Whether the text is empty, or a placeholder for a missing value such as `NA`."""
    return text.lower() in _MISSING


def is_whole(text: str) -> bool:
    """Whether the text is a whole number of at most 40 digits, without a sign."""
    return text.isascii() and text.isdigit() and len(text) <= 40


def check_cells(count: int) -> None:
    """Raise InputError if a table with so many cells is too large."""
    if count > MAX_CELLS:
        raise InputError(
            f"the table has {count:,} cells, and the limit is {MAX_CELLS:,}; "
            "split it, or leave out the columns that are not needed"
        )


def _rows(source: str, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
    """Yield the rows that are not blank, without their trailing empty cells.

    Malformed quoting raises InputError if `strict` is set, and is tolerated otherwise.
    """
    spaced = delimiter == " "
    lines: Iterator[str] = io.StringIO(source, newline=None)
    if spaced:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    else:
        # Allow spaces after a closing quote, which the csv module would reject.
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


def _header_score(row: Row, named: set[str]) -> int:
    """Score how much a row looks like a header.

    A cell scores 2 if it is a known heading or is in `named`, the headings that the user's options
    mention. It scores 1 if it only contains a known word.
    """
    if _is_data(row):
        return 0
    score = 0
    for cell in row.cells[:200]:
        role, whole_heading = role_of(cell)
        if whole_heading or plain(cell) in named:
            score += 2
        elif role:
            score += 1
    return score


def _delimiter(source: str, named: set[str]) -> str:
    """Guess the delimiter: prefer one that yields a header, then one that splits the most rows."""

    def fit(delimiter: str) -> tuple[bool, float]:
        rows = list(islice(_rows(source[:200_000], delimiter, strict=False), _HEAD_ROWS))
        wide = [row for row in rows if len(row.cells) > 1]
        kept = [row for row in rows if not row.cells[0].startswith("#")] or rows
        share = sum(len(row.cells) > 1 for row in kept) / max(len(kept), 1)
        return any(_header_score(row, named) > 1 for row in wide), share

    fits = {delimiter: fit(delimiter) for delimiter in "\t;|,"}
    best = max(fits, key=fits.__getitem__)
    if fits[best][0]:
        return best
    for row in islice(_rows(source[:200_000], "\t", strict=False), 5):
        if len(row.cells) == 1 and _starts_with_heading(row, named):
            return "\t"  # One column, whose cells may hold spaces and decimal commas.
    return best if fits[best][1] >= 0.5 else " "


def _split(source: str, options: ReadOptions, named: set[str]) -> tuple[str, list[Row]]:
    """Return the delimiter of a text, and its rows."""
    source = unicodedata.normalize("NFC", source).translate(_INVISIBLE)
    delimiter = options.text("delimiter")
    if stated := re.match(r'(?i)"?sep=([^"\r\n])"?[;,\t]*(?=[\r\n])', source):
        delimiter, source = delimiter or stated[1], source[stated.end() :]
    delimiter = _DELIMITERS.get(delimiter or "", delimiter) or _delimiter(source, named)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"--set delimiter: {unknown('value', delimiter, _DELIMITERS)}")
    return delimiter, list(_rows(source, delimiter))


class Table:
    """A parsed table, which keeps track of the columns that have been assigned a role.

    Attributes:
        options: The user's options.
        delimiter: The character between cells.
        header: The headings, or an empty list if there is no header.
        rows: The data rows: those below the header that are not comments.
        everything: All rows that are not blank, including titles, the header and comments.
        width: The number of columns.
        is_trace: Whether the format is that of a cache trace, so that it cannot be a metric.
        in_order: Whether the format lists requests in their order, whatever their times are.
        has_sizes: Whether the format gives the sizes of objects without a heading for them.
    """

    def __init__(
        self,
        source: str | list[Row],
        options: ReadOptions,
        header: list[str] | None = None,
        *,
        is_trace: bool = False,
    ) -> None:
        """Parse a text, or take rows. If `header` is given, even empty, every row is data."""
        self.options = options
        self.is_trace, self.in_order, self.has_sizes = is_trace, False, False
        keys = [f"{role}_column" for role in ROLES if f"{role}_column" in options]
        named = {plain(name) for key in keys for name in options.texts(key)} - {"none", ""}
        self.delimiter, self.everything = (
            _split(source, options, named) if isinstance(source, str) else (",", source)
        )
        self._used: set[int] = set()
        self._assumed: dict[str, int] = {}
        self._above: list[Row] = []
        self._comments: set[int] = set()
        self._header_is_stated = header is not None
        if header is None:
            self._find_header(named)
            return
        self.header, self.rows = header, self.everything
        self.width = len(header) or len(self.rows[0].cells)
        if header:
            self.everything = [Row(0, header), *self.rows]

    def _find_header(self, named: set[str]) -> None:
        """Divide `everything` into titles, the header, comments and data."""
        start = self._header_index(named)
        self._above = self.everything[: start or 0]
        self.header = [] if start is None else self.everything[start].cells
        below = self.everything[0 if start is None else start + 1 :]
        widest = max((len(r.cells) for r in below if not r.cells[0].startswith("#")), default=0)
        # In `# time page` or `#Fields: time page`, the first word heads no column.
        is_marked = self.header and re.fullmatch(r"[#%]+(\w+:)?", self.header[0])
        if is_marked and self.delimiter in " \t" and len(self.header) > widest:
            self.header = self.header[1:]
        self.width = len(self.header) or widest
        self._comments = {row.line for row in below if self._is_comment(row)}
        self.rows = [row for row in below if row.line not in self._comments]

    def _header_index(self, named: set[str]) -> int | None:
        """Return the index of the header in `everything`, or None if there is no header."""
        head = self.everything[:_HEAD_ROWS]
        usual = Counter(len(row.cells) for row in head).most_common(1)[0][0] if head else 0
        data = (i for i, row in enumerate(head) if len(row.cells) >= usual and _is_data(row))
        # A title may hold a date and look like data, so search up to the fourth data row.
        stop = next(islice(data, 3, None), len(head))
        scores = []
        for row in head[:stop]:
            eligible = len(row.cells) > 1 or usual == 1 or _starts_with_heading(row, named)
            scores.append(_header_score(row, named) if eligible else 0)
        if not any(map(_is_data, head)):
            # In a table without numbers, a row such as `u v` or `x` may be data, not a header.
            seen = Counter(cell for cells in {tuple(row.cells) for row in head} for cell in cells)
            for index, (_, cells) in enumerate(head):
                if any(seen[cell] > 1 or (index and len(cell) == 1) for cell in cells):
                    scores[index] = 0
        if usual == 1:
            # In a list of keys, one may be a word such as `page`. The keys above it are no titles.
            first = [row.cells[0] for row in head]
            for index in range(len(scores)):
                above = [key for key in first[:index] if " " not in key and key[:1].isalnum()]
                if len(above) > 2 or any(first.count(key) > 1 for key in above):
                    scores[index] = 0
        if max(scores, default=0) > 1:
            return scores.index(max(scores))
        # No known headings: the first full row is a header if it is all text and data follows it.
        for index, row in enumerate(head):
            if len(row.cells) >= usual and not row.cells[0].startswith("#"):
                after = head[index + 1 : index + 2]
                words = not _is_data(row)
                return index if words and any(map(_is_data, after)) else None
        return None

    def _is_comment(self, row: Row) -> bool:
        """Whether a row is a comment, a repeated header or a horizontal rule."""
        first = row.cells[0]
        if first.startswith("#"):
            return first[1:2] in ("", " ", "#") or len(row.cells) < self.width
        return row.cells == self.header or not "".join(row.cells).strip("-=+: ")

    def accept(self) -> None:
        """Prepare the rows for access by column: reject long rows, and pad short ones.

        This also adds remarks on the skipped lines. It is not called for a distance matrix, which
        is read from `everything`.
        """
        if self.delimiter == " " and self.header and self.rows:
            self._check_spaced_header()
        for line, cells in self.rows:
            if len(cells) > self.width:
                raise InputError(
                    f"line {line}: {len(cells)} cells, but the header has {self.width}; quote a "
                    f"cell that holds {self.delimiter!r}, or --set delimiter= another character"
                )
            cells += [""] * (self.width - len(cells))
        if self._above:
            self.options.say(f"skipped {on_lines([r.line for r in self._above])}, above the header")
        if self._comments:
            lines = on_lines(sorted(self._comments))
            self.options.say(f"skipped comments, rules or repeated headers on {lines}")

    def _check_spaced_header(self) -> None:
        """Reject a header whose columns may be shifted, because a heading has a space in it."""
        widest = max(len(row.cells) for row in self.rows)
        if widest < self.width:
            raise InputError(
                f"the header has {self.width} words, but no row has more than {widest} cells; "
                "put quotes around each heading that has a space, or remove the extra ones"
            )

    def say_no_header(self) -> None:
        """Add a remark if the first row could have been meant as a header."""
        if self.rows and not (self.header or self._header_is_stated or self._assumed):
            line, first = self.rows[0]
            self.options.say(f"there is no header, so line {line}, {listed(first)}, is a request")

    def assume(self, **columns: int) -> None:
        """Take the table for a trace whose format gives these roles to these columns."""
        self.is_trace = self.in_order = True
        self._assumed = columns

    def heading(self, column: int) -> str:
        """Describe a column for a message, by its heading or else by its number from 1."""
        return f"column {quote(self._label(column))}"

    def _label(self, column: int) -> str | int:
        if self.header and self.header[column]:
            return self.header[column]
        return column + 1

    def candidates(self, role: str) -> list[int]:
        """Return the unused columns whose headings suggest this role.

        If some match by their whole heading, those that match by only a word are left out.
        """
        roles = [role_of(heading) for heading in self.header]
        found = [i for i, (its, _) in enumerate(roles) if its == role and i not in self._used]
        return [i for i in found if roles[i][1]] or found

    def named(self, role: str) -> list[int] | None:
        """Return the columns that the option `<role>_column` or the format names, or None."""
        if (key := f"{role}_column") not in self.options:
            return [self._assumed[role]] if role in self._assumed else None
        headings = [plain(heading) for heading in self.header]
        whole = str(self.options.text(key))
        if plain(whole) == "none":
            return []
        found = []
        # A heading may itself contain a comma, so try the whole value before splitting it.
        names = [whole] if plain(whole) in headings else self.options.texts(key)
        for name in names:
            if name in self.header and self.header.count(name) == 1:
                found.append(self.header.index(name))
            elif headings.count(plain(name)) == 1:
                found.append(headings.index(plain(name)))
            elif re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= self.width:
                found.append(int(name) - 1)
            else:
                or_heading = f" or one of {listed(self.header, 30)}" if headings else ""
                raise InputError(
                    f"--set {key}: no single column is called {quote(name)}; give a number from "
                    f"1 to {self.width}{or_heading}"
                )
        return found

    def find(self, role: str, among: list[int] | None = None) -> int | None:
        """Choose the column for a role and mark it as used. Return None if there is none.

        The user's option takes precedence over the candidates, which are `among` if that is given.
        Several candidates are an error.
        """
        found = self.named(role)
        if found is None:
            found = self.candidates(role) if among is None else among
        if len(found) > 1:
            headings = [self.header[i] if self.header else i + 1 for i in found]
            remedy = f"choose with --set {role}_column=NAME" if role in ROLES else "rename one"
            raise InputError(f"the columns {listed(headings)} could each be the {role}; {remedy}")
        return self.use(found[0]) if found else None

    def use(self, column: int) -> int:
        """Mark a column as used, and return it."""
        self._used.add(column)
        return column

    def is_used(self, column: int) -> bool:
        """Whether a column has been given a role."""
        return column in self._used

    def unused(self) -> list[object]:
        """Return the heading, or else the number from 1, of each unused column that holds data."""
        columns = (i for i in range(self.width) if i not in self._used)
        filled = (i for i in columns if any(row.cells[i] for row in self.rows))
        return [self._label(i) for i in filled]

    def say_unused(self) -> None:
        """Add a remark that lists the unused columns."""
        if unused := self.unused():
            self.options.say(f"columns that are not used: {listed(unused, 12)}")

    def cells(self, column: int) -> list[Cell]:
        """Return the cells of a column, one for each data row."""
        heading = self.heading(column)
        return [Cell(cells[column], line, heading) for line, cells in self.rows]


def _is_data(row: Row) -> bool:
    return any(map(is_value, row.cells))


def _starts_with_heading(row: Row, named: set[str]) -> bool:
    """Whether the row's first cell is a known heading, or one that an option mentions."""
    return role_of(row.cells[0])[1] or plain(row.cells[0]) in named
