"""Compare the arena's search with the other methods in `rivals`, at equal CPU time.

Each figure is the median, over 5 seeds, of the highest ratio that the method finds. Usage:

python benchmarks/search.py [TEXT]    # only the rows whose title contains TEXT
"""

import statistics
import sys
import time
from multiprocessing import Pool
from typing import Any, NamedTuple

from rivals import METHODS

from adversaries.search.budget import Budget
from adversaries.search.objective import Objective
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena import exact
from arena.engine.evaluation import evaluate
from arena.engine.factory import load_algorithm
from arena.io.witness import witness_of, write_witness

SEEDS = 5


class Row(NamedTuple):
    """One benchmark: an algorithm to attack, and the CPU seconds that each method gets."""

    problem: str
    algorithm: str
    options: dict[str, Any]
    seconds: float
    worst: str | None  # The true worst case if it is known, or else the highest known score.

    @property
    def title(self) -> str:
        options = ", ".join(f"{key}={value}" for key, value in self.options.items())
        return f"`{self.problem}` `{self.algorithm}`, {options}"


ROWS = [
    Row("matching", "budget-balance", {"requests": 4}, 5, "33/5"),
    Row("matching", "budget-balance", {"requests": 6}, 12, "31/3"),
    Row("matching", "budget-balance", {"requests": 8}, 28, "2145/157"),
    Row("k-server", "lru", {"requests": 36, "k": 8}, 1, "8"),
    Row("k-server", "work-function", {"requests": 12, "k": 3, "n": 6, "metric": "line"}, 5, None),
    Row("generalized-k-server", "harmonic", {"requests": 16, "k": 3, "n": 2}, 5, None),
    Row("facility-two-sided", "budgets", {"requests": 4}, 12, "2.7517"),
    Row("facility-two-sided", "budgets", {"requests": 8}, 28, "3.2514"),
    Row("facility", "explore", {"requests": 8, "waiting": "deadline"}, 5, None),
    Row("aggregation", "explore", {"requests": 8, "waiting": "linear"}, 5, None),
    Row("service", "ball-growing", {"requests": 8}, 4, None),
    Row(
        "steiner-leasing",
        "accumulate",
        {"requests": 20, "leases": 2, "model": "interval"},
        12,
        None,
    ),
    Row(
        "steiner-leasing",
        "accumulate",
        {"requests": 40, "leases": 2, "model": "interval"},
        24,
        None,
    ),
    Row("nonmetric-facility", "det", {"requests": 8}, 4, None),
    Row("set-cover", "greedy", {"requests": 8}, 4, "8"),
    Row("node-steiner", "facility-reduction", {"requests": 8}, 4, None),
    Row("hydra", "herc", {"requests": 64, "k": 4}, 5, "7555213189/297457160"),
]


def best_score(row: Row, method: str, seed: int) -> float:
    """Run one method, and return its highest score. Save a witness if that beats `row.worst`."""
    factory = load_algorithm(row.problem, row.algorithm)
    budget = Budget(row.seconds, None, clock=time.process_time)
    search = SearchState(Objective(factory), Scope.of(factory, row.options), budget, seed)
    METHODS[method](search)
    # The tolerance allows for known figures that were rounded to four decimals.
    if search.best and row.worst and search.best.score > exact(row.worst) + exact("0.00005"):
        path = write_witness(witness_of(evaluate(search.best.instance, factory)), None)
        print(f"{float(search.best.score):.5f} beats the worst known: {path}", file=sys.stderr)
    return float(search.best.score) if search.best else 0


def main() -> None:
    # Loaded before any clock starts, so that no method pays for its imports.
    import highspy  # noqa: F401
    import networkx  # noqa: F401
    import scipy.optimize  # noqa: F401

    print("| row | seconds | worst known |", " | ".join(METHODS), "| arena / best rival |")
    print("|---" * (len(METHODS) + 4) + "|")
    with Pool() as pool:
        for row in ROWS:
            if "".join(sys.argv[1:]) not in row.title:
                continue
            jobs = [(row, method, seed) for method in METHODS for seed in range(SEEDS)]
            scores = pool.starmap(best_score, jobs, chunksize=1)
            medians = [statistics.median(scores[i : i + SEEDS]) for i in range(0, len(jobs), SEEDS)]
            ours, *others = medians
            worst = f"{float(exact(row.worst)):.3f}" if row.worst else "none"
            cells = [row.title, row.seconds, worst, *(f"{median:.3f}" for median in medians)]
            print("|", " | ".join(map(str, cells)), f"| {ours / max(others):.3f} |", flush=True)


if __name__ == "__main__":
    main()
