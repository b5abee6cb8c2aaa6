"""Edits of a graph of facilities and clients, for the search. Set cover is edited as one too."""

from collections.abc import Callable
from dataclasses import dataclass

from arena.base.numbers import ZERO, Number
from arena.problems.nonmetric_facility.model import Setting
from arena.toolkit.covering.prices import some_price
from arena.toolkit.mutations.parent import Parent

MAX_SIDE = 64


@dataclass
class Draft:
    """A copy of the parent's input, to be changed in place."""

    parent: Parent
    opening: list[Number]
    rows: list[dict[int, Number]]  # For each client, the cost of its edges.
    order: list[int]  # The requested clients.

    @classmethod
    def of(cls, parent: Parent, graph: Setting) -> "Draft":
        order = [request[0] for request in parent.requests]
        return cls(parent, list(graph.opening), list(map(dict, graph.reach)), order)

    def graph(self) -> Setting:
        edges = ((c, f, row[f]) for c, row in enumerate(self.rows) for f in sorted(row))
        return Setting(tuple(self.opening), len(self.rows), tuple(edges))

    def facility(self) -> int:
        return self.parent.rng.randrange(len(self.opening))

    def client(self) -> int:
        """Mostly one that is requested."""
        rng = self.parent.rng
        requested = self.order and rng.random() < 0.8
        return rng.choice(self.order) if requested else rng.randrange(len(self.rows))

    def length(self) -> Number:
        """A cost for a new edge."""
        row = self.parent.rng.choice(self.rows)
        return self.parent.rng.choice([ZERO, some_price(self.parent), *row.values()])

    def bought(self, *, offline: bool = False) -> list[int]:
        acts = self.parent.offline if offline else self.parent.acts
        return [act.action[1] for act in acts if len(act.action) == 2]


Edit = Callable[[Draft], None]


def toggle_edge(draft: Draft) -> None:
    row, facility = draft.rows[draft.client()], draft.facility()
    if row.pop(facility, None) is None:
        row[facility] = draft.length()


def move_edge(draft: Draft) -> None:
    if row := draft.rows[draft.client()]:
        row[draft.facility()] = row.pop(draft.parent.rng.choice(list(row)))


def copy_client(draft: Draft) -> None:
    """A twin that is requested after the original, or at the end. It may lack some edges."""
    client, rng, twin = draft.client(), draft.parent.rng, len(draft.rows)
    row = dict(draft.rows[client])
    for facility in rng.choice(([], [draft.facility()], draft.bought())):
        if len(row) > 1:
            row.pop(facility, None)
    draft.rows.append(row)
    if client in draft.order:
        draft.order.insert(rng.choice((draft.order.index(client) + 1, len(draft.order))), twin)


def copy_facility(draft: Draft) -> None:
    """A twin, which shares the original's clients, or takes some of them over."""
    facility, twin, rng = draft.facility(), len(draft.opening), draft.parent.rng
    draft.opening.append(draft.opening[facility])
    split = rng.random() < 0.5
    for row in draft.rows:
        if facility in row and (not split or rng.random() < 0.5):
            row[twin] = row.pop(facility) if split else row[facility]


def copy_with_clients(draft: Draft) -> None:
    """Twins of a facility and of one or all of its clients, with their requests."""
    rng, twin = draft.parent.rng, len(draft.opening)
    facility = rng.choice(draft.bought() or [draft.facility()])
    clients = [c for c in dict.fromkeys(draft.order) if facility in draft.rows[c]]
    draft.opening.append(draft.opening[facility])
    for client in rng.choice((clients, clients[-1:])):
        draft.order.append(len(draft.rows))
        draft.rows.append({twin if f == facility else f: c for f, c in draft.rows[client].items()})


def widen(draft: Draft) -> None:
    """Every client that has come so far gets an edge to one facility, often one of OPT's."""
    rng, length = draft.parent.rng, draft.length()
    facility = rng.choice([draft.facility(), *draft.bought(offline=True)[:3]])
    for client in draft.order:
        draft.rows[client].setdefault(facility, length)


def swap_facilities(draft: Draft) -> None:
    """Their numbers may break ties."""
    a, b = draft.facility(), draft.facility()
    draft.opening[a], draft.opening[b] = draft.opening[b], draft.opening[a]
    draft.rows = [{{a: b, b: a}.get(f, f): c for f, c in row.items()} for row in draft.rows]


def drop_client(draft: Draft) -> None:
    gone = draft.parent.rng.randrange(len(draft.rows))
    del draft.rows[gone]
    draft.order = [client - (client > gone) for client in draft.order if client != gone]


def drop_facility(draft: Draft) -> None:
    gone = draft.facility()
    del draft.opening[gone]
    draft.rows = [{f - (f > gone): c for f, c in row.items() if f != gone} for row in draft.rows]


EDITS: list[Edit] = [
    *[toggle_edge, toggle_edge, move_edge, widen, swap_facilities],
    *[copy_client, copy_client, copy_facility, copy_with_clients, copy_with_clients],
    *[drop_client, drop_facility],
]


def edited(
    parent: Parent, graph: Setting, edit: Edit, names: tuple[str, str]
) -> tuple[Setting, list[int]] | None:
    """The new graph and requests, or None if a size that `names` calls fixed would change."""
    before = len(graph.opening), graph.clients
    if not all(before) or graph.clients > 1000:
        return None
    draft = Draft.of(parent, graph)
    edit(draft)
    room = min(MAX_SIDE, 2 * parent.most + 8)
    for name, old, new in zip(names, before, (len(draft.opening), len(draft.rows)), strict=True):
        if new != old and not (parent.may_change(name) and 0 < new <= max(old, room)):
            return None
    # A repeat changes nothing, so it makes way for the new requests.
    return draft.graph(), [client for client in dict.fromkeys(draft.order) if draft.rows[client]]
