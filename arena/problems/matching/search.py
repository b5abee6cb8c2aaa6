"""How the search varies a matching input."""

from arena.mutations.parent import Parent
from arena.mutations.timing import TimedMutations
from arena.problem import Search
from arena.problems.matching.optimum import half_nearest
from arena.referee import Action


def _matched_points(parent: Parent, action: Action) -> list[int]:
    return [parent.requests[request].at for request in action[1:]]


SEARCH = Search(TimedMutations(_matched_points, group=2).all(), floor=half_nearest)
