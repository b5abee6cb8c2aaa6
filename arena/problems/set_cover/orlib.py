"""Reads OR-Library's facility location and set cover files.

Both formats start with two sizes, followed by numbers whose line breaks have no meaning. A facility
location file lists a capacity and an opening cost for each facility, and then for each client its
demand and its cost at every facility. A set cover file lists the cost of each set, and then for
each element the count and the numbers of the sets that contain it.
"""

import re
from collections.abc import Callable
from itertools import islice

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.io.readers.file_format import FileFormat
from arena.io.readers.lines import Converted, rows
from arena.model.instance import Instance
from arena.problems import nonmetric_facility, set_cover

# Each word of a file, with its line number.
Words = list[tuple[int, str]]

_SIZE = re.compile(r"[0-9]{1,9}(\.0*)?")
_NUMBER = re.compile(r"[0-9][0-9.,eE+-]*")
_FACILITY, _COVER = "nonmetric-facility", "set-cover"


def _split(text: str) -> list[str]:
    """Split a line into words. A comma inside a word is kept, as it may be a decimal comma."""
    parts = re.split(r"[\s;]+", text.partition("#")[0].strip(",; \t"))
    return [word for part in parts if (word := part.rstrip(",").strip('"'))]


def _lines(source: str) -> list[tuple[int, list[str]]]:
    """Return the number and the words of each line that has any.

    Commas separate words only if nothing else does on the first line.
    """
    lines = [(line, words) for line, text in rows(source) if (words := _split(text))]
    if lines and len(lines[0][1]) == 1:
        return [(line, ",".join(words).replace('"', "").split(",")) for line, words in lines]
    return lines


def recognizes(source: str) -> bool:
    """Return whether the text starts with two sizes, and continues like an OR-Library file.

    A cache trace is not mistaken for one, since it has only one number on each line.
    """
    head = _lines("\n".join(text for _, text in islice(rows(source), 20)))
    if not head or len(head[0][1]) < 2 or not all(map(_SIZE.fullmatch, head[0][1][:2])):
        return False
    lines = _lines(source)
    # A damaged file is recognized too, so that `read` can say what is wrong with it. But a table
    # whose rows all have the same length is left to other readers.
    widths = {len(words) for _, words in lines if all(map(_NUMBER.fullmatch, words))}
    # So is a list of weighted edges under the line `n m`.
    has_edges = len(lines) > 2 and all(len(words) == 3 for _, words in lines[1:])
    is_damaged = len(lines[0][1]) == 2 and len(widths) > 1 and not has_edges
    return bool(_fitting_formats(_words(lines))) or is_damaged


def _words(lines: list[tuple[int, list[str]]]) -> Words:
    return [(line, word) for line, words in lines for word in words]


def _size(word: str) -> int:
    return int(word.partition(".")[0])


def _fitting_formats(words: Words) -> list[str]:
    """Return the formats in which a file with these sizes has exactly this many numbers."""
    first, second = _size(words[0][1]), _size(words[1][1])
    at, left = 2 + second, first
    while left and at < len(words) and _SIZE.fullmatch(words[at][1]):
        at, left = at + 1 + _size(words[at][1]), left - 1
    ends = {_FACILITY: 2 + 2 * first + second * (first + 1), _COVER: 0 if left else at}
    return [name for name, end in ends.items() if end == len(words)]


def read(source: str, *, problem: object = None) -> Converted:
    """Convert a file to an instance that requests every client or element once, in file order.

    `problem` chooses the format. By default it is inferred from the count of numbers. A set cover
    file may also be read as facility location.
    """
    if not recognizes(source):
        raise InputError("an OR-Library file starts with two sizes, and its numbers follow")
    lines = _lines(source)
    words = _words(lines)
    if problem is not None:
        name = Field(problem, "problem").one_of(_READERS)
        if name == _FACILITY and _fitting_formats(words) == [_COVER]:
            return _with_free_edges(_set_cover(_NumberReader(words, _COVER)))
    else:
        name = _inferred_format(lines)
    numbers = _NumberReader(words, name)
    converted = _READERS[name](numbers)
    numbers.end()
    return converted


