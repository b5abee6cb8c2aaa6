"""Build a metric with named points from coordinates, edges or a distance matrix."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from arena.base.errors import InputError, quote
from arena.base.numbers import ONE, ZERO, Number
from arena.io.readers import euclidean
from arena.io.readers.options import ReadOptions, counted, listed
from arena.model.metrics import Graph, Line, Matrix, Metric, Points

EARTH_KM = 6371
_ZERO_ADVICE = (
    "if 0 stands for an empty cell, give --set asymmetric=max; there are also min and mean"
)

NamedEdge = tuple[str, str, Number]
# How the options `asymmetric` and `repeated` combine conflicting values into one.
MERGE_RULES: dict[str, Callable[[Sequence[Number]], Number]] = {
    "min": min,
    "max": max,
    "first": lambda values: values[0],
    "last": lambda values: values[-1],
    "mean": lambda values: sum(values, ZERO) / len(values),
}


def point_name(text: str) -> str:
    """Read `7.0` as the name `7`: pandas writes integers so if their column has an empty cell."""
    whole = re.fullmatch(r"([0-9]+)[.,]0{1,2}", text)
    return whole[1] if whole else text


def _normalized(name: str) -> str:
    """Remove differences in case, spacing and leading zeros from a name."""
    return " ".join(point_name(name).casefold().split()).lstrip("0")


@dataclass(frozen=True)
class Space:
    """A metric with the names of its points. If `names` is empty, points go by their numbers."""

    metric: Metric
    names: tuple[str, ...] = ()

    @cached_property
    def _numbers(self) -> tuple[dict[str, int], dict[str, int | None]]:
        """The points by exact name and by normalized name, where None marks an ambiguous name."""
        loose: dict[str, int | None] = {}
        for number, name in enumerate(self.names):
            loose[_normalized(name)] = None if _normalized(name) in loose else number
        return {name: number for number, name in enumerate(self.names)}, loose

    def point(self, name: str) -> int | None:
        """Return the point with this name, or None.

        Case, spacing and leading zeros are ignored, unless they distinguish two points.
        """
        if not self.names:
            name = point_name(name)
            is_whole = re.fullmatch("[0-9]{1,19}", name)
            return int(name) if is_whole and int(name) < self.metric.n else None
        exactly, loose = self._numbers
        return exactly.get(name, loose.get(_normalized(name)) if name else None)

    def point_of_option(self, key: str, name: str) -> int:
        """Return the point `name`, the value of option `key`. Raise InputError if it is unknown."""
        point = self.point(name)
        if point is None:
            known = listed(self.names) if self.names else f"0 to {self.metric.n - 1}"
            raise InputError(f"--set {key}: no point is called {quote(name)}; choose from {known}")
        return point

    def name(self, point: int) -> str:
        """Format a point for a message."""
        return quote(self.names[point] if self.names else point)


def scale_of(options: ReadOptions) -> Number:
    """Return the option `scale`, the factor by which all distances are multiplied."""
    return options.field("scale").number(above=0) if "scale" in options else ONE


def from_coordinates(
    points: Sequence[Sequence[Number]],
    names: Sequence[str],
    options: ReadOptions,
    *,
    geographic: bool,
) -> Space:
    """Build a metric from coordinates: a line for one dimension, and otherwise a normed space.

    `geographic` says that the columns are headed longitude and latitude. If the values are valid
    degrees and no norm is given, the points are then placed on the Earth's surface.
    """
    norm, scale = options.word("norm"), scale_of(options)
    if norm == "tsplib":
        raise InputError("--set norm=tsplib is for TSPLIB files; choose l2, l1 or linf")
    on_earth = False
    if geographic and norm is None:
        invalid = [p for p in points if len(p) != 2 or abs(p[0]) > 360 or abs(p[1]) > 90]
        if invalid and 2 * len(invalid) <= len(points):
            raise InputError(
                f"longitude and latitude look like degrees, except for {listed(invalid[0])}; "
                "correct that, or take all for plane coordinates with --set norm=l2"
            )
        if not invalid:
            points, on_earth = [_on_earth(*point) for point in points], True
            options.say(
                "longitude and latitude are degrees, and distances are kilometres in a straight "
                "line through the Earth; --set norm=l2 takes them for plane coordinates"
            )
        else:
            options.say("longitude and latitude are not degrees, so they are plane coordinates")
    points = [[x * scale for x in point] for point in points]
    if len(points[0]) == 1:
        return Space(Line(x for (x,) in points), tuple(names))
    if norm in (None, "l2"):
        options.say(euclidean.RULE)
        extent = max(max(axis) - min(axis) for axis in zip(*points, strict=True))
        # On the Earth the rounding is to a metre, which is finer than most positions.
        if 0 < extent <= (Number(1, 100) if on_earth else 1):
            options.say(
                "that is coarse for points so close; a larger --set scale= makes it finer, but "
                "also makes distance cost more compared with waiting and opening"
            )
    return Space(Points(points, norm or "l2"), tuple(names))


def _on_earth(longitude: Number, latitude: Number) -> list[Number]:
    """Convert degrees to 3D coordinates in km from the Earth's centre, rounded to millimetres."""
    east, north = math.radians(longitude), math.radians(latitude)
    ray = math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
    return [Number(round(x * EARTH_KM * 10**6), 10**6) for x in ray]


