"""Summarizes a sweep: a league table that ranks the algorithms, and fits of how their ratios grow.

The score of a game is its ratio, or its cost if the problem has no offline optimum.
"""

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

# The candidates for f in the fit a + b f(size), slowest-growing first. {} is the name of the size.
_SHAPES = {"log {}": np.log2, "sqrt {}": np.sqrt, "{}": np.positive, "{}^2": np.square}
# The columns of the league table. "at" holds the options of the worst game.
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
    """Return a row for each pair of an algorithm and an adversary.

    Within a problem, the algorithms are sorted by their worst score, lowest first. An algorithm
    with a fault comes last.
    """
    groups = defaultdict(list)
    for game in games:
        groups[game["problem"], game["algorithm"], game["adversary"]].append(game)
    rows = []
    worst_of: dict[tuple[str, str], float] = {}
    for (problem, algorithm, adversary), played in groups.items():
        scored = [(score, game) for game in played if (score := score_of(game)) is not None]
        top, worst = max(scored, key=lambda pair: pair[0], default=(None, played[0]))
        faults = sum(1 for game in played if game["fault"])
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
                "violations": sum(1 for game in played if game["violated"]),
                # False if a cost was sampled, or if only a lower bound on a ratio is known.
                "exact": all(g["exact"] and "ratio_lower" not in g for _, g in scored),
            }
        )
    order = list(dict.fromkeys(game["problem"] for game in games))
    return sorted(
        rows, key=lambda r: (order.index(r["problem"]), worst_of[r["problem"], r["algorithm"]])
    )


def fits(games: Sequence[Record]) -> Iterator[Record]:
    """Yield a least-squares fit a + b f(size) for each line of the sweep, with the best f.

    A line is the worst score of one algorithm against one adversary, as a function of the size.
    Lines with fewer than three positive, finite points are skipped. Each record also has the
    `exponent` of a fitted power law.
    """
    for line in lines_of(games):
        points = [(x, y) for x, y in line.points if x > 0 and 0 < y < 1e150]
        if len(points) < 3:
            continue
        x, y = np.array(points).T
        shape, offset, slope, error = "1", y.mean(), 0.0, y.std()
        if np.ptp(y) > 1e-9 * y.max():  # Otherwise the line is constant, up to rounding.
            for name, function in _SHAPES.items():
                b, a = np.polyfit(function(x), y, 1)
                residual = np.std(a + b * function(x) - y)
                if residual < error:
                    shape, offset, slope, error = name.format(line.size), a, b, residual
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
    return round(float(value), 6) + 0.0  # Adding 0.0 turns -0.0 into 0.0.


def as_csv(rows: Sequence[Record]) -> str:
    """Return the league table as CSV, in decimals because a spreadsheet reads 7/2 as a date."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow([*COLUMNS, "exact"])
    for row in rows:
        shown = row | {key: decimal(row[key], 12) for key in ("worst", "mean")}
        shown["at"] = worst_options(row)
        writer.writerow(_escape_formula(shown[key]) for key in (*COLUMNS, "exact"))
    return buffer.getvalue()


def decimal(number: str | None, digits: int) -> str:
    """Format an exact number as a decimal with this many significant digits, and None as empty."""
    if number is None:
        return ""
    if number == "inf":
        return number
    return f"{approximate(exact(number)):.{digits}g}"


def worst_options(row: Record) -> str:
    """Format the options of the row's worst game, such as `k=5 requests=20`."""
    return " ".join(f"{key}={brief(value)}" for key, value in row["at"].items())


def _escape_formula(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would otherwise evaluate as a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
