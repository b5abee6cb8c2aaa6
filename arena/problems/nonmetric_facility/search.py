"""The mutations with which the search varies an input of non-metric facility location."""

from collections.abc import Collection

from arena.model.instance import Instance
from arena.model.problem import Search
from arena.problems.nonmetric_facility.enlarging import enlarged
from arena.problems.nonmetric_facility.graph_edits import EDITS, Edit, edited
from arena.problems.nonmetric_facility.model import Request
from arena.toolkit.covering.prices import change_price
from arena.toolkit.mutations.parent import Mutation, Parent
from arena.toolkit.mutations.sequences import sequence_mutations


def unrequested(parent: Parent, options: Collection[int]) -> int:
    """Draw one of the options, if possible one that the parent does not request."""
    asked = {request[0] for request in parent.requests}
    return parent.rng.choice([option for option in options if option not in asked] or [*options])


def _fresh(parent: Parent, place: int) -> Request:
    """Draw a request to insert, if possible for a client that is not yet requested."""
    return Request(unrequested(parent, parent.setting.reach.filled))


def _on_graph(edit: Edit) -> Mutation:
    """Turn an edit of the graph into a mutation."""

    def mutation(parent: Parent) -> Instance | None:
        if not parent.may_change():
            return None
        found = edited(parent, parent.setting, edit, ("facilities", "clients"))
        if found is None:
            return None
        graph, clients = found
        return parent.child(map(Request, clients), graph)

    return mutation


def _enlarge(parent: Parent) -> Instance | None:
    found = enlarged(parent, parent.setting, ("facilities", "clients"))
    if found is None:
        return None
    graph, clients = found
    return parent.child(map(Request, clients), graph)


SEARCH = Search(
    [*sequence_mutations(_fresh), *map(_on_graph, EDITS), *[change_price] * 4],
    enlargements=[_enlarge],
)
