"""What `levels` remembers of each request, and the steps that its two algorithms share."""

from collections.abc import Iterator
from dataclasses import dataclass

from algorithms.steiner.spanning import Edge, depth_first
from arena.base.numbers import ZERO, Number, ceil_log
from arena.model.pending import Pending
from arena.problems import service


def power(level: int) -> Number:
    return Number(2) ** level


@dataclass
class Entry:
    """A request on the books. Its `level` is None, for minus infinity, until a service raises it.

    A `ghost` was served in passing, so no service has paid for its delay. It goes on gathering
    delay until one does; were it dropped, the ratio would grow with the number of points.
    """

    request: Pending
    level: int | None = None
    witness_for: int | None = None
    invested: Number = ZERO
    ghost: bool = False

    def residual(self, time: Number) -> Number:
        return max(ZERO, self.request.delay.cost(time - self.request.t) - self.invested)

    def adjusted_level(self, view: service.View) -> int:
        distance = view.dist(view.servers[0], self.request.at)
        if self.level is not None and distance <= power(self.level):
            return self.level
        return ceil_log(distance)


class Books:
    def __init__(self, start: int) -> None:
        self.entries: dict[int, Entry] = {}
        self.points = {start}
        self.services = 0

    def upon_requests(self, view: service.View) -> None:
        for request in view.arrived:
            self.points.add(request.at)
            if not view.is_pending(request):
                continue
            if view.dist(view.servers[0], request.at) > 0:
                self.entries[request.id] = Entry(request)
            else:  # It would have no finite adjusted level, and it costs nothing to serve.
                view.trace("free-move")
                view.move(view.servers[0], request.at)
                self.note_served_in_passing(view)

    def up_to(self, view: service.View, level: int) -> list[Entry]:
        """The entries of at most this adjusted level, oldest first."""
        return [entry for entry in self.entries.values() if entry.adjusted_level(view) <= level]

    def up_to_each_level(self, view: service.View) -> Iterator[tuple[int, list[Entry]]]:
        """`up_to` for each adjusted level that some entry has, lowest first."""
        adjusted = [(entry.adjusted_level(view), entry) for entry in self.entries.values()]
        for level in sorted({own for own, _ in adjusted}):
            yield level, [entry for own, entry in adjusted if own <= level]

    def start_service(self, view: service.View, level: int, witness: Entry | None) -> None:
        """A service is primary unless the witness for an earlier one triggers it."""
        self.services += 1
        view.trace("non-primary" if witness else "primary", time=view.now, level=level)
        if witness:
            view.trace("certified", service=witness.witness_for)

    def tour(self, view: service.View, tree: list[Edge], eligible: list[Entry]) -> list[Entry]:
        """Walk around the tree, and return the eligible requests that are left."""
        view.trace("tour", moves=2 * len(tree))
        for here, there in depth_first(tree, view.servers[0]):
            view.move(here, there)
        for entry in eligible:
            if not view.is_pending(entry.request):
                del self.entries[entry.request.id]
        self.note_served_in_passing(view)
        return [entry for entry in eligible if view.is_pending(entry.request)]

    def raise_level(self, view: service.View, entry: Entry, level: int) -> None:
        entry.level, entry.witness_for = level, self.services
        view.trace("raised", request=entry.request.id, level=level)

    def relocate(self, view: service.View, to: int) -> None:
        view.trace("relocated")
        view.move(view.servers[0], to)
        self.note_served_in_passing(view)

    def note_served_in_passing(self, view: service.View) -> None:
        for number, entry in list(self.entries.items()):
            if entry.ghost or view.is_pending(entry.request):
                continue
            if entry.request.deadline is None:
                entry.ghost = True
                view.trace("ghost", request=number)
            else:
                del self.entries[number]
