"""Turn NumPy arrays and the frames of pandas and Polars into tables."""

import sys
from collections.abc import Callable
from typing import Any

from arena.base.errors import InputError
from arena.io.readers.columns import role_of
from arena.io.readers.options import ReadOptions
from arena.io.readers.records import from_columns
from arena.io.readers.tables import Table

# The headings, or none, and the values of each column.
_Columns = tuple[list[str], list[list[Any]]]


def _array(array: Any) -> _Columns:
    names = list(array.dtype.names or ())
    if array.ndim not in (1, 2) or (names and any(array[name].ndim > 1 for name in names)):
        raise InputError(f"its shape is {array.shape}; give one value or one row for each request")
    if names:
        return names, [_array_values(array[name]) for name in names]
    columns = [array] if array.ndim == 1 else array.T
    return [], [_array_values(column) for column in columns]


def _array_values(column: Any) -> list[Any]:
    if column.dtype.kind in "mM":
        # Nanoseconds would become plain integers.
        column = column.astype(f"{column.dtype.kind}8[us]")
    return list(column.ravel().tolist())


def _pandas_frame(frame: Any) -> _Columns:
    # Columns that are only numbered have no headings.
    header = [] if frame.columns.dtype.kind in "iu" else list(map(str, frame.columns))
    columns = [_pandas_values(column) for _, column in frame.items()]
    for level in reversed(range(frame.index.nlevels)):
        index = frame.index.get_level_values(level)
        if index.name is None and index.dtype.kind in "iu":
            continue  # It only numbers the rows.
        unnamed = "time" if index.dtype.kind == "M" else ""
        header = header or [str(name) for name in frame.columns]
        header.insert(0, unnamed if index.name is None else str(index.name))
        columns.insert(0, _pandas_values(index))
    return header, columns


def _pandas_values(column: Any) -> list[Any]:
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if missing else value for value, missing in pairs]


def _pandas_series(series: Any) -> _Columns:
    header, columns = _pandas_frame(
        series.to_frame("point" if series.name is None else series.name)
    )
    if len(columns) == 1 and (series.name is None or not role_of(str(series.name))[0]):
        return [], columns
    return header, columns


def _polars_frame(frame: Any) -> _Columns:
    return list(frame.columns), [column.to_list() for column in frame.get_columns()]


def _polars_series(series: Any) -> _Columns:
    return [series.name] if role_of(series.name)[0] else [], [series.to_list()]


_KINDS: dict[tuple[str, str], Callable[[Any], _Columns]] = {
    ("numpy", "ndarray"): _array,
    ("pandas", "DataFrame"): _pandas_frame,
    ("pandas", "Series"): _pandas_series,
    ("polars", "DataFrame"): _polars_frame,
    ("polars", "Series"): _polars_series,
}


def table_of(source: Any, options: ReadOptions) -> Table | None:
    """Return the table of an array, a frame or a series, and None for anything else."""
    for (module, name), read in _KINDS.items():
        # Whoever has such an object has imported its library already.
        if isinstance(source, getattr(sys.modules.get(module), name, ())):
            return from_columns(*read(source), options)
    return None