def _inferred_format(lines: list[tuple[int, list[str]]]) -> str:
    fitting = _fitting_formats(_words(lines))
    if len(fitting) > 1:
        raise InputError(
            "the numbers fit both of OR-Library's formats; "
            f"choose with --set problem={_FACILITY} or --set problem={_COVER}"
        )
    if fitting:
        return fitting[0]
    # The file is damaged. A second line with two numbers suggests that it describes a facility.
    _, second_line = lines[1]
    return _FACILITY if len(second_line) == 2 else _COVER


class _NumberReader:
    """Hands out a file's numbers in order. `what` describes a number, for error messages."""

    def __init__(self, words: Words, name: str) -> None:
        self.words, self.last = iter(words), words[-1][0]
        self.format = f"an OR-Library {'set cover' if name == _COVER else 'facility location'} file"

    def take(self, what: str) -> Field:
        if (found := next(self.words, None)) is None:
            raise InputError(f"read as {self.format}, it ends on line {self.last}, before {what}")
        return Field(found[1], f"line {found[0]}, {what}")

    def cost(self, what: str) -> Number:
        return self.take(what).number(least=0)

    def end(self) -> None:
        """Raise InputError if any numbers are left."""
        if found := next(self.words, None):
            raise InputError(
                f"line {found[0]}: read as {self.format} of the sizes on its first line, "
                f"it should end before {quote(found[1])}"
            )


def _facility_location(numbers: _NumberReader) -> Converted:
    count = numbers.take("the number of facilities").whole(1)
    clients = numbers.take("the number of clients").whole(1)
    opening, edges = [], []
    for facility in range(1, count + 1):
        # The largest files have this word in place of a number.
        if (capacity := numbers.take(f"the capacity of facility {facility}")).value != "capacity":
            capacity.number()
        opening.append(numbers.cost(f"the cost of facility {facility}"))
    for client in range(clients):
        numbers.cost(f"the demand of client {client + 1}")
        for facility in range(count):
            what = f"the cost of client {client + 1} at facility {facility + 1}"
            edges.append((client, facility, numbers.cost(what)))
    setting = nonmetric_facility.Setting(tuple(opening), clients, tuple(edges))
    requests = tuple(map(nonmetric_facility.Request, range(clients)))
    remarks = [
        f"{count} facilities and {clients} clients, numbered from 0; each client comes in turn",
        "capacities and demands are ignored: a cost covers the client's whole demand",
    ]
    return Converted(Instance(nonmetric_facility.PROBLEM, setting, requests), remarks)


def _set_cover(numbers: _NumberReader) -> Converted:
    elements = numbers.take("the number of elements").whole(1)
    count = numbers.take("the number of sets").whole(1)
    costs = [numbers.cost(f"the cost of set {number}") for number in range(1, count + 1)]
    members: list[list[int]] = [[] for _ in costs]
    for element in range(elements):
        name = f"element {element + 1}"
        for _ in range(numbers.take(f"the number of sets that hold {name}").whole(1)):
            members[numbers.take(f"a set that holds {name}").whole(1, count) - 1].append(element)
    setting = set_cover.Setting(elements, tuple(map(set_cover.Set, costs, map(frozenset, members))))
    requests = tuple(map(set_cover.Request, range(elements)))
    remark = f"{elements} elements and {count} sets, numbered from 0; each element comes in turn"
    return Converted(Instance(set_cover.PROBLEM, setting, requests), [remark])


def _with_free_edges(cover: Converted) -> Converted:
    """Convert a set cover instance to the equivalent one of facility location."""
    instance, remarks = cover
    clients = tuple(nonmetric_facility.Request(request.element) for request in instance.requests)
    located = Instance(nonmetric_facility.PROBLEM, instance.setting.graph, clients)
    return Converted(located, [*remarks, "sets are facilities, with free edges to their elements"])


_READERS: dict[str, Callable[[_NumberReader], Converted]] = {
    _FACILITY: _facility_location,
    _COVER: _set_cover,
}


FORMAT = FileFormat((_FACILITY, _COVER), recognizes, read, marked=False)
