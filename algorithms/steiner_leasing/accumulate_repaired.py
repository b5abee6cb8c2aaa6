"""A repair of accumulate-and-lease-greedily. It is not in Schmidt 2021."""

from algorithms.steiner_leasing.periods import ActiveLeases, in_period, usable_kinds
from arena.problems import steiner_leasing
from arena.problems.steiner_leasing.permits import cheapest_permits


class AccumulateRepaired(steiner_leasing.Algorithm):
    """Take the longest lease whose cost the nearby requests would have spent on shorter leases.

    For each kind of lease, let d be the request's distance to the tree of leases at least that
    long. The kind is taken if covering the times of the requests within d / 4 in its current period
    with shorter leases costs at least as much. Unlike in `accumulate`, every request counts,
    whatever its class, and a request that is already connected is tested too.

    With L kinds of lease it pays at most 63 L times the optimum on any hierarchically separated
    tree that dominates the metric, and so O(L log k) OPT for k terminals. A request takes
    O(L k + L^2 p log p) time, with p requests in the longest period.

    References:
        This project's repair of Algorithm 1 in chapter 4 of Schmidt 2021. The step from trees to
        the metric is Lemma 4.1 there.

    Examples:
        At the second request, short leases would cost as much as the long one, so it takes that.

        >>> import arena
        >>> leases = [{"duration": 1, "cost": 1}, {"duration": 8, "cost": 2}]
        >>> line = {"kind": "line", "points": [0, 1]}
        >>> setting = {"metric": line, "root": 0, "leases": leases, "model": "interval"}
        >>> requests = [{"t": t, "at": 1} for t in range(6)]
        >>> data = {"problem": "steiner-leasing", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "accumulate-repaired")
        >>> print(result.alg, result.opt)
        3 2
    """

    def start(self, view: steiner_leasing.View) -> None:
        self.active = ActiveLeases(usable_kinds(view.setting), view.setting.root)
        self.recent: list[steiner_leasing.Request] = []

    def on_event(self, view: steiner_leasing.View) -> None:
        active, kinds, at = self.active, self.active.kinds, view.request.at
        active.expire(view.now)
        self.recent = [*in_period(self.recent, kinds[-1], view.now), view.request]
        for level in reversed(range(len(kinds))):
            distance, node = active.nearest(view, level)
            if not distance:
                return
            recent = in_period(self.recent, kinds[level], view.now)
            times = [q.t for q in recent if 4 * view.dist(at, q.at) <= distance]
            shorter = [steiner_leasing.Lease(kind.duration, kind.cost) for kind in kinds[:level]]
            if not shorter or cheapest_permits(times, shorter, "interval")[0] >= kinds[level].cost:
                active.lease(view, at, node, level)
                view.trace("lease", to=node, level=level)
                return
