"""Read a sheet of an xlsx workbook as a table."""

import io
import re
import zipfile
import zlib

from arena.base.errors import InputError, quote, unknown
from arena.io.extras import library
from arena.io.readers import records
from arena.io.readers.options import ReadOptions, listed
from arena.io.readers.tables import Table, check_cells
from arena.io.texts import check_bytes

# The address of a cell that is not empty.
_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Z]{1,3})([0-9]{1,10})["'][^<>]*(?<!/)>""")


def recognizes(raw: bytes) -> bool:
    """Whether the bytes are a zip archive that lists a workbook."""
    return raw.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in raw


def _damaged(error: Exception) -> InputError:
    return InputError(f"this workbook is damaged or cut off ({quote(error)}); save it again")


def _check_size(raw: bytes) -> None:
    """Check the limits first, since the library builds the whole rectangle around the cells."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()))
            parts = [archive.read(member) for member in archive.infolist()]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise _damaged(error) from None
    for part in parts:
        columns, height = set(), 0
        for cell in _CELL.finditer(part):
            columns.add(cell[1])
            height = max(height, int(cell[2]))
        check_cells(height * max(map(_column_number, columns), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def read(raw: bytes, options: ReadOptions, key: str) -> Table:
    """Read the sheet that the option `key` names, or else the only one that is not empty."""
    calamine = library("python_calamine", "a workbook")
    _check_size(raw)
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = [s.name for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        name = options.text(key)
        if name is None:
            name = _only([name for name in names if book.get_sheet_by_name(name).height], key)
        elif name not in names:
            raise InputError(f"--set {key}: {unknown('sheet', name, names)}")
        grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except calamine.CalamineError as error:
        raise _damaged(error) from None
    options.say(f"read the sheet {quote(name)}")
    return records.from_grid(grid, options)


def _only(names: list[str], key: str) -> str:
    if not names:
        raise InputError("every sheet is empty")
    if len(names) > 1:
        raise InputError(
            f"the sheets {listed(names, 12)} each hold data; choose with --set {key}=NAME"
        )
    return names[0]
