"""Checked access to JSON values and options. Every error names the place of the bad value."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from arena.base.errors import InputError, quote, unknown
from arena.base.numbers import Number, exact

# Far above any count or seed. Python will not even print a much longer int.
MAX_WHOLE = 10**100


class Field:
    """A value from outside, with its place, such as `requests[3].at`."""

    __slots__ = ("_key", "_parent", "value")

    def __init__(self, value: Any, key: str | int = "", parent: "Field | None" = None) -> None:
        self.value = value
        self._key = key
        self._parent = parent

    @property
    def place(self) -> str:
        above = self._parent.place if self._parent else ""
        if isinstance(self._key, int):
            return f"{above}[{self._key}]"
        return f"{above}.{self._key}" if above else self._key

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}" if self.place else cause)

    def _mapping(self) -> Mapping[str, Any]:
        if not isinstance(self.value, dict | Mapping):
            raise self.error(f"expected an object, found {quote(self.value)}")
        return self.value

    def only(self, *keys: str) -> "Field":
        """Check that this is an object with no key but these."""
        for key in self._mapping():
            if key not in keys:
                raise self.error(unknown("key", key, keys))
        return self

    def check_format(self, newest: int) -> None:
        if "format" in self and (found := self["format"].whole(1)) > newest:
            raise self["format"].error(f"this release reads up to {newest}, not {found}; upgrade")

    def __contains__(self, key: str) -> bool:
        return key in self._mapping()

    def __getitem__(self, key: str) -> "Field":
        if key not in self._mapping():
            raise self.error(f"the key {key!r} is missing; add it")
        return Field(self.value[key], key, self)

    def items(self, *, length: int | None = None, least: int = 0) -> list["Field"]:
        if isinstance(self.value, str) or not isinstance(self.value, Sequence):
            raise self.error(f"expected a list, found {quote(self.value)}")
        if length is not None and len(self.value) != length:
            raise self.error(f"expected a list of length {length}, found {len(self.value)}")
        if len(self.value) < least:
            raise self.error(f"expected at least {least} in the list, found {len(self.value)}")
        return [Field(item, index, self) for index, item in enumerate(self.value)]

    def number(self, *, least: Number | int | None = None, above: int | None = None) -> Number:
        # A float here was typed as a decimal in a Python dict, so it reads as it would in a file.
        written = str(self.value) if isinstance(self.value, float) else self.value
        try:
            value = exact(written)
        except InputError as error:
            raise self.error(str(error)) from None
        if least is not None and value < least:
            raise self.error(f"must be at least {quote(least)}, found {quote(value)}")
        if above is not None and value <= above:
            raise self.error(f"must be above {above}, found {quote(value)}")
        return value

    def whole(self, least: int = 0, most: int | None = None) -> int:
        value = self.value
        if type(value) is not int:
            value = self.number()
            if value.denominator != 1:
                raise self.error(f"expected a whole number, found {quote(value)}")
            value = int(value)
        if value < least or (most is not None and value > most):
            allowed = f"at least {least}" if most is None else f"from {least} to {most}"
            raise self.error(f"must be {allowed}, found {quote(Number(value))}")
        if value > MAX_WHOLE:
            raise self.error(f"must be at most 10^100, found {quote(Number(value))}")
        return int(value)

    def point(self, count: int) -> int:
        """One of the points 0..count-1."""
        return self.whole(0, count - 1)

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error(f"expected text, found {quote(self.value)}")
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.error(f"expected true or false, found {quote(self.value)}")
        return self.value

    def one_of(self, choices: Collection[str]) -> str:
        if not isinstance(self.value, str) or self.value not in choices:
            raise self.error(unknown("value", self.value, choices))
        return self.value
