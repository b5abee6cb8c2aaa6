"""The instances worth mutating: those that come closest to breaking a claim, or are novel."""

from collections import Counter
from collections.abc import Hashable

from arena.engine.evaluation import Result
from arena.toolkit.generators import SearchRandom
from properties.fuzzing.judge import Verdict


class Frontier:
    """Keeps the best instance of each niche.

    A niche is a claim, whose best instance is the tightest, or a trace event with a rough count of
    its occurrences in one run. This plays the part of coverage in a conventional fuzzer.
    """

    def __init__(self, max_requests: int) -> None:
        self._max_requests = max_requests
        self.niches: dict[Hashable, tuple[float, Result]] = {}
        self._picks: Counter[Hashable] = Counter()

    def add(self, verdict: Verdict) -> None:
        result = verdict.result
        if result.fault or not 0 < len(result.instance.requests) <= self._max_requests:
            return
        # An event counts as new at each doubling of how often it occurs in one run.
        events = Counter(note.event for note in result.game.notes or ())
        marks: dict[Hashable, float] = {
            (e, times.bit_length()): times for e, times in events.items()
        }
        for niche, mark in (*marks.items(), *verdict.tightness.items()):
            record = self.niches.get(niche, (0, None))[0]
            if mark >= record:
                self.niches[niche] = mark, result
            if mark > record:
                self._picks[niche] //= 2

    def pick(self, rng: SearchRandom) -> Result | None:
        """Draw a niche's instance. Niches that are new or have just improved are likelier."""
        if not self.niches:
            return None
        niches = list(self.niches)
        (niche,) = rng.choices(niches, [1 / (4 + self._picks[niche]) for niche in niches])
        self._picks[niche] += 1
        return self.niches[niche][1]
