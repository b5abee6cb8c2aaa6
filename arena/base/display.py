"""How results show themselves: a short `repr`, text for `print`, and tables in a notebook.

Results live in low layers and the code that lays out tables in a high one. So a result only lists
its parts, and `arena.reports.notebook` registers the functions that lay them out.
"""

from functools import singledispatch
from typing import Any

from arena.base.errors import quote
from arena.base.numbers import Number, pretty


@singledispatch
def as_html(part: object) -> str:
    """One part of a result as HTML."""
    raise TypeError(f"no way to display a {type(part).__name__} is registered")


@singledispatch
def as_text(part: object) -> str:
    """One part of a result as plain text."""
    raise TypeError(f"no way to print a {type(part).__name__} is registered")


class Displayed:
    """Base of the objects that `print` and Jupyter show as text and tables."""

    def _display(self) -> list[Any]:
        """The parts to show: lines of text, tables, and other such objects."""
        raise NotImplementedError

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)


def short_repr(result: object, **facts: object) -> str:
    """A one-line `repr` with the type of a result and those facts that are not None.

    >>> short_repr([], name="lru", ratio=Number(3, 2), fault=None)
    "<list name='lru' ratio=3/2>"
    """
    words = [type(result).__name__]
    for name, value in facts.items():
        if isinstance(value, Number):
            words.append(f"{name}={pretty(value, decimal=False)}")
        elif value is not None:
            words.append(f"{name}={quote(value)}")
    return f"<{' '.join(words)}>"
