"""The errors that a caller can meet, and the wording that they share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, option or argument is wrong. The message names the cause."""


class Unsupported(InputError):
    """Raised by an algorithm that is not defined on this input. It is no fault of the run."""


class InternalError(RuntimeError):
    """The arena contradicted itself, so its numbers cannot be trusted for this input."""


def quote(value: object) -> str:
    """A value as it appears in a message: quoted if it is text, and never long."""
    shown = repr(value) if isinstance(value, str) else str(value)
    return shown if len(shown) <= 60 else shown[:57] + "..."


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not among the known ones."""
    names = list(known)
    close = difflib.get_close_matches(str(name), names, n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    choices = f"choose from: {', '.join(names)}" if names else "there are none to choose from"
    return f"unknown {what} {quote(name)}{hint}; {choices}"
