"""Read a Parquet file as a table."""

from typing import Any

from arena.base.errors import InputError, quote
from arena.io.extras import library
from arena.io.readers import records
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Table, check_cells
from arena.io.texts import check_bytes


def recognizes(raw: bytes) -> bool:
    """Whether the bytes start like a Parquet file."""
    return raw.startswith(b"PAR1")


def read(raw: bytes, options: ReadOptions) -> Table:
    """Return the table, after checking its size against the limits."""
    arrow, parquet = (library(name, "Parquet") for name in ("pyarrow", "pyarrow.parquet"))
    try:
        about = parquet.read_metadata(arrow.BufferReader(raw))
        check_cells(about.num_rows * about.num_columns)
        check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
        # As dictionaries, repeated texts take no memory until their total size is known.
        paths = [about.schema.column(i).path for i in range(about.num_columns)]
        file = parquet.ParquetFile(arrow.BufferReader(raw), read_dictionary=paths)
        table = file.read(use_threads=False)
        check_bytes(sum(_text_size(chunk) for column in table.columns for chunk in column.chunks))
        columns = [_values(column, arrow) for column in table.columns]
    except InputError:
        raise
    except (arrow.ArrowException, OSError, OverflowError, ValueError) as error:
        raise InputError(
            f"this Parquet file is damaged or cut off ({quote(error)}); export it again"
        ) from None
    return records.from_columns(table.column_names, columns, options)


def _text_size(chunk: Any) -> int:
    """Return how many bytes a dictionary of texts stands for, and 0 for any other array."""
    if not hasattr(chunk, "dictionary"):
        return 0
    compute = library("pyarrow.compute", "Parquet")
    return int(compute.binary_length(chunk.dictionary).take(chunk.indices).sum().as_py() or 0)


def _values(column: Any, arrow: Any) -> list[Any]:
    if arrow.types.is_timestamp(column.type):
        # Python's times have no nanoseconds.
        column = column.cast(arrow.timestamp("us", column.type.tz), safe=False)
    return list(column.to_pylist())
