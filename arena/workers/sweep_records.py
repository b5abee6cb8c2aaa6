"""Read the records of a sweep's games, and group them into lines for tables and plots."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from arena.base.numbers import Number, approximate, exact, ratio
from arena.io.files import PathLike
from arena.workers.store import open_store

Record = dict[str, Any]


class Line(NamedTuple):
    """The results of one algorithm against one adversary, as a function of the size.

    Attributes:
        problem: The name of the problem.
        label: The algorithm, the adversary and the options that are held fixed.
        size: The name of the option that varies, such as "k" or "requests".
        measure: "ratio", or "cost" for a problem without an optimum.
        points: Pairs of a size and the worst score over the seeds.
        bound: Pairs of a size and the claimed bound for that worst game, in the same measure.
    """

    problem: str
    label: str
    size: str
    measure: str
    points: list[tuple[float, float]]
    bound: list[tuple[float, float]]


def stored_games(path: PathLike) -> list[Record]:
    """Return the records of the games that were played, from a sweep's database."""
    with open_store(path) as store:
        return [game for game in store.results() if game.get("kind") == "game" and "alg" in game]


def score_of(game: Record) -> Number | float | None:
    """Return the game's ratio, or None after a fault.

    If OPT is not known exactly, this is a lower bound on the ratio. For a problem without an
    optimum, it is the algorithm's cost.
    """
    if game["alg"] is None:
        return None
    return ratio(exact(game["alg"]), exact(game.get("upper", 1)))


def lines_of(games: Iterable[Record]) -> list[Line]:
    """Group games into lines, leaving out faults. Each version of the code gets its own lines."""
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
    """Group games by size, in increasing order.

    Games without a given size form one group, whose size is their largest number of requests.
    """
    longest = max((game["requests"] for given, game in group if given is None), default=0)
    found = defaultdict(list)
    for given, game in group:
        found[exact(longest if given is None else given)].append(game)
    return sorted(found.items())
