"""Plays the games of a sweep on a pool of workers, each search after those that it starts from."""

from collections.abc import Callable, Sequence
from typing import Any

from arena.workers.pool import Listener, WorkerPool
from arena.workers.sweep_records import Record, score_of
from arena.workers.tasks import WorkerTask
from properties.sweeps.chains import Chains


def play_games(
    pool: WorkerPool,
    tasks: Sequence[WorkerTask],
    done: dict[str, Record],
    progress: Callable[[], None],
    unfinished: Listener = lambda task, witness: None,
) -> None:
    """Put each game into `done` under its task's key, as soon as it is played or found stored.

    The instances that a search starts from are hints, and no part of its key. So a stored game is
    used again even if sizes have since been added before it. `unfinished` gets the witness of the
    best instance so far of a search that is still running.
    """
    chains = Chains(tasks)

    def record(task: WorkerTask, game: Record) -> None:
        shorter = chains.previous(task, done).get("requests")
        done[task.key] = _at_least(game, shorter) if shorter else game
        if done[task.key] != game:
            pool.store.replace(task, done[task.key])
        progress()

    for wave in chains.waves():
        stored = [task for task in wave if pool.store.has(task)]
        pool.do(
            [_with_previous(task, chains.previous(task, done)) for task in wave], record, unfinished
        )
        for task, game in _replay_corpus(pool, stored, done):
            if _severity(game) > _severity(done[task.key]):
                shorter = chains.previous(task, done).get("requests")
                done[task.key] = _at_least(game, shorter) if shorter else game


def _with_previous(task: WorkerTask, games: dict[str, Record]) -> WorkerTask:
    """Give a task the instances of the games before it."""
    instances = {}
    for axis, game in games.items():
        instances[axis] = {key: value for key, value in game["witness"].items() if key != "witness"}
    return task.with_hints(previous=instances)


def _at_least(game: Record, shorter: Record) -> Record:
    """Combine a game with the one that allowed fewer requests, so that nothing found is lost.

    The shorter game's instance is valid in both. Starting from it is not enough: a search rounds
    its result, a sampled cost varies, and a stored game may have started from something else.
    """
    if "refusal" in game or game["fault"]:
        return game
    own = {"options": game["options"], "tried": game["tried"]}
    if shorter["fault"]:
        return shorter | own
    combined = game
    if (score_of(shorter) or 0) > (score_of(game) or 0):
        combined = shorter | own
    # With an additive constant, a counterexample need not have the highest ratio.
    broken = game if game["violated"] else shorter
    if broken["violated"] and broken["violated"] != combined["violated"]:
        combined = combined | {"violated": broken["violated"], "witness": broken["witness"]}
    return combined


def _replay_corpus(
    pool: WorkerPool, stored: list[WorkerTask], done: dict[str, Record]
) -> list[tuple[WorkerTask, Record]]:
    """Try the corpus on stored games, since it may have grown. Return each task with its result."""
    replays = []
    for task in stored:
        if task.hints["start"] and "refusal" not in done[task.key]:
            corpus_only = {**task.arguments, "start": task.hints["start"], "search": False}
            replays.append((task, WorkerTask(task.function, corpus_only, {"code": task.code})))
    results: dict[str, Record] = {}
    pool.do([replay for _, replay in replays], lambda task, game: results.update({task.key: game}))
    games = [(task, results[replay.key]) for task, replay in replays]
    return [(task, game) for task, game in games if "refusal" not in game]


def _severity(game: Record) -> tuple[Any, ...]:
    """Return a sort key: a fault is worst, then a violated bound, then a higher score."""
    return bool(game["fault"]), bool(game["violated"]), score_of(game) or 0
