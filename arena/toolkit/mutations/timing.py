"""Mutations of timed requests at the points of a metric."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from arena.base.numbers import ONE, ZERO, Number
from arena.model.instance import Instance
from arena.model.metrics import Metric
from arena.model.referee import Action
from arena.model.timed import TimedRequest, in_order
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.parent import Mutation, Parent, power_of_two


@dataclass(frozen=True)
class TimedMutations:
    """The standard mutations of timed requests, with hooks to adapt them to a problem.

    Attributes:
        touched: Returns the points that an action of the algorithm involves.
        group: How many requests are added or removed at a time, such as 2 in matching.
        choose_point: Chooses a point for a request near a given one, and may extend the metric.
        tidy: Builds the child from a metric, which may have new points, and the requests.
    """

    touched: Callable[[Parent, Action], Sequence[int]] = lambda parent, action: ()
    group: int = 1
    choose_point: Callable[[Parent, Metric, int], tuple[Metric, int]] = spaces.choose_point
    tidy: Callable[[Parent, Metric, Sequence[TimedRequest]], Instance | None] = spaces.tidy

    def _child(
        self, parent: Parent, metric: Metric, requests: list[TimedRequest]
    ) -> Instance | None:
        return self.tidy(parent, metric, in_order(requests))

    def all(self) -> list[Mutation]:
        """List the mutations. One that is listed twice is chosen twice as often."""
        return [
            self.insert,
            self.shift,
            self.insert,
            self.shift,
            self.replace,
            self.delete,
            self.reinsert,
            self.relocate,
            self.stretch,
            self.snap,
            self.repeat,
            self.splice,
            spaces.change_distance,
            spaces.change_distance,
            spaces.change_kind_or_scale,
        ]

    def _reference_event(
        self, parent: Parent, others: Sequence[TimedRequest]
    ) -> tuple[Number, int]:
        """Choose an action or one of `others`; return its time and a point."""
        rng, request = parent.rng, parent.rng.choice(others)
        if not parent.acts or rng.random() < 0.5:
            return request.t, request.at
        act = rng.choice(parent.acts)
        return act.t or ZERO, rng.choice(self.touched(parent, act.action) or [request.at])

    def _add(self, parent: Parent, kept: list[TimedRequest], count: int) -> Instance | None:
        """Add `count` requests to `kept`, each at or around a reference event."""
        rng, metric = parent.rng, parent.setting.metric
        new: list[TimedRequest] = []
        for _ in range(count):
            # Requests that are close to each other are cheap for OPT.
            if new and rng.random() < 0.7:
                t, at = new[-1].t, new[-1].at
            else:
                t, at = self._reference_event(parent, parent.requests)
            t += parent.signed() * rng.choice((0, Number(1, 64), 1, 1))
            metric, at = self.choose_point(parent, metric, at)
            new.append(rng.choice(parent.requests).moved(t, at))
        return self._child(parent, metric, kept + new)

    def _without(self, parent: Parent, count: int) -> list[TimedRequest]:
        """Return the parent's requests with `count` random ones removed."""
        kept = list(parent.requests)
        for _ in range(count):
            kept.pop(parent.rng.integer(0, len(kept) - 1))
        return kept

    def insert(self, parent: Parent) -> Instance | None:
        """Add a group of requests, if the limit allows it."""
        if len(parent.requests) + self.group > parent.max_requests:
            return None
        return self._add(parent, parent.requests, self.group)

    def replace(self, parent: Parent) -> Instance | None:
        """Replace one request by a new one."""
        return self._add(parent, self._without(parent, 1), 1)

    def reinsert(self, parent: Parent) -> Instance | None:
        """Replace a group of requests by new ones."""
        return self._add(parent, self._without(parent, self.group), self.group)

    def delete(self, parent: Parent) -> Instance | None:
        """Remove a group of requests."""
        return self._child(parent, parent.setting.metric, self._without(parent, self.group))

    def relocate(self, parent: Parent) -> Instance | None:
        """Move one request to another point."""
        requests, place = list(parent.requests), parent.random_index()
        near = parent.rng.choice((requests[place], parent.rng.choice(requests))).at
        metric, at = self.choose_point(parent, parent.setting.metric, near)
        requests[place] = requests[place]._replace(at=at)
        return self._child(parent, metric, requests)

    def _retimed(self, parent: Parent, indices: range, by: Number) -> Instance | None:
        """Build the child in which the requests at these indices arrive `by` later."""
        requests = list(parent.requests)
        for place in indices:
            requests[place] = requests[place].moved(requests[place].t + by, requests[place].at)
        return self._child(parent, parent.setting.metric, requests)

    def shift(self, parent: Parent) -> Instance | None:
        """Move one request in time."""
        place = parent.random_index()
        return self._retimed(parent, range(place, place + 1), parent.signed())

    def stretch(self, parent: Parent) -> Instance | None:
        """Move a block of consecutive requests in time, all by the same amount."""
        return self._retimed(parent, range(*parent.block()), parent.signed())

    def snap(self, parent: Parent) -> Instance | None:
        """Move an arrival to the time of another or of an action, or very close to it."""
        place, (t, _) = parent.random_index(), self._reference_event(parent, parent.requests)
        t += parent.signed() * parent.rng.choice((0, Number(1, 256)))
        return self._retimed(parent, range(place, place + 1), t - parent.requests[place].t)

    def _copy(self, parent: Parent, source: Instance, factor: Number) -> Instance | None:
        """Add a copy of consecutive requests of `source`, scaled by `factor`.

        Random requests of the parent are removed if the limit requires it.
        """
        rng, group = parent.rng, self.group
        room = max(group, parent.max_requests - len(parent.requests))
        length = group * rng.integer(1, min(room, len(source.requests)) // group)
        spare = len(source.requests) - length
        start = rng.choice((0, spare, rng.integer(0, spare)))
        part = source.requests[start : start + length]
        t, anchor = self._reference_event(
            parent, rng.choice((parent.requests, parent.requests[-1:]))
        )
        t += rng.choice((ZERO, parent.signed(), parent.amount()))
        points = [request.at for request in part]
        metric, moved = spaces.with_copy(parent, source.setting.metric, points, factor, anchor)
        copies = [r.moved(t + (r.t - part[0].t) * factor, moved[r.at], factor) for r in part]
        kept = self._without(parent, max(0, len(parent.requests) + length - parent.max_requests))
        return self._child(parent, metric, kept + copies)

    def repeat(self, parent: Parent) -> Instance | None:
        """Add a copy of some of the parent's own requests, possibly rescaled."""
        return self._copy(parent, parent.instance, parent.rng.choice((ONE, parent.factor())))

    def splice(self, parent: Parent) -> Instance | None:
        """Add a copy of some requests of another instance, at the parent's scale."""
        theirs = max(map(abs, parent.mate.numbers())) or ONE
        return self._copy(parent, parent.mate, power_of_two(4 * parent.amount() / theirs))


def change_waiting(parent: Parent) -> Instance | None:
    """Move one request's deadline, or change its delay function.

    The new function is its own or another request's, possibly scaled. A request never switches
    between a deadline and delay.
    """
    requests, place, rng = list(parent.requests), parent.random_index(), parent.rng
    request, other = requests[place], rng.choice(requests)
    if request.deadline is not None:
        due = rng.choice((request.deadline, other.deadline or other.t, other.t))
        due += parent.signed() * rng.choice((0, Number(1, 64), 1, 1))
        requests[place] = request._replace(deadline=max(request.t, due))
    elif parent.kinds.get("waiting") != "linear":
        delay = rng.choice((request.delay, request.delay, other.delay))
        requests[place] = request._replace(delay=delay.scaled(rng.choice((parent.factor(), ONE))))
    return parent.child(requests)
