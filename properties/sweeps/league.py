"""The league table of a sweep, and how its ratios grow."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from arena.base.numbers import approximate, exact, text
from arena.reports.text import brief
from arena.workers.sweep_records import Record, lines_of, score_of

# The shapes that growth is compared with, the slowest first.
_SHAPES = {"log {}": np.log2, "sqrt {}": np.sqrt, "{}": np.positive, "{}^2": np.square}
COLUMNS = (
    "problem",
    "algorithm",
    "adversary",
    "worst",
    "mean",
    "at",
    "games",
    "faults",
    "violations",
)


def league(games: Sequence[Record]) -> list[Record]:
    """A row for each algorithm and adversary. Within a problem, the best algorithm comes first."""
    groups = defaultdict(list)
    for game in games:
        groups[game["problem"], game["algorithm"], game["adversary"]].append(game)
    rows, worst_of = [], dict[tuple[str, str], float]()
    for (problem, algorithm, adversary), played in groups.items():
        scored = [(score, game) for game in played if (score := score_of(game)) is not None]
        top, worst = max(scored, key=lambda pair: pair[0], default=(None, played[0]))
        faults = sum(bool(game["fault"]) for game in played)
        rank = math.inf if faults or top is None else approximate(top)
        worst_of[problem, algorithm] = max(rank, worst_of.get((problem, algorithm), 0))
        rows.append(
            {
                "kind": "league",
                "problem": problem,
                "algorithm": algorithm,
                "adversary": adversary,
                "worst": text(top),
                "mean": text(sum(score for score, _ in scored) / len(scored)) if scored else None,
                "at": worst["options"],
                "games": len(played),
                "faults": faults,
                "violations": sum(bool(game["violated"]) for game in played),
                # Otherwise a cost was sampled, or a ratio is the lower end of an interval.
                "exact": all(g["exact"] and "ratio_lower" not in g for _, g in scored),
            }
        )
    order = list(dict.fromkeys(game["problem"] for game in games))
    return sorted(
        rows, key=lambda r: (order.index(r["problem"]), worst_of[r["problem"], r["algorithm"]])
    )


def fits(games: Sequence[Record]) -> Iterator[Record]:
    """For each line of at least three finite points: a + b f(size), with the f that fits best."""
    for line in lines_of(games):
        points = [(x, y) for x, y in line.points if x > 0 and 0 < y < 1e150]
        if len(points) < 3:
            continue
        x, y = np.array(points).T
        shape, offset, slope, error = "1", y.mean(), 0.0, y.std()
        for name, function in _SHAPES.items() if np.ptp(y) > 1e-9 * y.max() else ():
            b, a = np.polyfit(function(x), y, 1)
            if (misfit := np.std(a + b * function(x) - y)) < error:
                shape, offset, slope, error = name.format(line.size), a, b, misfit
        yield {
            "kind": "growth",
            "problem": line.problem,
            "line": line.label,
            "size": line.size,
            "shape": shape,
            "offset": _rounded(offset),
            "slope": _rounded(slope),
            "error": _rounded(error),
            "exponent": _rounded(np.polyfit(np.log(x), np.log(y), 1)[0]),
        }


def _rounded(value: Any) -> float:
    return round(float(value), 6) + 0.0


def as_csv(rows: Sequence[Record]) -> str:
    """Ratios are decimals, since a spreadsheet would take 7/2 for a date."""
    writer = csv.writer(buffer := io.StringIO())
    writer.writerow([*COLUMNS, "exact"])
    for row in rows:
        shown = row | {key: decimal(row[key], 12) for key in ("worst", "mean")}
        shown["at"] = where(row)
        writer.writerow(_as_text(shown[key]) for key in (*COLUMNS, "exact"))
    return buffer.getvalue()


def decimal(number: str | None, digits: int) -> str:
    return number or "" if number in (None, "inf") else f"{approximate(exact(number)):.{digits}g}"


def where(row: Record) -> str:
    return " ".join(f"{key}={brief(value)}" for key, value in row["at"].items())


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run a name that looks like a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
