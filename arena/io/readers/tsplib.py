"""Read a metric from a TSPLIB file: `KEY: value` lines, then coordinates or distances."""

import math
import re
from collections.abc import Callable, Sequence

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.io.readers import spaces
from arena.io.readers.lines import rows, word
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space
from arena.model.metrics import matrix

Point = Sequence[Number]

_MARK = re.compile(r"(?im)^[ \t]*(EDGE_WEIGHT_TYPE\s*:|(NODE_COORD|EDGE_WEIGHT)_SECTION\b)")
# For each EDGE_WEIGHT_FORMAT, the columns that the file lists for row i of n. The matrix is
# symmetric, so one triangle listed by columns equals the other triangle listed by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}


def _square(p: Point, q: Point) -> Number:
    """Return the squared Euclidean distance."""
    return sum(((x - y) ** 2 for x, y in zip(p, q, strict=True)), Number(0))


def _root_up(square: Number) -> int:
    """Return the square root, rounded up to an integer, without using floats."""
    return math.isqrt(math.ceil(square) - 1) + 1 if square else 0


def _nearest(p: Point, q: Point) -> int:
    """Return the Euclidean distance, rounded to the nearest integer, without using floats."""
    return (math.isqrt(math.floor(4 * _square(p, q))) + 1) // 2


def _geographical(p: Point, q: Point) -> int:
    """Return TSPLIB's GEO distance, with its value of pi. A coordinate is degrees.minutes."""
    if max(map(abs, (*p, *q))) > 360:
        raise InputError("a GEO coordinate is beyond 360 degrees; is the type EUC_2D?")
    a, b, c, d = (3.141592 * float(int(x) + (x - int(x)) * 5 / 3) / 180 for x in (*p, *q))
    along = math.cos(b - d)
    cosine = ((1 + along) * math.cos(a - c) - (1 - along) * math.cos(a + c)) / 2
    return int(6378.388 * math.acos(max(-1, min(1, cosine))) + 1)


# The distance function of each EDGE_WEIGHT_TYPE.
_RULES: dict[str, Callable[[Point, Point], int]] = {
    "EUC_2D": _nearest,
    "EUC_3D": _nearest,
    "CEIL_2D": lambda p, q: _root_up(_square(p, q)),
    "ATT": lambda p, q: _root_up(_square(p, q) / 10),
    "GEO": _geographical,
}


def recognizes(source: str) -> bool:
    """Whether the text appears to be a TSPLIB file."""
    return _MARK.search(source[:10_000]) is not None


def read(source: str, options: ReadOptions) -> Space:
    """Return the metric of a TSPLIB file, whose points are named by their TSPLIB numbers."""
    keys: dict[str, Field] = {}
    sections: dict[str, list[Field]] = {}
    current = None
    for line, text in rows(source):
        key, colon, value = (part.strip() for part in text.upper().partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            current = sections.setdefault(key, [])
        elif colon:
            keys[key] = Field(value, f"line {line}, {key}")
        elif current is not None and not text.startswith("#"):
            current += (word(part, line) for part in text.split())

    def stated(key: str) -> Field:
        if key not in keys:
            raise InputError(f"the line `{key}: ...` is missing; add it")
        return keys[key]

    def section(name: str, count: int) -> list[Field]:
        if len(found := sections.get(name, [])) != count:
            raise stated("DIMENSION").error(
                f"{name} should hold {count:,} numbers, but holds {len(found):,}; "
                "correct the size, or copy the file again if it is cut off"
            )
        return found

    n, kind = stated("DIMENSION").whole(1), stated("EDGE_WEIGHT_TYPE").one_of(["EXPLICIT", *_RULES])
    as_table = not kind.startswith("EUC") or options.word("norm") == "tsplib"
    if as_table and n > matrix.MAX_POINTS:
        raise stated("DIMENSION").error(matrix.too_many(n))
    if others := sorted(sections.keys() - {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"}):
        options.say(f"not used: {', '.join(others)}")
    table: list[list[Number | None]]
    if kind == "EXPLICIT":
        layout = _LAYOUTS[stated("EDGE_WEIGHT_FORMAT").one_of(_LAYOUTS)]
        cells = iter(section("EDGE_WEIGHT_SECTION", sum(len(layout(i, n)) for i in range(n))))
        table = [[None] * n for _ in range(n)]
        for a in range(n):
            for b in layout(a, n):
                distance = next(cells).number(least=0)
                # Some files put a large number on the diagonal, to forbid self-loops in a tour.
                table[a][b] = ZERO if a == b else distance
        return spaces.from_distances(table, [str(i + 1) for i in range(n)], options)

    width = 4 if kind == "EUC_3D" else 3
    numbers = section("NODE_COORD_SECTION", n * width)
    places: dict[str, Point] = {}
    for start in range(0, len(numbers), width):
        node, *coordinates = numbers[start : start + width]
        if (name := str(node.whole())) in places:
            raise node.error(f"node {quote(node.value)} appears twice; number the nodes apart")
        places[name] = [x.number() for x in coordinates]
    points = list(places.values())
    if not as_table:
        options.say("--set norm=tsplib rounds as TSPLIB does, which may not give a metric")
        return spaces.from_coordinates(points, list(places), options, geographic=False)
    options.say(f"distances follow TSPLIB's rule {kind}")
    table = [
        [Number(_RULES[kind](p, q)) if a < b else None for b, q in enumerate(points)]
        for a, p in enumerate(points)
    ]
    return spaces.from_distances(table, list(places), options)
