"""Write each algorithm's worst game in a campaign to docs/worst/, and its figures to the docs.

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
    return f"{int(value * 1000) / 1000:,.3f}".rstrip("0").rstrip(".")


def cells(name: str, games: list[Record]) -> str:
    """The worst exact and finite score, the bound on that instance, and its size."""
    exact_games = (game for game in games if game["exact"] and "ratio_lower" not in game)
    scored = [(score, game) for game in exact_games if (score := score_of(game) or 0) < math.inf]
    score, worst = max(scored, key=lambda pair: pair[0])
    write_json(worst["witness"], DOCS / "worst" / name)
    base = exact(worst.get("upper", 1))
    bound = rounded_down(exact(worst["bound"]) / base) if worst["bound"] and base else ""
    return f"| [{rounded_down(score)}](worst/{name}) | {bound} | {worst['requests']} |"


def main() -> None:
    games, by_algorithm = stored_games(sys.argv[1]), defaultdict(list)
    for game in games:
        by_algorithm[game["problem"], game["algorithm"]].append(game)
    page = (DOCS / "findings.md").read_text(encoding="utf-8")
    for problem in registry.problem_names():
        for algorithm in registry.entries("algorithms", problem):
            name = f"{problem}.{algorithm}.json"
            old = rf"\| \[[^]]*\]\(worst/{re.escape(name)}\).*"
            page = re.sub(old, cells(name, by_algorithm[problem, algorithm]), page)
    (DOCS / "findings.md").write_text(page, encoding="utf-8")
    for search in ("fuzz", "attack"):
        print(search, "tried", sum(game["tried"] for game in games if game["adversary"] == search))
    broken = [game for game in games if game["violated"] or game["fault"]]
    print("broken:", [(game["algorithm"], game["violated"]) for game in broken])


if __name__ == "__main__":
    main()
