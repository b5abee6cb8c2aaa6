"""Compare the learned adversaries with random play and local search.

In each row, all methods play on the same setting and get the same CPU time. Usage:

python benchmarks/learning.py [TEXT]    # only the rows whose title contains TEXT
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
LEARNERS = ("cross-entropy", "ppo")
METHODS = (*LEARNERS, "random play", "local search")
# Each row is a problem, an algorithm and the options of the environment.
ROWS: list[tuple[str, str, dict[str, Any]]] = [
    ("hydra", "herc", {"k": 4}),
    ("k-server", "lru", {"k": 6, "requests": 36}),
    ("generalized-k-server", "harmonic", {"k": 3, "requests": 16}),
    ("matching", "budget-balance", {"requests": 6}),
    ("service", "preemptive", {"requests": 8}),
]


def random_play(setup: TrainingSetup, budget: Budget, seed: int) -> float:
    """Return the best score of episodes played with uniformly random allowed actions."""
    board, rng = Scoreboard(setup.make_env(), budget, 1, lambda _: None), SearchRandom(seed)
    while budget.spent < 1:
        board.play(lambda _, mask: rng.choice(mask.nonzero()[0].tolist()), seed)
    return board.best


def search_locally(setup: TrainingSetup, budget: Budget, seed: int) -> float:
    """Return the best score that local search finds on the learners' setting."""
    assert setup.opponent
    options = {key: setup.about["options"][key] for key in ("setting", "requests")}
    search = SearchState(Objective(setup.opponent), Scope.of(setup.opponent, options), budget, seed)
    with suppress(Exhausted):
        for _ in local_search(search):
            pass
    return float(search.best.score) if search.best else 0


def best(row: tuple[str, str, dict[str, Any]], method: str, seed: int) -> tuple[float, float]:
    """Return the scores of the best episode and of the best policy, or 0 if there is no policy."""
    import sb3_contrib  # noqa: F401  # Imported before the clock starts.

    problem, algorithm, options = row
    # The methods that do not learn use the setup only for its environment and its setting.
    learner = method if method in LEARNERS else LEARNERS[0]
    setup = training_setup(problem, algorithm, None, None, learner, options)
    budget = Budget(SECONDS, None, clock=time.process_time)
    if method in LEARNERS:
        last = run_training(setup, budget, seed).curve[-1]
        return last.best, last.policy
    if method == "random play":
        return random_play(setup, budget, seed), 0
    return search_locally(setup, budget, seed), 0


def cell(scores: list[tuple[float, float]]) -> str:
    """Format the medians over the seeds: the best episode, and in brackets the best policy."""
    episode = statistics.median(episode for episode, _ in scores)
    policy = statistics.median(policy for _, policy in scores)
    return f"{episode:.3f} ({policy:.3f})" if policy else f"{episode:.3f}"


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print("| row |", " | ".join(METHODS), "|\n" + "|---" * (len(METHODS) + 1) + "|")
    with get_context("spawn").Pool() as pool:
        for row in ROWS:
            problem, algorithm, options = row
            title = f"`{problem}` `{algorithm}`, " + ", ".join(
                f"{k}={v}" for k, v in options.items()
            )
            if "".join(sys.argv[1:]) not in title:
                continue
            jobs = [(row, method, seed) for method in METHODS for seed in range(SEEDS)]
            scores = pool.starmap(best, jobs, chunksize=1)
            cells = [cell(scores[start : start + SEEDS]) for start in range(0, len(jobs), SEEDS)]
            print("|", " | ".join([title, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
