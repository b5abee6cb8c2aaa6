"""A metric whose points have names, made from coordinates, edges or a table of distances."""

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
_PADDED = "if 0 stands for an empty cell, give --set asymmetric=max; there are also min and mean"

NamedEdge = tuple[str, str, Number]
MEANS: dict[str, Callable[[Sequence[Number]], Number]] = {
    "min": min,
    "max": max,
    "first": lambda values: values[0],
    "last": lambda values: values[-1],
    "mean": lambda values: sum(values, ZERO) / len(values),
}


def point_name(text: str) -> str:
    """A column with a gap comes back from pandas with 7 as 7.0."""
    return whole[1] if (whole := re.fullmatch(r"([0-9]+)[.,]0{1,2}", text)) else text


def loosely(name: str) -> str:
    return " ".join(point_name(name).casefold().split()).lstrip("0")


@dataclass(frozen=True)
class Space:
    """Without `names`, points are called by their numbers."""

    metric: Metric
    names: tuple[str, ...] = ()

    @cached_property
    def _numbers(self) -> tuple[dict[str, int], dict[str, int | None]]:
        loose: dict[str, int | None] = {}
        for number, name in enumerate(self.names):
            loose[loosely(name)] = None if loosely(name) in loose else number
        return {name: number for number, name in enumerate(self.names)}, loose

    def point(self, name: str) -> int | None:
        """Case, spaces and leading zeros count only if they tell two points apart."""
        if not self.names:
            is_whole = re.fullmatch("[0-9]{1,19}", name := point_name(name))
            return int(name) if is_whole and int(name) < self.metric.n else None
        exactly, loose = self._numbers
        return exactly.get(name, loose.get(loosely(name)) if name else None)

    def point_of_option(self, key: str, name: str) -> int:
        """The point that the option `key` names. Raises InputError if there is none."""
        point = self.point(name)
        if point is None:
            known = listed(self.names) if self.names else f"0 to {self.metric.n - 1}"
            raise InputError(f"--set {key}: no point is called {quote(name)}; choose from {known}")
        return point

    def name(self, point: int) -> str:
        return quote(self.names[point] if self.names else point)


def scale_of(choices: ReadOptions) -> Number:
    return choices.field("scale").number(above=0) if "scale" in choices else ONE


def from_coordinates(
    points: Sequence[Sequence[Number]], names: Sequence[str], choices: ReadOptions, *, globe: bool
) -> Space:
    """With `globe`, the headings say longitude and latitude."""
    norm, scale = choices.word("norm"), scale_of(choices)
    if norm == "tsplib":
        raise InputError("--set norm=tsplib is for TSPLIB files; choose l2, l1 or linf")
    if globe and norm is None:
        off = [p for p in points if len(p) != 2 or abs(p[0]) > 360 or abs(p[1]) > 90]
        if off and 2 * len(off) <= len(points):
            raise InputError(
                f"longitude and latitude look like degrees, except for {listed(off[0])}; "
                "correct that, or take all for plane coordinates with --set norm=l2"
            )
        if not off:
            points = [_on_earth(*point) for point in points]
            choices.say(
                "longitude and latitude are degrees, and distances are kilometres in a straight "
                "line through the Earth; --set norm=l2 takes them for plane coordinates"
            )
        else:
            choices.say("longitude and latitude are not degrees, so they are plane coordinates")
    points = [[x * scale for x in point] for point in points]
    if len(points[0]) == 1:
        return Space(Line(x for (x,) in points), tuple(names))
    if norm in (None, "l2"):
        choices.say(euclidean.RULE)
        if 0 < max(max(axis) - min(axis) for axis in zip(*points, strict=True)) <= 1:
            choices.say("that is coarse for points so close; --set scale=1000 spreads them")
    return Space(Points(points, norm or "l2"), tuple(names))


def _on_earth(longitude: Number, latitude: Number) -> list[Number]:
    """In kilometres from the centre, to the millimetre."""
    east, north = math.radians(longitude), math.radians(latitude)
    ray = math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
    return [Number(round(x * EARTH_KM * 10**6), 10**6) for x in ray]


def from_edges(
    edges: Sequence[NamedEdge], choices: ReadOptions, nodes: Sequence[str] = ()
) -> Space:
    names = list(dict.fromkeys([*nodes, *(end for u, v, _ in edges for end in (u, v))]))
    if not names:
        raise InputError("the graph has no node")
    if all(re.fullmatch("[0-9]{1,19}", name) for name in names):
        names.sort(key=int)
    if rule := choices.word("asymmetric"):
        edges = _merged_directions(edges, rule, choices)
    number, scale = {name: i for i, name in enumerate(names)}, scale_of(choices)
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
        choices.say(f"for {counted(unequal, 'pair')} with unequal edges, the lightest counts")
    choices.say("edges go both ways, and distances are shortest paths")
    return Space(graph, tuple(names))


def _merged_directions(
    edges: Sequence[NamedEdge], rule: str, choices: ReadOptions
) -> list[NamedEdge]:
    lightest: dict[tuple[str, str], Number] = {}
    for u, v, weight in edges:
        lightest[u, v] = min(weight, lightest.get((u, v), weight))
    both = {(u, v): [w, lightest.get((v, u), w)] for (u, v), w in lightest.items()}
    if unequal := sum(there != back for there, back in both.values()) // 2:
        choices.say(f"took the {rule} of the two directions for {counted(unequal, 'pair')}")
    return [(u, v, MEANS[rule](weights)) for (u, v), weights in both.items()]


def from_distances(
    table: list[list[Number | None]], names: Sequence[str], choices: ReadOptions
) -> Space:
    """A cell that is None takes its mirror image."""
    rows, scale = [[ZERO] * len(table) for _ in table], scale_of(choices)
    for a, name in enumerate(names):
        if table[a][a]:
            raise InputError(f"{quote(name)} is {quote(table[a][a])} from itself; make that 0")
    rule, unequal = choices.word("asymmetric"), 0
    for a, b in combinations(range(len(table)), 2):
        both = [x for x in (table[a][b], table[b][a]) if x is not None]
        if not both:
            raise InputError(
                f"there is no distance from {quote(names[a])} to {quote(names[b])}; "
                "fill it in, or give an edge list"
            )
        if both[0] != both[-1]:
            if rule is None:
                raise InputError(
                    f"not symmetric: {quote(names[a])} to {quote(names[b])} is {quote(both[0])}, "
                    f"but the way back is {quote(both[1])}; "
                    + ("choose with --set asymmetric=min, max or mean" if all(both) else _PADDED)
                )
            both, unequal = [MEANS[rule](both)], unequal + 1
        rows[a][b] = rows[b][a] = both[0] * scale
    if unequal:
        choices.say(f"took the {rule} of the two directions for {counted(unequal, 'pair')}")
    space = Space(matrix := Matrix(rows), tuple(names))
    return Space(with_triangles(matrix, choices, space.name), space.names)


def with_triangles(table: Matrix, choices: ReadOptions, name: Callable[[int], str] = str) -> Matrix:
    if not choices.flag("shortest_paths"):
        table.check_triangles(name)
        return table
    closed = table.shortest_paths()
    pairs = combinations(range(table.n), 2)
    shorter = sum(closed.dist(a, b) != table.dist(a, b) for a, b in pairs)
    choices.say(f"shortest paths lowered the distance of {counted(shorter, 'pair')}")
    return closed
