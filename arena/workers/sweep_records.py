"""FileReader the records of a sweep's games."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from arena.base.numbers import Number, approximate, exact, ratio
from arena.io.files import PathLike
from arena.workers.store import open_store

Record = dict[str, Any]


class Line(NamedTuple):
    """The worst score over the seeds at each size, and the claimed bound on that game."""

    problem: str
    label: str
    size: str
    measure: str
    points: list[tuple[float, float]]
    bound: list[tuple[float, float]]


def stored_games(path: PathLike) -> list[Record]:
    with open_store(path) as store:
        return [game for game in store.results() if game.get("kind") == "game" and "alg" in game]


def score_of(game: Record) -> Number | float | None:
    """The ratio, or what it is at least; the cost where there is no OPT; None after a fault."""
    if game["alg"] is None:
        return None
    return ratio(exact(game["alg"]), exact(game.get("upper", 1)))


def lines_of(games: Iterable[Record]) -> list[Line]:
    """Each version of the code has its own lines."""
    games = list(games)
    versions: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for game in games:
        known = versions[_pairing(game)]
        known.setdefault(game.get("code", ""), len(known) + 1)
    groups: dict[tuple[str, ...], list[tuple[Any, Record]]] = defaultdict(list)
    for game in games:
        if game["alg"] is not None:
            size, options = game["size"] or "requests", dict(game["options"])
            given = options.pop(size, None)
            if len(known := versions[_pairing(game)]) > 1:
                options["version"] = known[game.get("code", "")]
            others = "".join(f", {key}={value}" for key, value in options.items())
            label = f"{game['algorithm']} against {game['adversary']}{others}"
            measure = "ratio" if "upper" in game else "cost"
            groups[game["problem"], label, size, measure].append((given, game))
    lines = []
    for (problem, label, size, measure), group in groups.items():
        points, bounds = [], []
        for x, played in _by_size(group):
            worst = max(played, key=lambda game: score_of(game) or 0)
            score, base = score_of(worst) or 0, exact(worst.get("upper", 1))
            points.append((approximate(x), math.inf if score == math.inf else approximate(score)))
            if worst["bound"] is not None and base:
                bounds.append((approximate(x), approximate(exact(worst["bound"]) / base)))
        lines.append(Line(problem, label, size, measure, points, bounds))
    return lines


def _pairing(game: Record) -> tuple[str, ...]:
    return game["problem"], game["algorithm"], game["adversary"]


def _by_size(group: list[tuple[Any, Record]]) -> list[tuple[Number, list[Record]]]:
    """Games with no size given all count as the longest of them."""
    longest = max((game["requests"] for given, game in group if given is None), default=0)
    found = defaultdict(list)
    for given, game in group:
        found[exact(longest if given is None else given)].append(game)
    return sorted(found.items())
