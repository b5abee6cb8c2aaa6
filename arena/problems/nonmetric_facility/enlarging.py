"""The search's enlargement of a graph of facilities and clients. Set cover uses it too."""

from arena.base.numbers import Number
from arena.problems.nonmetric_facility.graph_edits import EditableGraph
from arena.problems.nonmetric_facility.model import Setting
from arena.toolkit.mutations.parent import Parent

# No enlargement raises the number of facilities, or of clients, beyond this.
_MAX_PER_SIDE = 512


def enlarged(
    parent: Parent, graph: Setting, names: tuple[str, str]
) -> tuple[Setting, list[int]] | None:
    """Copy as many requested clients as there is room for, and request the copies.

    The copies share some facilities with their originals, often those of OPT, and get their own
    copies of the others. `names` and the result are as for `graph_edits.edited`.
    """
    facilities, clients = names
    if not parent.may_change(clients):
        return None
    editable, rng = EditableGraph.of(parent, graph), parent.rng
    order = list(dict.fromkeys(editable.order))
    room = min(len(order), parent.max_requests - len(order))
    originals = rng.choice((order[len(order) - room :], order[:room]))
    used = {facility for client in originals for facility in editable.rows[client]}
    copied = used - _shared(editable) if parent.may_change(facilities) else set()
    if max(len(editable.opening) + len(copied), len(editable.rows) + room) > _MAX_PER_SIDE:
        return None

    # A copy is numbered right after its original, since an algorithm may break ties by number.
    numbers: list[int] = []
    opening: list[Number] = []
    for facility, price in enumerate(editable.opening):
        numbers.append(len(opening))
        opening += [price, price] if facility in copied else [price]
    rows = [{numbers[f]: cost for f, cost in row.items()} for row in editable.rows]
    copy_of = {}
    for client in originals:
        copy_of[client] = len(rows)
        edges = editable.rows[client].items()
        rows.append({numbers[f] + 1 if f in copied else numbers[f]: cost for f, cost in edges})

    if rng.integer(0, 1):
        requested = [*order, *copy_of.values()]
    else:
        requested = []
        for client in order:
            requested += [client, copy_of[client]] if client in copy_of else [client]
    return EditableGraph(parent, opening, rows, requested).graph(), requested


def _shared(editable: EditableGraph) -> set[int]:
    """Choose the facilities that are not copied."""
    rng, everything = editable.parent.rng, set(range(len(editable.opening)))
    of_opt, of_algorithm = set(editable.bought(offline=True)), set(editable.bought())
    return rng.choice((of_opt, of_opt, everything - of_algorithm, {editable.facility()}))
