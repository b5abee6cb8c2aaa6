"""The baseline for facility location that serves every request on arrival."""

from arena.base.numbers import ZERO
from arena.problems import facility


class Immediate(facility.Algorithm):
    """Serve each request on arrival, in the way that is cheapest for that request alone.

    It pays at most OPT for each request, so its ratio is at most the number of requests. A request
    takes time linear in the number of sites. It is a baseline, and comes from no paper.

    Examples:
        It opens a facility for each request, while the optimum waits and opens one.

        >>> import arena
        >>> setting = {"metric": {"kind": "tree", "root": 0, "edges": [[0, 1, 1]]}, "opening": 4}
        >>> requests = [{"t": 0, "at": 1, "deadline": 2}, {"t": 1, "at": 1, "deadline": 5}]
        >>> data = {"problem": "facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "immediate")
        >>> print(result.alg, result.opt)
        8 4
    """

    def on_event(self, view: facility.View) -> None:
        for request in view.arrived:
            # An offer is a cost, whether a facility must be opened for it, and the site.
            offers = [
                (price + view.dist(request.at, site), True, site)
                for site, price in view.setting.sites([request.at]).items()
            ]
            # Only the two-sided problem charges for the time since a facility opened.
            rate = getattr(view.setting, "facility_waiting", ZERO)
            offers += [
                (rate * (view.now - since) + view.dist(request.at, site), False, site)
                for site, since in view.facilities.items()
            ]
            _, must_open, site = min(offers)
            if must_open:
                view.open(site)
            view.connect(request, site)
