"""What the learners reach, beside random play and the search, on one setting at equal CPU time.

python benchmarks/learning.py [TEXT]    # only the rows whose title holds TEXT
"""

import os
import statistics
import sys
import time
from contextlib import suppress
from multiprocessing import get_context
from typing import Any

from adversaries.learned.scoreboard import Scoreboard
from adversaries.learned.training import TrainingSetup, run_training, training_setup
from adversaries.search.budget import Budget, Exhausted
from adversaries.search.local import local_search
from adversaries.search.objective import Objective
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.toolkit.generators import SearchRandom

SEEDS, SECONDS = 3, 10
METHODS = ("cross-entropy", "ppo", "random play", "local search")
ROWS: list[tuple[str, str, dict[str, Any]]] = [
    ("hydra", "herc", {"k": 4}),
    ("k-server", "lru", {"k": 6, "requests": 36}),
    ("generalized-k-server", "harmonic", {"k": 3, "requests": 16}),
    ("matching", "budget-balance", {"requests": 6}),
    ("service", "preemptive", {"requests": 8}),
]


def random_play(setup: TrainingSetup, budget: Budget, seed: int) -> float:
    board, rng = Scoreboard(setup.make_env(), budget, 1, lambda _: None), SearchRandom(seed)
    while budget.spent < 1:
        board.play(lambda _, mask: rng.choice(mask.nonzero()[0].tolist()), seed)
    return board.best


def search(setup: TrainingSetup, budget: Budget, seed: int) -> float:
    assert setup.opponent
    options = {key: setup.about["options"][key] for key in ("setting", "requests")}
    search = SearchState(Objective(setup.opponent), Scope.of(setup.opponent, options), budget, seed)
    with suppress(Exhausted):
        for _ in local_search(search):
            pass
    return float(search.best.score) if search.best else 0


def best(row: tuple[str, str, dict[str, Any]], method: str, seed: int) -> tuple[float, float]:
    """The best episode, and what the best policy gets."""
    import sb3_contrib  # noqa: F401  # Before the clock starts.

    learner = method if method in METHODS[:2] else METHODS[0]
    setup = training_setup(row[0], row[1], None, None, learner, row[2])
    budget = Budget(SECONDS, None, clock=time.process_time)
    if method == learner:
        last = run_training(setup, budget, seed).curve[-1]
        return last.best, last.policy
    return (random_play if method == "random play" else search)(setup, budget, seed), 0


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print("| row |", " | ".join(METHODS), "|\n" + "|---" * (len(METHODS) + 1) + "|")
    with get_context("spawn").Pool() as pool:
        for row in ROWS:
            title = f"`{row[0]}` `{row[1]}`, " + ", ".join(f"{k}={v}" for k, v in row[2].items())
            if "".join(sys.argv[1:]) not in title:
                continue
            jobs = [(row, method, seed) for method in METHODS for seed in range(SEEDS)]
            scores, cells = pool.starmap(best, jobs, chunksize=1), []
            for start in range(0, len(jobs), SEEDS):
                episode, policy = map(
                    statistics.median, zip(*scores[start : start + SEEDS], strict=True)
                )
                cells.append(f"{episode:.3f}" + f" ({policy:.3f})" * bool(policy))
            print("|", " | ".join([title, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
