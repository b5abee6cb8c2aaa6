"""TSPLIB files: `KEY: value` lines, then a section of coordinates or of distances."""

import math
import re
from collections.abc import Callable, Sequence

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.io.readers import spaces
from arena.io.readers.lines import rows, word
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space
from arena.model.metrics import matrix

Point = Sequence[Number]

_MARK = re.compile(r"(?im)^[ \t]*(EDGE_WEIGHT_TYPE\s*:|(NODE_COORD|EDGE_WEIGHT)_SECTION\b)")
# The columns that row i of n lists. A triangle by columns is the other one by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}


def _square(p: Point, q: Point) -> Number:
    return sum(((x - y) ** 2 for x, y in zip(p, q, strict=True)), Number(0))


def _root_up(square: Number) -> int:
    return math.isqrt(math.ceil(square) - 1) + 1 if square else 0


def _nearest(p: Point, q: Point) -> int:
    return (math.isqrt(math.floor(4 * _square(p, q))) + 1) // 2


def _geographical(p: Point, q: Point) -> int:
    """TSPLIB's rule, with its value of pi. A coordinate is degrees.minutes."""
    if max(map(abs, (*p, *q))) > 360:
        raise InputError("a GEO coordinate is beyond 360 degrees; is the type EUC_2D?")
    a, b, c, d = (3.141592 * float(int(x) + (x - int(x)) * 5 / 3) / 180 for x in (*p, *q))
    along = math.cos(b - d)
    cosine = ((1 + along) * math.cos(a - c) - (1 - along) * math.cos(a + c)) / 2
    return int(6378.388 * math.acos(max(-1, min(1, cosine))) + 1)


_RULES: dict[str, Callable[[Point, Point], int]] = {
    "EUC_2D": _nearest,
    "EUC_3D": _nearest,
    "CEIL_2D": lambda p, q: _root_up(_square(p, q)),
    "ATT": lambda p, q: _root_up(_square(p, q) / 10),
    "GEO": _geographical,
}


def recognizes(source: str) -> bool:
    return _MARK.search(source[:10_000]) is not None


def read(source: str, choices: ReadOptions) -> Space:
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
    as_table = not kind.startswith("EUC") or choices.word("norm") == "tsplib"
    if as_table and n > matrix.MAX_POINTS:
        raise stated("DIMENSION").error(matrix.too_many(n))
    if others := sorted(sections.keys() - {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION"}):
        choices.say(f"not used: {', '.join(others)}")
    table: list[list[Number | None]]
    if kind == "EXPLICIT":
        layout = _LAYOUTS[stated("EDGE_WEIGHT_FORMAT").one_of(_LAYOUTS)]
        cells = iter(section("EDGE_WEIGHT_SECTION", sum(len(layout(i, n)) for i in range(n))))
        table = [[None] * n for _ in range(n)]
        for a in range(n):
            for b in layout(a, n):
                # Some files bar a step from a city to itself with a large number.
                table[a][b] = next(cells).number(least=0) * (a != b)
        return spaces.from_distances(table, [str(i + 1) for i in range(n)], choices)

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
        choices.say("--set norm=tsplib rounds as TSPLIB does, which may not give a metric")
        return spaces.from_coordinates(points, list(places), choices, globe=False)
    choices.say(f"distances follow TSPLIB's rule {kind}")
    table = [
        [Number(_RULES[kind](p, q)) if a < b else None for b, q in enumerate(points)]
        for a, p in enumerate(points)
    ]
    return spaces.from_distances(table, list(places), choices)
