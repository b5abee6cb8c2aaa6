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
    """`touched` gives the points that an action concerns. Requests come in groups of `group`."""

    touched: Callable[[Parent, Action], Sequence[int]] = lambda parent, action: ()
    group: int = 1
    # A point for a request near a given one, and the child on a metric that may have new points.
    some_point: Callable[[Parent, Metric, int], tuple[Metric, int]] = spaces.some_point
    tidy: Callable[[Parent, Metric, Sequence[TimedRequest]], Instance | None] = spaces.tidy

    def _child(
        self, parent: Parent, metric: Metric, requests: list[TimedRequest]
    ) -> Instance | None:
        return self.tidy(parent, metric, in_order(requests))

    def all(self) -> list[Mutation]:
        return [
            *[self.insert, self.shift] * 2,
            *[self.replace, self.delete, self.reinsert, self.relocate, self.stretch, self.snap],
            *[self.repeat, self.splice, spaces.change_distance, spaces.change_distance],
            spaces.change_kind_or_scale,
        ]

    def _landmark(self, parent: Parent, others: Sequence[TimedRequest]) -> tuple[Number, int]:
        """The time and a point of one of the algorithm's actions, or of a request."""
        rng, request = parent.rng, parent.rng.choice(others)
        if not parent.acts or rng.random() < 0.5:
            return request.t, request.at
        act = rng.choice(parent.acts)
        return act.t or ZERO, rng.choice(self.touched(parent, act.action) or [request.at])

    def _add(self, parent: Parent, kept: list[TimedRequest], count: int) -> Instance | None:
        """Add requests just before, at or after a landmark, or further from it."""
        rng, metric = parent.rng, parent.setting.metric
        new: list[TimedRequest] = []
        for _ in range(count):
            # Requests that are close to each other are cheap for OPT.
            beside = new and rng.random() < 0.7
            t, at = (new[-1].t, new[-1].at) if beside else self._landmark(parent, parent.requests)
            t += parent.signed() * rng.choice((0, Number(1, 64), 1, 1))
            metric, at = self.some_point(parent, metric, at)
            new.append(rng.choice(parent.requests).moved(t, at))
        return self._child(parent, metric, kept + new)

    def _without(self, parent: Parent, count: int) -> list[TimedRequest]:
        kept = list(parent.requests)
        for _ in range(count):
            kept.pop(parent.rng.integer(0, len(kept) - 1))
        return kept

    def insert(self, parent: Parent) -> Instance | None:
        if len(parent.requests) + self.group > parent.most:
            return None
        return self._add(parent, parent.requests, self.group)

    def replace(self, parent: Parent) -> Instance | None:
        return self._add(parent, self._without(parent, 1), 1)

    def reinsert(self, parent: Parent) -> Instance | None:
        return self._add(parent, self._without(parent, self.group), self.group)

    def delete(self, parent: Parent) -> Instance | None:
        return self._child(parent, parent.setting.metric, self._without(parent, self.group))

    def relocate(self, parent: Parent) -> Instance | None:
        requests, place = list(parent.requests), parent.place()
        near = parent.rng.choice((requests[place], parent.rng.choice(requests))).at
        metric, at = self.some_point(parent, parent.setting.metric, near)
        requests[place] = requests[place]._replace(at=at)
        return self._child(parent, metric, requests)

    def _retimed(self, parent: Parent, places: range, by: Number) -> Instance | None:
        requests = list(parent.requests)
        for place in places:
            requests[place] = requests[place].moved(requests[place].t + by, requests[place].at)
        return self._child(parent, parent.setting.metric, requests)

    def shift(self, parent: Parent) -> Instance | None:
        place = parent.place()
        return self._retimed(parent, range(place, place + 1), parent.signed())

    def stretch(self, parent: Parent) -> Instance | None:
        return self._retimed(parent, range(*parent.block()), parent.signed())

    def snap(self, parent: Parent) -> Instance | None:
        """Tie an arrival with another or with an action, or let it just miss."""
        place, (t, _) = parent.place(), self._landmark(parent, parent.requests)
        t += parent.signed() * parent.rng.choice((0, Number(1, 256)))
        return self._retimed(parent, range(place, place + 1), t - parent.requests[place].t)

    def _copy(self, parent: Parent, source: Instance, factor: Number) -> Instance | None:
        """Add some requests of `source` in a row, at this scale, where there is room for them."""
        rng, group = parent.rng, self.group
        room = max(group, parent.most - len(parent.requests))
        length = group * rng.integer(1, min(room, len(source.requests)) // group)
        spare = len(source.requests) - length
        start = rng.choice((0, spare, rng.integer(0, spare)))
        part = source.requests[start : start + length]
        t, anchor = self._landmark(parent, rng.choice((parent.requests, parent.requests[-1:])))
        t += rng.choice((ZERO, parent.signed(), parent.amount()))
        points = [request.at for request in part]
        metric, moved = spaces.with_copy(parent, source.setting.metric, points, factor, anchor)
        copies = [r.moved(t + (r.t - part[0].t) * factor, moved[r.at], factor) for r in part]
        kept = self._without(parent, max(0, len(parent.requests) + length - parent.most))
        return self._child(parent, metric, kept + copies)

    def repeat(self, parent: Parent) -> Instance | None:
        return self._copy(parent, parent.instance, parent.rng.choice((ONE, parent.factor())))

    def splice(self, parent: Parent) -> Instance | None:
        theirs = max(map(abs, parent.mate.numbers())) or ONE
        return self._copy(parent, parent.mate, power_of_two(4 * parent.amount() / theirs))


def change_waiting(parent: Parent) -> Instance | None:
    """Move a deadline, or scale or borrow a delay function. The kind of request stays."""
    requests, place, rng = list(parent.requests), parent.place(), parent.rng
    request, other = requests[place], rng.choice(requests)
    if request.deadline is not None:
        due = rng.choice((request.deadline, other.deadline or other.t, other.t))
        due += parent.signed() * rng.choice((0, Number(1, 64), 1, 1))
        requests[place] = request._replace(deadline=max(request.t, due))
    elif parent.kinds.get("waiting") != "linear":
        delay = rng.choice((request.delay, request.delay, other.delay))
        requests[place] = request._replace(delay=delay.scaled(rng.choice((parent.factor(), ONE))))
    return parent.child(requests)
