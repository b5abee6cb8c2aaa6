"""Update docs/findings.md from the database of the sweep in `findings.toml`.

Each algorithm's worst game is saved as a witness in docs/worst/, and its row in the tables is
rewritten. Usage:

python benchmarks/findings.py findings.sqlite
"""

import math
import re
import sys
from collections import defaultdict
from pathlib import Path

from arena.base.numbers import Number, exact
from arena.io.files import write_json
from arena.model import registry
from arena.workers.sweep_records import Record, score_of, stored_games

DOCS = Path(__file__).parent.parent / "docs"


def rounded_down(value: Number | float) -> str:
    """Format a number rounded down to three decimals, without trailing zeros."""
    return f"{int(value * 1000) / 1000:,.3f}".rstrip("0").rstrip(".")


def worst_game(games: list[Record]) -> Record:
    """Return the game with the highest score among those whose score is exact and finite."""
    exact_games = (game for game in games if game["exact"] and "ratio_lower" not in game)
    finite = (game for game in exact_games if (score_of(game) or 0) < math.inf)
    return max(finite, key=lambda game: score_of(game) or 0)


def cells(file_name: str, game: Record) -> str:
    """Return the last three cells of a row: the score, the bound on that instance, and its size."""
    score = rounded_down(score_of(game) or 0)
    opt = exact(game.get("upper", 1))  # Without an optimum, the bound is on the cost itself.
    bound = rounded_down(exact(game["bound"]) / opt) if game["bound"] and opt else ""
    return f"| [{score}](worst/{file_name}) | {bound} | {game['requests']} |"


def main() -> None:
    games = stored_games(sys.argv[1])
    by_algorithm = defaultdict(list)
    for game in games:
        by_algorithm[game["problem"], game["algorithm"]].append(game)
    page = (DOCS / "findings.md").read_text(encoding="utf-8")
    for problem in registry.problem_names():
        for algorithm in registry.entries("algorithms", problem):
            name = f"{problem}.{algorithm}.json"
            worst = worst_game(by_algorithm[problem, algorithm])
            write_json(worst["witness"], DOCS / "worst" / name)
            old = rf"\| \[[^]]*\]\(worst/{re.escape(name)}\).*"
            page = re.sub(old, cells(name, worst), page)
    (DOCS / "findings.md").write_text(page, encoding="utf-8")
    for search in ("fuzz", "attack"):
        print(search, "tried", sum(game["tried"] for game in games if game["adversary"] == search))
    broken = [game for game in games if game["violated"] or game["fault"]]
    print("broken:", [(game["algorithm"], game["violated"]) for game in broken])


if __name__ == "__main__":
    main()
