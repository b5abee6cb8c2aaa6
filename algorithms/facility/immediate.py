"""The baseline that never waits."""

from arena.base.numbers import ZERO
from arena.problems import facility


class Immediate(facility.Algorithm):
    """Serve each request on arrival, in the way that is cheapest for it alone.

    It pays at most OPT for each request. O(sites) a request.
    """

    def on_event(self, view: facility.View) -> None:
        for request in view.arrived:
            offers = [
                (price + view.dist(request.at, site), True, site)
                for site, price in view.setting.sites([request.at]).items()
            ]
            rate = getattr(view.setting, "facility_waiting", ZERO)
            offers += [
                (rate * (view.now - since) + view.dist(request.at, site), False, site)
                for site, since in view.facilities.items()
            ]
            _, must_open, site = min(offers)
            if must_open:
                view.open(site)
            view.connect(request, site)
