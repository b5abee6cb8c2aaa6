"""Recognize from its heading what a column holds. That is the column's *role*, such as "time"."""

import re

# For each role: names that count only as a whole heading, and names that also count as one word
# of a longer heading.
_NAMES = {
    "deadline": ("", "deadline due duedate expires expiry"),
    "rate": ("delayrate", "rate"),
    "time": (
        "t ts when arrived created createdat requestedat release ready second seconds",
        "time timestamp datetime date arrival",
    ),
    "x": ("east coordinate xcoord", "x lon lng long longitude easting"),
    "y": ("north ycoord", "y lat latitude northing"),
    "z": ("z zcoord", ""),
    "point": (
        "at where loc pos key url locationid zoneid element kill",
        "point location zone place node site station city page block leaf vertex position",
    ),
    "client": ("client", ""),
    "name": ("id label code", "name"),
    "from": ("u src node1 origin tail", "from source parent"),
    "to": ("v dst node2 dest head", "to target child destination"),
    "weight": ("w d len km miles", "weight length distance dist cost"),
}
_ROLE_OF_HEADING = {
    name: role for role, names in _NAMES.items() for name in " ".join(names).split()
}
_ROLE_OF_WORD = {name: role for role, (_, names) in _NAMES.items() for name in names.split()}
# A heading with one of these words, such as `page_size` or `amount_due`, has no role.
_OTHER_THINGS = {"amount", "balance", "count", "description", "flag", "size", "status", "type"}
# Words that tell which time a column holds: the arrival, or else a later event or a duration.
_ARRIVAL_WORDS = "arrival arrived created opened pickup received requested start submitted"
_OTHER_TIME_WORDS = (
    "close closed closing completed completion delivered done drive driving dropoff duration "
    "elapsed end ended finish finished latency modified processing resolution resolved response "
    "service taken transit travel updated wait waiting"
)
# Headings of what a cache trace requests. They count only if no column is called a point.
_OBJECTS = "csuri csuristem lba lbn obj object objectid objid path requesturi uri"
_UNITS = {
    "millisecond": "ms msec millis millisecond milliseconds",
    "second": "s sec secs second seconds",
    "minute": "min mins minute minutes",
    "hour": "h hr hrs hour hours",
}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")


def plain(heading: str) -> str:
    """Normalize a heading: make it lower case, and drop spaces and punctuation."""
    return "".join(filter(str.isalnum, heading.casefold()))


def _words(heading: str) -> set[str]:
    """Split a heading into lower-case words, also at the capitals of `camelCase`."""
    return {word.lower() for word in _WORD.findall(heading)}


def role_of(heading: str) -> tuple[str | None, bool]:
    """Return the role of a column, or None, and whether the whole heading matched, not one word.

    >>> role_of(" Time (s)"), role_of("PULocationID"), role_of("due date")
    (('time', True), ('point', False), ('deadline', True))
    """
    if len(heading) > 100:
        return None, False
    heading = re.sub(r"[(\[].*[)\]]", "", heading)
    whole = plain(heading)
    if whole in _ROLE_OF_HEADING:
        return _ROLE_OF_HEADING[whole], True
    if "timezone" in whole:
        return None, False
    words = _words(heading)
    roles = set() if words & _OTHER_THINGS else set(map(_ROLE_OF_WORD.get, words))
    if words & {"id", "code"}:
        roles &= {"from", "to", "point", "name"}
    # The first in this order wins: `source_node` is an edge's end, and `node_x` a coordinate.
    order = ("deadline", "rate", "time", "x", "y", "from", "to", "weight", "point", "name")
    return next((role for role in order if role in roles), None), False


def is_other_time(heading: str) -> bool:
    """Whether a heading names a duration or a later event, such as `travel_time` or `Closed`."""
    words = _words(heading[:100])
    return words.isdisjoint(_ARRIVAL_WORDS.split()) and not words.isdisjoint(
        _OTHER_TIME_WORDS.split()
    )


def is_arrival(heading: str) -> bool:
    """Whether a heading says that the times in its column are those of the arrivals.

    >>> is_arrival("Time (s)"), is_arrival("Opened"), is_arrival("cpu_time")
    (True, True, False)
    """
    if role_of(heading) == ("time", True):
        return plain(heading) not in ("second", "seconds")  # These may be durations.
    words = _words(heading[:100])
    if "timestamp" in words:
        return not is_other_time(heading)
    return not words.isdisjoint(_ARRIVAL_WORDS.split())


def is_object(heading: str) -> bool:
    """Whether a heading names what a cache trace requests."""
    return plain(heading) in _OBJECTS.split()


def is_size(heading: str) -> bool:
    """Whether a heading names the size of an object."""
    return not _words(heading[:100]).isdisjoint(("size", "bytes"))


def is_latitude(heading: str) -> bool:
    """Whether a heading names a latitude."""
    return any(word.endswith("lat") or "latit" in word for word in _words(heading[:100]))


def unit_of(heading: str) -> str | None:
    """Return the unit of time that a heading states, if any.

    >>> unit_of("Time (s)"), unit_of("arrival_ms"), unit_of("date")
    ('second', 'millisecond', None)
    """
    words = _words(heading[:100])
    return next((unit for unit, names in _UNITS.items() if words & {*names.split()}), None)
