"""The offline optimum of non-metric facility location.

The solver in `arena.toolkit.covering.choice` chooses the facilities. Each client then takes its
cheapest edge to a chosen one.
"""

from collections.abc import Mapping, Sequence

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.toolkit.covering.choice import SECONDS, Chosen, CoveringInstance, choose, in_units
from arena.toolkit.linear_program import Program


class Location(CoveringInstance):
    """The choice of facilities as a covering instance.

    Each client is given as a mapping from its facilities to the costs of the edges. `rows` holds
    the same as sorted (cost, facility) pairs, in integer units.
    """

    def __init__(self, opening: Sequence[Number], clients: Sequence[Mapping[int, Number]]) -> None:
        whole, self.unit = in_units([*opening, *(c for row in clients for c in row.values())])
        self.prices, costs = whole[: len(opening)], iter(whole[len(opening) :])
        # Clients with few edges go first, which gives the better bound.
        self.rows = sorted((sorted((next(costs), f) for f in row) for row in clients), key=len)
        self.variables = len(whole) - len(opening)
        self.steps = len(whole)

    def relax(self, slack: list[int | None]) -> tuple[int, Chosen] | None:
        """Run one pass of dual ascent.

        Each client in turn bids the least sum of an edge's cost and its facility's remaining slack,
        and that facility is chosen. The part of the bid that exceeds the cost of an edge is paid
        towards that edge's facility.
        """
        total, chosen = 0, set[int]()
        for row in self.rows:
            # Ties go to a facility that is already chosen.
            options = [
                (cost + left, f not in chosen, left, f)
                for cost, f in row
                if (left := slack[f]) is not None
            ]
            if not options:
                return None
            bid, _, _, facility = min(options)
            total += bid
            chosen.add(facility)
            for cost, f in row:
                if cost >= bid:
                    break
                if left := slack[f]:
                    slack[f] = left - (bid - cost)
        return total, frozenset(chosen)

    def cost(self, chosen: Chosen) -> int:
        edges = sum(next(cost for cost, f in row if f in chosen) for row in self.rows)
        return edges + sum(self.prices[f] for f in chosen)

    def constrain(self, program: Program, scale: Number, most: int) -> None:
        """Assign each client fractionally to open facilities."""
        for row in self.rows:
            if row[-1][0] == 0:
                # All its edges are free, so it only needs one of its facilities to be open.
                program.row([(f, 1) for _, f in row], low=1)
                continue
            limit = min(most, *(cost + self.prices[f] for cost, f in row))
            shares = {f: program.variable(cost / scale, 0, 1) for cost, f in row if cost <= limit}
            program.row([(share, 1) for share in shares.values()], 1, 1)
            for f, share in shares.items():
                program.row([(share, 1), (f, -1)], high=0)


def solve(setting: Setting, requests: Sequence[Request], seconds: float = SECONDS) -> Plan:
    """Return the best solution found within `seconds`, and a lower bound unless it is optimal."""
    first: dict[int, int] = {}
    for after, request in enumerate(requests, 1):
        first.setdefault(request.client, after)
    chosen, lower = choose(Location(setting.opening, [setting.reach[c] for c in first]), seconds)
    acts, opened = [], set()
    for client, after in first.items():
        _, facility = min((cost, f) for f, cost in setting.reach[client].items() if f in chosen)
        if facility not in opened:
            opened.add(facility)
            acts.append(Act(after, None, ("open", facility)))
        acts.append(Act(after, None, ("connect", client, facility)))
    return Plan(acts, lower)
