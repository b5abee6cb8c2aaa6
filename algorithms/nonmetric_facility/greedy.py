"""The baseline for non-metric facility location."""

from arena.base.numbers import ZERO, Number
from arena.problems import nonmetric_facility


class Greedy(nonmetric_facility.Algorithm):
    """Serve each client by the facility that adds least to the total cost.

    Its ratio can be as large as the number of clients. A request takes O(|F| log |F|) time, with
    |F| facilities. It is a baseline, and comes from no paper.

    Examples:
        Each client has a facility of its own at cost 2, and they can share one at cost 3.

        >>> import arena
        >>> edges = [[0, 0, 0], [1, 1, 0], [0, 2, 0], [1, 2, 0]]  # Client, facility, cost.
        >>> setting = {"opening": [2, 2, 3], "clients": 2, "edges": edges}
        >>> requests = [{"client": 0}, {"client": 1}]
        >>> data = {"problem": "nonmetric-facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "greedy")
        >>> print(result.alg, result.opt)
        4 3
    """

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if view.is_served(client):
            return
        reach, opened = view.setting.reach[client], view.opened

        def price(facility: int) -> Number:
            opening = ZERO if facility in opened else view.setting.opening[facility]
            return reach[facility] + opening

        facility = min(sorted(reach), key=price)
        view.open(facility)
        view.connect(client, facility)
