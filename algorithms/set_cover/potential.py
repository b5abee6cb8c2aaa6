"""Set cover by the rounding of Schmidt 2021, section 2.3.3, which adapts that of Alon et al."""

from typing import Any

from algorithms.nonmetric_facility.graph import rounded
from algorithms.nonmetric_facility.integral import MOST_STEPS, STEPS, Run
from arena.base.fields import Field
from arena.base.numbers import ZERO
from arena.problems import set_cover


class Potential(set_cover.Algorithm):
    """INT, with sets as facilities, elements as clients, and free edges.

    It pays O(log sets * log elements) OPT, plus O(1) times the most_expensive set. It refuses an element
    that needs more than `steps` update operations.
    """

    def __init__(self, steps: Any = STEPS) -> None:
        self.steps = Field(steps, "steps").whole(1, MOST_STEPS)

    def start(self, view: set_cover.View) -> None:
        sets = view.setting.sets
        edges = [(e, number, ZERO) for number, one in enumerate(sets) for e in one.elements]
        graph = rounded([one.cost for one in sets], view.setting.elements, edges)
        self.run = Run(graph, self.steps)

    def on_event(self, view: set_cover.View) -> None:
        # FRAC must hear of an element even if a bought set covers it.
        if view.request.element not in self.run.active:
            self.run.act(view, view.request.element, view.buy)
