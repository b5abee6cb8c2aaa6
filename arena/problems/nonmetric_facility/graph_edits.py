"""The search's edits of a graph of facilities and clients. Set cover uses them too."""

from collections.abc import Callable
from dataclasses import dataclass

from arena.base.numbers import ZERO, Number
from arena.problems.nonmetric_facility.model import Setting, renumbered
from arena.toolkit.covering.prices import some_price
from arena.toolkit.mutations.parent import Parent

# No edit raises the number of facilities, or of clients, beyond this.
MAX_PER_SIDE = 64


@dataclass
class EditableGraph:
    """A copy of the parent's graph and requests, which an edit changes in place."""

    parent: Parent
    opening: list[Number]
    rows: list[dict[int, Number]]  # For each client, the cost of its edge to each facility.
    order: list[int]  # The requested clients.

    @classmethod
    def of(cls, parent: Parent, graph: Setting) -> "EditableGraph":
        order = [request[0] for request in parent.requests]
        return cls(parent, list(graph.opening), list(map(dict, graph.reach)), order)

    def graph(self) -> Setting:
        """Return the edited graph as a setting."""
        edges = ((c, f, row[f]) for c, row in enumerate(self.rows) for f in sorted(row))
        return Setting(tuple(self.opening), len(self.rows), tuple(edges))

    def facility(self) -> int:
        """Draw a facility."""
        return self.parent.rng.randrange(len(self.opening))

    def client(self) -> int:
        """Draw a client, usually one that is requested."""
        rng = self.parent.rng
        if self.order and rng.random() < 0.8:
            return rng.choice(self.order)
        return rng.randrange(len(self.rows))

    def length(self) -> Number:
        """Draw a cost for a new edge."""
        row = self.parent.rng.choice(self.rows)
        return self.parent.rng.choice([ZERO, some_price(self.parent), *row.values()])

    def bought(self, *, offline: bool = False) -> list[int]:
        """Return the facilities that the algorithm opened, or with `offline` those of OPT."""
        acts = self.parent.offline if offline else self.parent.acts
        return [act.action[1] for act in acts if len(act.action) == 2]


Edit = Callable[[EditableGraph], None]


def toggle_edge(editable: EditableGraph) -> None:
    """Remove the edge between a random client and facility, or add it if it is missing."""
    row, facility = editable.rows[editable.client()], editable.facility()
    if row.pop(facility, None) is None:
        row[facility] = editable.length()


def move_edge(editable: EditableGraph) -> None:
    """Redirect one edge of a client to another facility."""
    if row := editable.rows[editable.client()]:
        row[editable.facility()] = row.pop(editable.parent.rng.choice(list(row)))


def copy_client(editable: EditableGraph) -> None:
    """Copy a client, perhaps without some edges. Request it after the original, or at the end."""
    client, rng, twin = editable.client(), editable.parent.rng, len(editable.rows)
    row = dict(editable.rows[client])
    for facility in rng.choice(([], [editable.facility()], editable.bought())):
        if len(row) > 1:
            row.pop(facility, None)
    editable.rows.append(row)
    if client in editable.order:
        editable.order.insert(
            rng.choice((editable.order.index(client) + 1, len(editable.order))), twin
        )


def copy_facility(editable: EditableGraph) -> None:
    """Copy a facility. The copy shares the original's clients, or takes some of them over."""
    facility, twin, rng = editable.facility(), len(editable.opening), editable.parent.rng
    editable.opening.append(editable.opening[facility])
    split = rng.random() < 0.5
    for row in editable.rows:
        if facility in row and (not split or rng.random() < 0.5):
            row[twin] = row.pop(facility) if split else row[facility]


def copy_with_clients(editable: EditableGraph) -> None:
    """Copy a facility with the last or all of its requested clients, and request the copies."""
    rng, twin = editable.parent.rng, len(editable.opening)
    facility = rng.choice(editable.bought() or [editable.facility()])
    clients = [c for c in dict.fromkeys(editable.order) if facility in editable.rows[c]]
    editable.opening.append(editable.opening[facility])
    for client in rng.choice((clients, clients[-1:])):
        editable.order.append(len(editable.rows))
        editable.rows.append(
            {twin if f == facility else f: c for f, c in editable.rows[client].items()}
        )


def connect_all_to_one(editable: EditableGraph) -> None:
    """Give every requested client an edge to one facility, often one that OPT opens."""
    rng, length = editable.parent.rng, editable.length()
    facility = rng.choice([editable.facility(), *editable.bought(offline=True)[:3]])
    for client in editable.order:
        editable.rows[client].setdefault(facility, length)


def swap_facilities(editable: EditableGraph) -> None:
    """Exchange the numbers of two facilities, since an algorithm may break ties by number."""
    a, b = editable.facility(), editable.facility()
    editable.opening[a], editable.opening[b] = editable.opening[b], editable.opening[a]
    swapped = {a: b, b: a}
    editable.rows = [{swapped.get(f, f): c for f, c in row.items()} for row in editable.rows]


def drop_client(editable: EditableGraph) -> None:
    """Remove a client and its requests."""
    gone = editable.parent.rng.randrange(len(editable.rows))
    del editable.rows[gone]
    editable.order = [renumbered(client, gone) for client in editable.order if client != gone]


def drop_facility(editable: EditableGraph) -> None:
    """Remove a facility and its edges."""
    gone = editable.facility()
    del editable.opening[gone]
    editable.rows = [
        {renumbered(f, gone): c for f, c in row.items() if f != gone} for row in editable.rows
    ]


# An edit that is listed several times is chosen more often.
EDITS: list[Edit] = [
    *[toggle_edge, toggle_edge, move_edge, connect_all_to_one, swap_facilities],
    *[copy_client, copy_client, copy_facility, copy_with_clients, copy_with_clients],
    *[drop_client, drop_facility],
]


def edited(
    parent: Parent, graph: Setting, edit: Edit, names: tuple[str, str]
) -> tuple[Setting, list[int]] | None:
    """Apply an edit, and return the new graph and the requested clients.

    Returns None if the edit changes a size that the user fixed, or makes a side empty or too large.
    `names` holds the names of the two options that fix the numbers of facilities and clients.
    """
    before = len(graph.opening), graph.clients
    if not all(before) or graph.clients > 1000:
        return None
    editable = EditableGraph.of(parent, graph)
    edit(editable)
    room = min(MAX_PER_SIDE, 2 * parent.max_requests + 8)
    for name, old, new in zip(
        names, before, (len(editable.opening), len(editable.rows)), strict=True
    ):
        if new != old and not (parent.may_change(name) and 0 < new <= max(old, room)):
            return None
    # Repeated requests change nothing, so they are dropped to make room for new ones.
    return editable.graph(), [
        client for client in dict.fromkeys(editable.order) if editable.rows[client]
    ]
