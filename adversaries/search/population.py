"""A few good and different instances of each size."""

from adversaries.search.objective import Trial
from arena.base.numbers import approximate
from arena.toolkit.generators import SearchRandom

PER_SIZE = 5
# Scores this close are taken for one idea, reached twice.
_ALIKE = 1.005


class Population:
    def __init__(self) -> None:
        self.by_size: dict[int, list[Trial]] = {}

    def add(self, trial: Trial) -> bool:
        """Say whether it is clearly the best of its size. An equal newcomer ousts the old."""
        members = self.by_size.setdefault(trial.size, [])
        record = not members or trial.score > members[0].score * _ALIKE
        rivals = [member for member in members if _alike(member, trial)]
        if all(trial.score >= rival.score for rival in rivals):
            members[:] = [trial, *(m for m in members if not any(m is rival for rival in rivals))]
            members.sort(key=lambda member: -member.score)
            del members[PER_SIZE:]
        return record

    def threshold(self, size: int) -> float:
        """The score that a newcomer of this size needs."""
        members = self.by_size.get(size, [])
        return approximate(members[-1].score) if len(members) == PER_SIZE else 0

    def pick(self, rng: SearchRandom) -> Trial:
        """Mostly the best of its size, and mostly of a size that does well."""
        sizes = [rng.choice(list(self.by_size)) for _ in range(rng.choice((1, 2, 4)))]
        members = max((self.by_size[size] for size in sizes), key=lambda group: group[0].score)
        return members[int(len(members) * rng.random() ** 2)]


def _alike(a: Trial, b: Trial) -> bool:
    if a.score <= b.score * _ALIKE and b.score <= a.score * _ALIKE:
        return True
    return _decisions(a) == _decisions(b)


def _decisions(trial: Trial) -> list[object]:
    return [act.action for act in (*trial.acts, *trial.offline)]
