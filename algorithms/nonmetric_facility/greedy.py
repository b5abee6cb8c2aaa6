"""The baseline for non-metric facility location."""

from arena.base.numbers import ZERO, Number
from arena.problems import nonmetric_facility


class Greedy(nonmetric_facility.Algorithm):
    """Serve each client in the way that adds least to the cost. Its ratio is the number of them.

    O(|F| log |F|) a request.
    """

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if view.is_served(client):
            return
        reach, opened = view.setting.reach[client], view.opened

        def price(facility: int) -> Number:
            return reach[facility] + (
                ZERO if facility in opened else view.setting.opening[facility]
            )

        facility = min(sorted(reach), key=price)
        view.open(facility)
        view.connect(client, facility)
