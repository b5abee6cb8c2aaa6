"""The population of the local search: a few good and diverse instances of each size."""

from adversaries.search.objective import Trial
from arena.base.numbers import approximate
from arena.toolkit.generators import SearchRandom

PER_SIZE = 5
# Two trials whose scores are within this factor are taken to be variants of the same instance.
_SIMILAR_SCORE = 1.005


class Population:
    """For each number of requests, up to `PER_SIZE` dissimilar trials, the best first."""

    def __init__(self) -> None:
        self.by_size: dict[int, list[Trial]] = {}

    def add(self, trial: Trial) -> bool:
        """Offer a trial, and return whether it clearly beats the best of its size.

        To keep the population diverse, the trial competes with the members that are similar to it.
        It replaces them if it scores at least as well as all of them, and is otherwise discarded.
        """
        members = self.by_size.setdefault(trial.size, [])
        is_new_best = not members or trial.score > members[0].score * _SIMILAR_SCORE
        similar, others = [], []
        for member in members:
            if _similar(member, trial):
                similar.append(member)
            else:
                others.append(member)
        if all(trial.score >= member.score for member in similar):
            members[:] = [trial, *others]
            members.sort(key=lambda member: -member.score)
            del members[PER_SIZE:]
        return is_new_best

    def threshold(self, size: int) -> float:
        """Return the score that a trial of this size needs to join, or 0 while there is room."""
        members = self.by_size.get(size, [])
        return approximate(members[-1].score) if len(members) == PER_SIZE else 0

    def record(self, size: int) -> float:
        """Return the best score of this size, or 0 if there is none."""
        members = self.by_size.get(size)
        return approximate(members[0].score) if members else 0

    def pick(self, rng: SearchRandom) -> Trial:
        """Select a parent: a size by tournament, and then a member with a bias towards the best."""
        sizes = [rng.choice(list(self.by_size)) for _ in range(rng.choice((1, 2, 4)))]
        members = max((self.by_size[size] for size in sizes), key=lambda group: group[0].score)
        return members[int(len(members) * rng.random() ** 2)]


def _similar(a: Trial, b: Trial) -> bool:
    """Whether two trials have nearly the same score, or the same online and offline actions."""
    if a.score <= b.score * _SIMILAR_SCORE and b.score <= a.score * _SIMILAR_SCORE:
        return True
    return _decisions(a) == _decisions(b)


def _decisions(trial: Trial) -> list[object]:
    return [act.action for act in (*trial.acts, *trial.offline)]
