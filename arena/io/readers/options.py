"""The user's options for reading a file, and the remarks that are collected while reading it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.options import check_names

# What a column can hold. Each role has an option, such as `time_column`.
ROLES = ("time", "point", "x", "y", "z", "deadline", "rate", "count", "name", "weight")
UNITS = ("millisecond", "second", "minute", "hour", "day")
# The options that take one of a few words.
WORDS = {
    "unit": UNITS,
    "dates": ("dmy", "mdy", "ymd"),
    "repeated_hour": ("first", "second"),
    "decimal": ("point", "comma"),
    "norm": ("l2", "l1", "linf", "tsplib"),
    "incomplete": ("drop",),
    "unknown": ("drop",),
    "odd": ("drop",),
    "ties": ("spread",),
    "repeated": ("first", "last", "mean"),
    "asymmetric": ("min", "max", "mean"),
    "first_row": ("counts", "edge"),
}
# The options that do not belong to the setting of a particular problem.
COMMON_OPTIONS = (
    *(f"{role}_column" for role in ROLES),
    *WORDS,
    "timezone",
    "encoding",
    "delimiter",
    "sheet",
    "metric_sheet",
    "scale",
    "shortest_paths",
)


class ReadOptions:
    """The options of `--set` or the keywords of `arena.load`, with methods that parse them.

    A value is text from the command line, or any Python value. It is converted only when a method
    asks for a particular type, since `007` may be a number or the name of a point.

    Attributes:
        given: The options that are not None. Hyphens in their keys are replaced by underscores.
        remarks: What the readers assumed or left out, to be shown to the user.
    """

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.given = {k.replace("-", "_"): v for k, v in options.items() if v is not None}
        self.remarks: list[str] = []

    def check(self, known: Iterable[str]) -> None:
        """Raise InputError for a key that is not `known`, or a wrong value of a key in `WORDS`."""
        check_names(self.given, known, "option")
        for key in WORDS:
            self.word(key)

    def __contains__(self, key: str) -> bool:
        return key in self.given

    def names_columns(self) -> bool:
        """Whether an option such as `time_column` is given."""
        return any(f"{role}_column" in self for role in ROLES)

    def field(self, key: str) -> Field:
        """Return a given option as a `Field`, whose errors name the option."""
        return Field(self.given[key], f"--set {key}")

    def required(self, key: str, what: str, example: str) -> Field:
        """Return an option that must be given. `what` and `example` go into the error message."""
        if key not in self:
            raise InputError(f"the file does not say {what}; give it like --set {key}={example}")
        return self.field(key)

    def text(self, key: str) -> str | None:
        """Return an option as a string, or None if it is not given."""
        return str(self.given[key]) if key in self else None

    def texts(self, key: str) -> list[str]:
        """Return the items of a given option that is a list, or a comma-separated string."""
        value = self.given[key]
        parts = value if isinstance(value, list | tuple) else str(value).split(",")
        return [str(part).strip() for part in parts]

    def word(self, key: str) -> str | None:
        """Return an option listed in `WORDS`, or None if it is not given. A unit may be plural."""
        if key not in self:
            return None
        word = str(self.given[key]).lower()
        if key == "unit" and word[:-1] in UNITS:
            word = word.removesuffix("s")
        return Field(word, f"--set {key}").one_of(WORDS[key])

    def flag(self, key: str) -> bool:
        """Return a true-or-false option, which is false by default."""
        word = str(self.given.get(key, False)).lower()
        return Field(word, f"--set {key}").one_of(("true", "false")) == "true"

    def say(self, remark: str) -> None:
        """Add a remark for the user, unless it is there already."""
        if remark not in self.remarks:
            self.remarks.append(remark)

    def drop(self, key: str, lines: Sequence[int], cause: str, what: str) -> None:
        """Raise InputError about the rows on `lines`, unless the option `key` is "drop".

        If it is, only add a remark; the caller removes the rows. `cause` says what is wrong with
        the first row, and `what` describes them all, as in "without a time".
        """
        if not lines:
            return
        if not self.word(key):
            raise InputError(
                f"line {lines[0]}: {cause}; --set {key}=drop leaves out "
                f"{counted(len(lines), 'row')} {what}"
            )
        self.say(f"left out {counted(len(lines), 'row')} {what}: {on_lines(lines)}")


def counted(count: int, thing: str) -> str:
    """Format a count with its noun, as in "1 row" or "2 rows"."""
    return f"1 {thing}" if count == 1 else f"{count} {thing}s"


def listed(values: Iterable[object], most: int = 5) -> str:
    """Join the first `most` values for a message, and say how many more there are."""
    values = list(values)
    shown = ", ".join(map(quote, values[:most]))
    if len(values) > most:
        return f"{shown} and {len(values) - most} more"
    return shown


def on_lines(lines: Sequence[int]) -> str:
    """Format line numbers, as in "line 3" or "lines 3, 7"."""
    noun = "lines" if len(lines) > 1 else "line"
    return f"{noun} {listed(lines)}"
