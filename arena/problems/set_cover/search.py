"""The mutations with which the search varies a set cover input."""

from arena.model.instance import Instance
from arena.model.problem import Search
from arena.problems.nonmetric_facility.enlarging import enlarged
from arena.problems.nonmetric_facility.graph_edits import EDITS, Edit, edited
from arena.problems.nonmetric_facility.search import unrequested
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit.covering.prices import change_price
from arena.toolkit.mutations.parent import Mutation, Parent
from arena.toolkit.mutations.sequences import sequence_mutations


def _fresh(parent: Parent, place: int) -> Request:
    """Draw a request to insert, if possible for an element that is not yet requested."""
    return Request(unrequested(parent, parent.setting.holding.filled))


def _on_graph(edit: Edit) -> Mutation:
    """Turn an edit of the equivalent facility location graph into a mutation."""

    def mutation(parent: Parent) -> Instance | None:
        if not parent.may_change():
            return None
        found = edited(parent, parent.setting.graph, edit, ("sets", "elements"))
        if found is None:
            return None
        graph, elements = found
        return parent.child(map(Request, elements), Setting.of_graph(graph))

    return mutation


def _enlarge(parent: Parent) -> Instance | None:
    found = enlarged(parent, parent.setting.graph, ("sets", "elements"))
    if found is None:
        return None
    graph, elements = found
    return parent.child(map(Request, elements), Setting.of_graph(graph))


SEARCH = Search(
    [*sequence_mutations(_fresh), *map(_on_graph, EDITS), *[change_price] * 3],
    enlargements=[_enlarge],
)
