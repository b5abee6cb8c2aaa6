"""The exceptions that a caller can meet, and helpers that word their messages."""

import difflib
import re
import signal
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import TracebackType

from arena.base.origins import origin_of
from arena.base.time_limits import Exhausted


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

    ADVICE = "keep all state in attributes of self, and take chance only from view.coin or random"

    @classmethod
    def of(cls, name: str, advice: str = ADVICE) -> "Unrepeatable":
        """Build the error for the algorithm with this name."""
        return cls(
            f"{name} does not repeat from its seed, so its cost would mean nothing; {advice}"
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
    """Return " (file.py, line 3)" for the innermost frame of the user's code, or "".

    Without such a frame, it is that of a library, and failing that of Python itself.
    """
    places = {}
    entry = error.__traceback__
    while entry:
        file = entry.tb_frame.f_code.co_filename
        if not file.startswith("<frozen"):
            places[origin_of(file)] = f" ({Path(file).name}, line {_line_of(entry)})"
        entry = entry.tb_next
    wanted = ("user", "catalogue", "library", "python")
    return next((places[origin] for origin in wanted if origin in places), "")


def _line_of(entry: TracebackType) -> int:
    """The jump at the end of a loop has no line, so it gets that of the instruction before it."""
    code = entry.tb_frame.f_code
    lines = [line for start, _, line in code.co_lines() if line and start <= entry.tb_lasti]
    return lines[-1] if lines else code.co_firstlineno


def describe_exception(error: BaseException) -> str:
    """Describe an exception in the user's code by its type, its message and its line."""
    described = f"{type(error).__name__}: {error}".removesuffix(": ") + place_in_code(error)
    if _is_about_exact_numbers(error):
        described += "; times, distances and costs are exact fractions, so convert with float(x)"
    return described


def _is_about_exact_numbers(error: BaseException) -> bool:
    """Whether a library has failed on one of gmpy2's numbers."""
    if not isinstance(error, TypeError | ValueError | AttributeError | SystemError):
        return False
    if re.search(r"\bmp(q|z|fr)\b|does not appear to be Fraction", str(error)):
        return True
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if not frames or origin_of(frames[-1].f_code.co_filename) not in ("python", "library"):
        return False
    return any(type(value).__module__ == "gmpy2" for value in frames[-1].f_locals.values())


def pass_on_if_foreign(error: BaseException) -> None:
    """Raise the error again if it says nothing about the code that happened to be running.

    That is so for the end of a budget, and for the error of a signal handler, such as a timeout.
    """
    if isinstance(error, Exhausted):
        raise error
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    codes = {getattr(getattr(each, "func", each), "__code__", None) for each in handlers}
    if any(frame.f_code in codes for frame, _ in traceback.walk_tb(error.__traceback__)):
        raise error
