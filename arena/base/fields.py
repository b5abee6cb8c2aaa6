"""Validated access to JSON values and options. Every error says where the bad value is."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from arena.base.errors import InputError, quote, unknown
from arena.base.numbers import Number, exact

# Far above any count or seed. Python refuses to convert a much longer int to a string.
MAX_WHOLE = 10**100


class Field:
    """A value from a file or an option, together with its place, such as `requests[3].at`.

    Index a field with a key to descend into a JSON object, and test for a key with `in`. The
    methods check the type and range of the value. Each raises an `InputError` that begins with the
    place, as does indexing with a missing key.

    Args:
        value: The unchecked value.
        key: Its key or index in the parent, or the name of the option.
        parent: The field that contains it, if any.

    Attributes:
        value: The unchecked value.

    Examples:
        >>> from arena.toolkit import Field
        >>> data = Field({"k": 2, "prices": [3, "1/2", -1]}, "setting")
        >>> data["k"].whole(1)
        2
        >>> [price.number(least=0) for price in data["prices"].items()]
        Traceback (most recent call last):
            ...
        arena.base.errors.InputError: setting.prices[2]: must be at least 0, found -1
    """

    __slots__ = ("_key", "_parent", "value")

    def __init__(self, value: Any, key: str | int = "", parent: "Field | None" = None) -> None:
        self.value = value
        self._key = key
        self._parent = parent

    @property
    def place(self) -> str:
        """The path to the value from the top of the document, such as `requests[3].at`."""
        above = self._parent.place if self._parent else ""
        if isinstance(self._key, int):
            return f"{above}[{self._key}]"
        return f"{above}.{self._key}" if above else self._key

    def error(self, cause: str) -> InputError:
        """Build an error about this value, for a check of your own.

        Args:
            cause: What is wrong with the value.

        Returns:
            The error for the caller to raise. Its message begins with the place.
        """
        return InputError(f"{self.place}: {cause}" if self.place else cause)

    def _mapping(self) -> Mapping[str, Any]:
        if not isinstance(self.value, dict | Mapping):
            raise self.error(f"expected an object, found {quote(self.value)}")
        return self.value

    def only(self, *keys: str) -> "Field":
        """Check that the value is an object without unknown keys.

        Args:
            *keys: The allowed keys. They need not all be present.

        Returns:
            This field, so that calls can be chained.

        Raises:
            InputError: If the value is not an object, or has another key.
        """
        for key in self._mapping():
            if key not in keys:
                raise self.error(unknown("key", key, keys))
        return self

    def check_format(self, newest: int) -> None:
        """Check the version of a file's format, if this object has the key `format`.

        Args:
            newest: The highest version that the caller can read.

        Raises:
            InputError: If the version is higher, or is not a positive integer.
        """
        if "format" not in self:
            return
        found = self["format"].whole(1)
        if found > newest:
            raise self["format"].error(f"this release reads up to {newest}, not {found}; upgrade")

    def __contains__(self, key: str) -> bool:
        return key in self._mapping()

    def __getitem__(self, key: str) -> "Field":
        if key not in self._mapping():
            raise self.error(f"the key {key!r} is missing; add it")
        return Field(self.value[key], key, self)

    def items(self, *, length: int | None = None, least: int = 0) -> list["Field"]:
        """Read the value as a list.

        Args:
            length: The exact length that it must have, if any.
            least: Its minimum length.

        Returns:
            A field for each element.

        Raises:
            InputError: If the value is not a list, or has the wrong length.
        """
        if isinstance(self.value, str) or not isinstance(self.value, Sequence):
            raise self.error(f"expected a list, found {quote(self.value)}")
        if length is not None and len(self.value) != length:
            raise self.error(f"expected a list of length {length}, found {len(self.value)}")
        if len(self.value) < least:
            raise self.error(f"expected at least {least} in the list, found {len(self.value)}")
        return [Field(item, index, self) for index, item in enumerate(self.value)]

    def number(self, *, least: Number | int | None = None, above: int | None = None) -> Number:
        """Read the value as an exact number. A float is read as its decimal, so 0.1 is 1/10.

        Args:
            least: An inclusive lower limit, if any.
            above: An exclusive lower limit, if any.

        Returns:
            The number.

        Raises:
            InputError: If the value is not a number, or is too small.
        """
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
        """Read the value as an integer.

        Args:
            least: The smallest allowed value.
            most: The largest allowed value. Nothing above 10^100 is ever allowed.

        Returns:
            The integer.

        Raises:
            InputError: If the value is not an integer, or is out of range.
        """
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
        """Read the value as a point of a metric.

        Args:
            count: The number of points.

        Returns:
            An integer from 0 to `count - 1`.

        Raises:
            InputError: If the value is not such an integer.
        """
        return self.whole(0, count - 1)

    def text(self) -> str:
        """Read the value as a string.

        Returns:
            The string.

        Raises:
            InputError: If the value is not a string.
        """
        if not isinstance(self.value, str):
            raise self.error(f"expected text, found {quote(self.value)}")
        return self.value

    def flag(self) -> bool:
        """Read the value as a boolean.

        Returns:
            The boolean.

        Raises:
            InputError: If the value is not `True` or `False`.
        """
        if not isinstance(self.value, bool):
            raise self.error(f"expected true or false, found {quote(self.value)}")
        return self.value

    def one_of(self, choices: Collection[str]) -> str:
        """Read the value as one of several names.

        Args:
            choices: The allowed names.

        Returns:
            The name.

        Raises:
            InputError: If the value is not among the choices.
        """
        if not isinstance(self.value, str) or self.value not in choices:
            raise self.error(unknown("value", self.value, choices))
        return self.value
