"""Set cover by the rounding of Schmidt 2021, section 2.3.3, which adapts that of Alon et al."""

from typing import Any

from algorithms.nonmetric_facility.graph import rounded
from algorithms.nonmetric_facility.integral import MAX_STEPS, STEPS, Run
from arena.base.fields import Field
from arena.base.numbers import ZERO
from arena.problems import set_cover


class Potential(set_cover.Algorithm):
    """Raise a fractional cover, and buy sets so that a potential function never increases.

    This is the algorithm `int` for non-metric facility location, with sets as facilities, elements
    as clients, and edges of cost 0. It pays O(log sets * log elements) OPT, plus O(1) times the
    cost of the most expensive set.

    Args:
        steps: The most update operations allowed for one element, from 1 to 10^12. Their number
            grows with the costs, and an element that needs more raises `Unsupported`.

    References:
        Schmidt 2021, section 2.3.3, which adapts the rounding of Alon et al.

    Examples:
        It buys one small set, and then the large set that covers everything.

        >>> import arena
        >>> sets = [{"cost": 2, "elements": [element]} for element in range(3)]
        >>> setting = {"elements": 3, "sets": [*sets, {"cost": 3, "elements": [0, 1, 2]}]}
        >>> requests = [{"element": element} for element in range(3)]
        >>> data = {"problem": "set-cover", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "potential")
        >>> print(result.alg, result.opt)
        5 3
    """

    def __init__(self, steps: Any = STEPS) -> None:
        self.steps = Field(steps, "steps").whole(1, MAX_STEPS)

    def start(self, view: set_cover.View) -> None:
        sets = view.setting.sets
        edges = [(e, number, ZERO) for number, one in enumerate(sets) for e in one.elements]
        graph = rounded([one.cost for one in sets], view.setting.elements, edges)
        self.run = Run(graph, self.steps)

    def on_event(self, view: set_cover.View) -> None:
        # The fractional solution must cover the element even if a bought set already does.
        if view.request.element not in self.run.active:
            self.run.act(view, view.request.element, view.buy)
