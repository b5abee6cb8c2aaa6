"""The instances that scaling up may start from: a few of each size, with distinct ratios."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from adversaries.search.objective import Trial
from adversaries.search.scaling.steps import CLEARLY, Step

_PER_SIZE = 6


@dataclass(eq=False)
class Entry:
    """An instance in the archive, and the work that has been done on it.

    Attributes:
        trial: The instance and its measurements.
        step: The step that made it, if any.
        tried: How often each step has been tried on it.
        enlarged: How often it has been enlarged as a leader.
        polished: How often it has been polished again.
    """

    trial: Trial
    step: Step | None = None
    tried: Counter[Step] = field(default_factory=Counter)
    enlarged: int = 0
    polished: int = 0


class Archive:
    """Two instances of one size count as the same if they have about the same ratio."""

    def __init__(self) -> None:
        self._by_size: dict[int, list[Entry]] = {}  # The highest ratio first.

    def add(self, trial: Trial, step: Step | None = None) -> Entry | None:
        """Keep a trial and return its entry, unless it is known or several others are better."""
        ratio = trial.ratio
        if trial.size < 2 or not 1 < ratio < math.inf:
            return None
        entries = self._by_size.setdefault(trial.size, [])
        if any(ratio / CLEARLY <= entry.trial.ratio <= ratio * CLEARLY for entry in entries):
            return None
        new = Entry(trial, step)
        entries.append(new)
        entries.sort(key=lambda entry: -entry.trial.ratio)
        del entries[_PER_SIZE:]
        return new if new in entries else None

    def remove(self, entry: Entry) -> None:
        """Drop an entry, if it is still there."""
        entries = self._by_size.get(entry.trial.size, [])
        if entry in entries:
            entries.remove(entry)
            if not entries:
                del self._by_size[entry.trial.size]

    def record(self, size: float = math.inf) -> float:
        """Return the highest ratio with at most so many requests."""
        leaders = (entries[0] for each, entries in self._by_size.items() if each <= size)
        return max((entry.trial.ratio for entry in leaders), default=1)

    def leaders(self, first_size: int) -> list[Entry]:
        """Return the best entry with at most `first_size` requests, twice as many, and so on."""
        best_of_band: dict[int, Entry] = {}
        record = 1.0
        for size, entries in sorted(self._by_size.items()):
            if entries[0].trial.ratio > record:
                record = entries[0].trial.ratio
                band = max(0, math.ceil(math.log2(size / first_size)))
                best_of_band[band] = entries[0]
        return list(best_of_band.values())

    def standings(self) -> Iterator[tuple[Entry, float]]:
        """Yield each entry, with its ratio as a share of the record up to its size."""
        record = 1.0
        for _, entries in sorted(self._by_size.items()):
            record = max(record, entries[0].trial.ratio)
            for entry in entries:
                yield entry, entry.trial.ratio / record
