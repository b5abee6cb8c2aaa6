"""The exceptions that a caller can meet, and helpers that word their messages."""

import difflib
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """A file, option or argument is invalid. The message names the cause.

    Examples:
        >>> import arena
        >>> try:
        ...     arena.exact("1/0")
        ... except arena.InputError as error:
        ...     print(error)
        '1/0' divides by zero
    """


class Unsupported(InputError):
    """Raised by an algorithm to refuse an input on which it is not defined.

    A refusal does not count as a fault of the algorithm. The fuzzer and the search skip the input,
    and `arena.run` passes the exception on to its caller.

    Examples:
        >>> import arena
        >>> from arena.problems import k_server
        >>> class TwoServersOnly(k_server.Algorithm):
        ...     def start(self, view):
        ...         if len(view.servers) != 2:
        ...             raise arena.Unsupported("this algorithm needs exactly two servers")
        >>> issubclass(arena.Unsupported, arena.InputError)
        True
    """


class Unrepeatable(InputError):
    """Two runs of an algorithm on the same input and with the same seed have differed."""

    ADVICE = "keep all state in attributes of self, and take chance only from view.coin"

    @classmethod
    def of(cls, name: str) -> "Unrepeatable":
        """Build the error for the algorithm with this name."""
        return cls(
            f"{name} does not repeat from its seed, so its cost would mean nothing; {cls.ADVICE}"
        )


class UnknownName(InputError):
    """A name is not among the `known` ones. `what` says which kind of name, such as "option"."""

    # The defaults let pickle rebuild the error from its message, before it restores the rest.
    def __init__(
        self, message: str, what: str = "", name: str = "", known: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.what, self.name, self.known = what, name, list(known)


class InternalError(RuntimeError):
    """A consistency check of the arena has failed, so its numbers for this input cannot be trusted.

    For example, an algorithm has paid less than the lower bound on OPT. This points to a bug in
    the arena or in the definition of the problem, and not in the algorithm.

    Examples:
        A handler for invalid input does not hide it:

        >>> import arena
        >>> issubclass(arena.InternalError, arena.InputError)
        False
    """


@contextmanager
def about(place: str) -> Iterator[None]:
    """Put `place`, such as a file name, before the message of any `InputError` in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quote(value: object) -> str:
    """Format a value for a message: in quotes if it is a string, and cut to 60 characters."""
    shown = repr(value) if isinstance(value, str) else str(value)
    if "\n" in shown:  # Such as the table of a result.
        shown = repr(value)
    return shown if len(shown) <= 60 else shown[:57] + "..."


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Word the message for an unknown name, with the closest match and the valid choices."""
    names = list(known)
    close = difflib.get_close_matches(str(name), names, n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    choices = f"choose from: {', '.join(names)}" if names else "there are none to choose from"
    return f"unknown {what} {quote(name)}{hint}; {choices}"


def place_in_code(error: BaseException) -> str:
    """Return " (file.py, line 3)" for the error's innermost frame outside `arena`, or ""."""
    ours = Path(__file__).parent.parent
    frames = [
        f" ({Path(frame.f_code.co_filename).name}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not Path(frame.f_code.co_filename).is_relative_to(ours)
        and not frame.f_code.co_filename.startswith("<frozen")
    ]
    return frames[-1] if frames else ""


def describe_exception(error: BaseException) -> str:
    """Describe an exception in the user's code by its type, its message and its line."""
    return f"{type(error).__name__}: {error}".removesuffix(": ") + place_in_code(error)
