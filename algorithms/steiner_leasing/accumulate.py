"""Accumulate-and-lease-greedily, exactly as printed (Schmidt 2021, Algorithm 1 of chapter 4)."""

from collections import defaultdict

from algorithms.steiner_leasing.periods import ActiveLeases, in_period, usable_kinds
from arena.base.numbers import Number, ceil_log
from arena.problems import steiner_leasing


class Accumulate(steiner_leasing.Algorithm):
    """Take the longest lease that enough nearby requests of the same class have paid for.

    For each kind of lease, the request's class is j = ceil(log d), where d is its distance to the
    tree of leases at least that long. The kind is paid for if the earlier requests of class j in
    its current period and within distance 2^(j - 2) would together cost as much at the price of the
    shortest lease.

    Theorem 4.1 states that it is O(L log k)-competitive for L kinds of lease and k terminals, but
    its ratio can grow linearly in k; see `accumulate-repaired`. A request takes O(L (k + p)) time,
    with p requests of one class in the longest period.

    References:
        Schmidt 2021, Algorithm 1 of chapter 4, and Theorem 4.1.

    Examples:
        After two short leases it takes the long one.

        >>> import arena
        >>> leases = [{"duration": 1, "cost": 1}, {"duration": 8, "cost": 2}]
        >>> line = {"kind": "line", "points": [0, 1]}
        >>> setting = {"metric": line, "root": 0, "leases": leases, "model": "interval"}
        >>> requests = [{"t": t, "at": 1} for t in range(6)]
        >>> data = {"problem": "steiner-leasing", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "accumulate")
        >>> print(result.alg, result.opt)
        4 2
    """

    def start(self, view: steiner_leasing.View) -> None:
        self.active = ActiveLeases(usable_kinds(view.setting), view.setting.root)
        self.of_class: dict[int, list[steiner_leasing.Request]] = defaultdict(list)

    def on_event(self, view: steiner_leasing.View) -> None:
        active, kinds, at = self.active, self.active.kinds, view.request.at
        active.expire(view.now)
        distance, _ = active.nearest(view, 0)
        if not distance:  # The request is already connected.
            return
        for level in reversed(range(len(kinds))):
            distance, node = active.nearest(view, level)
            its_class = ceil_log(distance)
            recent = in_period(self.of_class[its_class], kinds[level], view.now)
            neighbours = [q for q in recent if view.dist(at, q.at) <= Number(2) ** (its_class - 2)]
            if len(neighbours) * kinds[0].cost >= kinds[level].cost or level == 0:
                active.lease(view, at, node, level)
                self.of_class[its_class].append(view.request)
                view.trace("lease", to=node, level=level)
                return
