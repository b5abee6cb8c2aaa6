"""How the search varies a matching input."""

from arena.model.problem import Search
from arena.model.referee import Action
from arena.problems.matching.optimum import half_nearest
from arena.toolkit.mutations.enlarging import TimedEnlargements
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.timing import TimedMutations


def _matched_points(parent: Parent, action: Action) -> list[int]:
    """The points of the two requests that an action matches."""
    return [parent.requests[request].at for request in action[1:]]


SEARCH = Search(
    TimedMutations(_matched_points, group=2).all(),
    lower_bound=half_nearest,
    enlargements=TimedEnlargements(group=2).all(),
)
