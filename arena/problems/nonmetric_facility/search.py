"""How the search varies an input of non-metric facility location."""

from collections.abc import Collection

from arena.model.instance import Instance
from arena.model.problem import Search
from arena.problems.nonmetric_facility.graph_edits import EDITS, Edit, edited
from arena.problems.nonmetric_facility.model import Request
from arena.toolkit.covering.prices import change_price
from arena.toolkit.mutations.parent import Mutation, Parent
from arena.toolkit.mutations.sequences import sequence_mutations


def unrequested(parent: Parent, options: Collection[int]) -> int:
    """One of the options, and if possible one that the parent does not request."""
    asked = {request[0] for request in parent.requests}
    return parent.rng.choice([option for option in options if option not in asked] or [*options])


def _fresh(parent: Parent, place: int) -> Request:
    return Request(unrequested(parent, parent.setting.reach.filled))


def _on_graph(edit: Edit) -> Mutation:
    def mutation(parent: Parent) -> Instance | None:
        if not parent.may_change():
            return None
        found = edited(parent, parent.setting, edit, ("facilities", "clients"))
        return parent.child(map(Request, found[1]), found[0]) if found else None

    return mutation


SEARCH = Search([*sequence_mutations(_fresh), *map(_on_graph, EDITS), *[change_price] * 4])
