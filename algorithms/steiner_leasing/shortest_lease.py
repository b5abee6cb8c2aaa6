"""The baseline for Steiner tree leasing that always takes the shortest lease."""

from arena.problems import steiner_leasing


class ShortestLease(steiner_leasing.Algorithm):
    """Join each request to the nearest connected point, with the shortest lease.

    It is a baseline that never plans ahead. With a single lease that never ends, it is the greedy
    Steiner tree algorithm of Imase and Waxman. A request takes O(n) time.

    Examples:
        It takes six short leases, where one long lease would do.

        >>> import arena
        >>> leases = [{"duration": 1, "cost": 1}, {"duration": 8, "cost": 2}]
        >>> line = {"kind": "line", "points": [0, 1]}
        >>> setting = {"metric": line, "root": 0, "leases": leases, "model": "interval"}
        >>> requests = [{"t": t, "at": 1} for t in range(6)]
        >>> data = {"problem": "steiner-leasing", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "shortest-lease")
        >>> print(result.alg, result.opt)
        6 2
    """

    def on_event(self, view: steiner_leasing.View) -> None:
        leases, at, leased = view.setting.leases, view.request.at, view.leased
        distance, nearest = min((view.dist(at, point), point) for point in view.connected)
        if not distance:
            return
        for edge in view.setting.route(at, nearest):
            if edge not in leased:
                view.lease(*edge, leases.index(min(leases)))
