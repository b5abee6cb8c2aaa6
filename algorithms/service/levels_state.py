"""What `levels` remembers of each request, and the steps that its two algorithms share."""

from collections.abc import Iterator
from dataclasses import dataclass

from algorithms.steiner.spanning import Edge, depth_first
from arena.base.numbers import ZERO, Number, ceil_log
from arena.model.pending import Pending
from arena.problems import service


def power(level: int) -> Number:
    """Return 2^level exactly. The level may be negative."""
    return Number(2) ** level


@dataclass
class RequestState:
    """What the algorithm knows about one request.

    Attributes:
        request: The request.
        level: Its level. None stands for minus infinity, until a service raises it.
        witness_for: The number of the service that last raised its level.
        invested: Its investment counter: how much of its delay services have paid for.
        ghost: Whether it was served in passing, by a service for which it was not eligible. No
            service has paid for its delay, so it keeps accumulating delay until one does. If it
            were dropped instead, the ratio would grow with the number of points.
    """

    request: Pending
    level: int | None = None
    witness_for: int | None = None
    invested: Number = ZERO
    ghost: bool = False

    def residual(self, time: Number) -> Number:
        """Return its residual delay at `time`: the delay that has not been paid for."""
        return max(ZERO, self.request.delay.cost(time - self.request.t) - self.invested)

    def adjusted_level(self, view: service.View) -> int:
        """Return the larger of its level and ceil(log(distance to the server))."""
        distance = view.dist(view.servers[0], self.request.at)
        if self.level is not None and distance <= power(self.level):
            return self.level
        return ceil_log(distance)


class LevelsState:
    """The state of `levels` between services.

    Attributes:
        entries: The state of each pending request and each ghost, by request id.
        points: The start and the points requested so far.
        services: The number of services so far.
    """

    def __init__(self, start: int) -> None:
        self.entries: dict[int, RequestState] = {}
        self.points = {start}
        self.services = 0

    def upon_requests(self, view: service.View) -> None:
        """Start tracking the requests that have just arrived."""
        for request in view.arrived:
            self.points.add(request.at)
            if not view.is_pending(request):
                continue
            if view.dist(view.servers[0], request.at) > 0:
                self.entries[request.id] = RequestState(request)
            else:  # It would have no finite adjusted level, and it costs nothing to serve.
                view.trace("free-move")
                view.move(view.servers[0], request.at)
                self.note_served_in_passing(view)

    def up_to(self, view: service.View, level: int) -> list[RequestState]:
        """Return the entries whose adjusted level is at most `level`, oldest first."""
        return [entry for entry in self.entries.values() if entry.adjusted_level(view) <= level]

    def up_to_each_level(self, view: service.View) -> Iterator[tuple[int, list[RequestState]]]:
        """Yield each adjusted level that occurs, lowest first, with the entries up to it."""
        adjusted = [(entry.adjusted_level(view), entry) for entry in self.entries.values()]
        for level in sorted({own for own, _ in adjusted}):
            yield level, [entry for own, entry in adjusted if own <= level]

    def start_service(self, view: service.View, level: int, witness: RequestState | None) -> None:
        """Count and trace a new service.

        A service is primary unless it is triggered by a `witness`, a request whose level an earlier
        service raised. In that case the earlier service becomes certified.
        """
        self.services += 1
        view.trace("non-primary" if witness else "primary", time=view.now, level=level)
        if witness:
            view.trace("certified", service=witness.witness_for)

    def tour(
        self, view: service.View, tree: list[Edge], eligible: list[RequestState]
    ) -> list[RequestState]:
        """Tour the tree depth first, and return the eligible requests that are still pending."""
        view.trace("tour", moves=2 * len(tree))
        for here, there in depth_first(tree, view.servers[0]):
            view.move(here, there)
        for entry in eligible:
            if not view.is_pending(entry.request):
                del self.entries[entry.request.id]
        self.note_served_in_passing(view)
        return [entry for entry in eligible if view.is_pending(entry.request)]

    def raise_level(self, view: service.View, entry: RequestState, level: int) -> None:
        """Set the request's level, and make it a witness for the current service."""
        entry.level, entry.witness_for = level, self.services
        view.trace("raised", request=entry.request.id, level=level)

    def relocate(self, view: service.View, to: int) -> None:
        """Make the final move of a primary service."""
        view.trace("relocated")
        view.move(view.servers[0], to)
        self.note_served_in_passing(view)

    def note_served_in_passing(self, view: service.View) -> None:
        """Handle requests that a move served incidentally: those with delay become ghosts."""
        for number, entry in list(self.entries.items()):
            if entry.ghost or view.is_pending(entry.request):
                continue
            if entry.request.deadline is None:
                entry.ghost = True
                view.trace("ghost", request=number)
            else:
                del self.entries[number]