def from_edges(
    edges: Sequence[NamedEdge], options: ReadOptions, nodes: Sequence[str] = ()
) -> Space:
    """Build the shortest-path metric of an undirected graph, which must be connected.

    Points are numbered in order of appearance, starting with `nodes`. If all names are integers,
    they are sorted numerically instead.
    """
    names = list(dict.fromkeys([*nodes, *(end for u, v, _ in edges for end in (u, v))]))
    if not names:
        raise InputError("the graph has no node")
    if all(re.fullmatch("[0-9]{1,19}", name) for name in names):
        names.sort(key=int)
    if rule := options.word("asymmetric"):
        edges = _merged_directions(edges, rule, options)
    number, scale = {name: i for i, name in enumerate(names)}, scale_of(options)
    graph = Graph((number[u], number[v], weight * scale) for u, v, weight in edges)
    if cut_off := [name for name in names if number[name] not in graph.reached(0)]:
        raise InputError(
            f"not connected: no path leads from {quote(names[0])} to {quote(cut_off[0])}; "
            f"add an edge, or remove the {counted(len(cut_off), 'node')} out of its reach"
        )
    weights: dict[frozenset[str], set[Number]] = {}
    for u, v, weight in edges:
        weights.setdefault(frozenset((u, v)), set()).add(weight)
    if unequal := sum(len(found) > 1 for found in weights.values()):
        options.say(f"for {counted(unequal, 'pair')} with unequal edges, the lightest counts")
    options.say("edges go both ways, and distances are shortest paths")
    return Space(graph, tuple(names))


def _merged_directions(
    edges: Sequence[NamedEdge], rule: str, options: ReadOptions
) -> list[NamedEdge]:
    """Give both directions of each edge one length, using the rule from `MERGE_RULES`."""
    lightest: dict[tuple[str, str], Number] = {}
    for u, v, weight in edges:
        lightest[u, v] = min(weight, lightest.get((u, v), weight))
    both = {(u, v): [w, lightest.get((v, u), w)] for (u, v), w in lightest.items()}
    if unequal := sum(there != back for there, back in both.values()) // 2:
        options.say(f"took the {rule} of the two directions for {counted(unequal, 'pair')}")
    return [(u, v, MERGE_RULES[rule](weights)) for (u, v), weights in both.items()]


def from_distances(
    table: list[list[Number | None]], names: Sequence[str], options: ReadOptions
) -> Space:
    """Build a metric from a distance matrix. An entry of None is taken from the other triangle."""
    rows, scale = [[ZERO] * len(table) for _ in table], scale_of(options)
    for a, name in enumerate(names):
        if table[a][a]:
            raise InputError(f"{quote(name)} is {quote(table[a][a])} from itself; make that 0")
    rule, unequal = options.word("asymmetric"), 0
    for a, b in combinations(range(len(table)), 2):
        both = [x for x in (table[a][b], table[b][a]) if x is not None]
        if not both:
            raise InputError(
                f"there is no distance from {quote(names[a])} to {quote(names[b])}; "
                "fill it in, or give an edge list"
            )
        if both[0] != both[-1]:
            if rule is None:
                advice = "choose with --set asymmetric=min, max or mean"
                raise InputError(
                    f"not symmetric: {quote(names[a])} to {quote(names[b])} is {quote(both[0])}, "
                    f"but the way back is {quote(both[1])}; {_ZERO_ADVICE if 0 in both else advice}"
                )
            both = [MERGE_RULES[rule](both)]
            unequal += 1
        rows[a][b] = rows[b][a] = both[0] * scale
    if unequal:
        options.say(f"took the {rule} of the two directions for {counted(unequal, 'pair')}")
    matrix = Matrix(rows)
    space = Space(matrix, tuple(names))
    return Space(ensure_triangle_inequality(matrix, options, space.name), space.names)


def ensure_triangle_inequality(
    table: Matrix, options: ReadOptions, name: Callable[[int], str] = str
) -> Matrix:
    """Check the triangle inequality, or with the option `shortest_paths`, enforce it.

    `name` formats a point for the error message.
    """
    if not options.flag("shortest_paths"):
        table.check_triangles(name)
        return table
    closed = table.shortest_paths()
    pairs = combinations(range(table.n), 2)
    shorter = sum(closed.dist(a, b) != table.dist(a, b) for a, b in pairs)
    options.say(f"shortest paths lowered the distance of {counted(shorter, 'pair')}")
    return closed
