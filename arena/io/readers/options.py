"""The options of a reading, and the remarks that it makes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.options import check_names

ROLES = ("time", "point", "x", "y", "z", "deadline", "rate", "name", "weight")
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
}
READING = (
    *(f"{role}_column" for role in ROLES),
    *WORDS,
    "timezone",
    "encoding",
    "delimiter",
    "scale",
    "shortest_paths",
)


class ReadOptions:
    """A value is text from the command line, or any Python value. Text is never reinterpreted
    before its option is known, since `007` may be a point's name.
    """

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.given = {k.replace("-", "_"): v for k, v in options.items() if v is not None}
        self.remarks: list[str] = []

    def check(self, known: Iterable[str]) -> None:
        check_names(self.given, known, "option")
        for key in WORDS:
            self.word(key)

    def __contains__(self, key: str) -> bool:
        return key in self.given

    def field(self, key: str) -> Field:
        return Field(self.given[key], f"--set {key}")

    def required(self, key: str, what: str, example: str) -> Field:
        """The value of an option that must be given. `what` and `example` go into the error."""
        if key not in self:
            raise InputError(f"the file does not say {what}; give it like --set {key}={example}")
        return self.field(key)

    def text(self, key: str) -> str | None:
        return str(self.given[key]) if key in self else None

    def texts(self, key: str) -> list[str]:
        value = self.given[key]
        parts = value if isinstance(value, list | tuple) else str(value).split(",")
        return [str(part).strip() for part in parts]

    def word(self, key: str) -> str | None:
        if key not in self:
            return None
        word = str(self.given[key]).lower()
        word = word.removesuffix("s") if key == "unit" and word[:-1] in UNITS else word
        return Field(word, f"--set {key}").one_of(WORDS[key])

    def flag(self, key: str) -> bool:
        word = str(self.given.get(key, False)).lower()
        return Field(word, f"--set {key}").one_of(("true", "false")) == "true"

    def say(self, remark: str) -> None:
        if remark not in self.remarks:
            self.remarks.append(remark)

    def drop(self, key: str, lines: Sequence[int], cause: str, what: str) -> None:
        """Refuse these rows, unless the option `key` says to leave them out."""
        if lines and not self.word(key):
            raise InputError(
                f"line {lines[0]}: {cause}; --set {key}=drop leaves out "
                f"{counted(len(lines), 'row')} {what}"
            )
        if lines:
            self.say(f"left out {counted(len(lines), 'row')} {what}: {on_lines(lines)}")


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def listed(values: Iterable[object], most: int = 5) -> str:
    values = list(values)
    rest = f" and {len(values) - most} more" * (len(values) > most)
    return ", ".join(map(quote, values[:most])) + rest


def on_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listed(lines)}"
