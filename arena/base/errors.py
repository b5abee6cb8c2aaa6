"""The errors that a caller can meet, and the wording that they share."""

import difflib
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """A file, option or argument is wrong. The message names the cause."""


class Unsupported(InputError):
    """Raised by an algorithm that is not defined on this input. It is no fault of the run."""


class Unrepeatable(InputError):
    """An algorithm's runs depend on more than the input and the coin."""

    ADVICE = "keep all state in attributes of self, and take chance only from view.coin"

    @classmethod
    def of(cls, name: str) -> "Unrepeatable":
        return cls(
            f"{name} does not repeat from its seed, so its cost would mean nothing; {cls.ADVICE}"
        )


class InternalError(RuntimeError):
    """The arena contradicted itself, so its numbers cannot be trusted for this input."""


@contextmanager
def about(place: str) -> Iterator[None]:
    """Name the file in any complaint about the input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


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


def place_in_code(error: BaseException) -> str:
    """The innermost line outside the arena that led to the error, in brackets."""
    ours = Path(__file__).parent.parent
    frames = [
        f" ({Path(frame.f_code.co_filename).name}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not Path(frame.f_code.co_filename).is_relative_to(ours)
        and not frame.f_code.co_filename.startswith("<frozen")
    ]
    return "".join(frames[-1:])


def describe_exception(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ") + place_in_code(error)
