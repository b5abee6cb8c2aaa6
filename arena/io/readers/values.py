"""Write Python values as the text of cells, so that every table is read by the same rules."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any


def texts(column: Sequence[Any]) -> list[str]:
    """Convert the values of a column. A missing value becomes the empty text.

    >>> texts([7.0, None, 0.25, "a"])
    ['7', '', '0.25', 'a']
    """
    # Spreadsheets and data frames store a plain date as its midnight, and a midnight as its date.
    has_clock = any(
        isinstance(value, datetime) and (value.tzinfo or value.time() != time()) for value in column
    )
    return [value if type(value) is str else _text(value, has_clock) for value in column]


def _text(value: Any, has_clock: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else _decimal(str(value))
    if isinstance(value, Decimal):
        return _decimal(str(value))
    if isinstance(value, datetime):
        return value.isoformat(" ") if has_clock else value.date().isoformat()
    if isinstance(value, date):
        return f"{value} 00:00" if has_clock else str(value)
    if isinstance(value, timedelta):
        return _text(value.total_seconds(), has_clock)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def _decimal(text: str) -> str:
    """Pad a number such as 1.234, so that its point cannot be taken for a thousands separator."""
    return f"{text}0" if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text
