"""Orders the searches of a sweep, so that each can start from the one at the size before it.

A chain is a series of searches that differ only in one axis, in ascending order of that axis. A
search can be in two chains: one along the sweep's size, and one along `requests`.
"""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise

from arena.base.numbers import Number
from arena.base.options import as_json
from arena.workers.sweep_records import Record
from arena.workers.tasks import WorkerTask


class Chains:
    """The chains among the tasks of a sweep. They do not depend on the order of the tasks."""

    def __init__(self, tasks: Sequence[WorkerTask]) -> None:
        self._tasks = {task.key: task for task in tasks}
        # For each task's key and each axis, the key of the task before it.
        self._before: dict[str, dict[str, str]] = {key: {} for key in self._tasks}
        chains = defaultdict(list)
        for key, task in self._tasks.items():
            for axis in _chained_axes(task):
                value = task.arguments["options"][axis]
                chains[axis, _all_but(task, axis)].append((value, key))
        for (axis, _), chain in chains.items():
            for (_, earlier), (_, later) in pairwise(sorted(chain)):
                self._before[later][axis] = earlier

    def waves(self) -> list[list[WorkerTask]]:
        """Split the tasks into waves. A task needs only the results of earlier waves."""
        sorter = TopologicalSorter({key: before.values() for key, before in self._before.items()})
        sorter.prepare()
        waves = []
        while keys := sorter.get_ready():
            waves.append([self._tasks[key] for key in keys])
            sorter.done(*keys)
        return waves

    def previous(self, task: WorkerTask, done: Mapping[str, Record]) -> dict[str, Record]:
        """Return the game before this task along each axis, passing over refused games."""
        games = {}
        for axis in self._before[task.key]:
            key: str | None = self._before[task.key][axis]
            while key and "refusal" in done[key]:
                key = self._before[key].get(axis)
            if key:
                games[axis] = done[key]
        return games


def _chained_axes(task: WorkerTask) -> list[str]:
    """Return the axes along which a task is chained. A scripted adversary has none."""
    cell = task.arguments
    if cell["share"] is None:
        return []
    axes = dict.fromkeys(["requests", cell["size"]])
    return [axis for axis in axes if type(cell["options"].get(axis)) in (int, Number)]


def _all_but(task: WorkerTask, axis: str) -> str:
    """Return a text that is equal for tasks that differ only in this axis."""
    others = {key: value for key, value in task.arguments["options"].items() if key != axis}
    return json.dumps(as_json({**task.arguments, "options": others}), sort_keys=True)
