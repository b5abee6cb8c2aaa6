"""The offline optimum: choose the facilities, and each client takes its cheapest edge to one."""

from collections.abc import Mapping, Sequence

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.toolkit.covering.choice import SECONDS, Chosen, CoveringInstance, choose, in_units
from arena.toolkit.linear_program import Program


class Location(CoveringInstance):
    """Serve clients, each given by the costs of its edges."""

    def __init__(self, opening: Sequence[Number], clients: Sequence[Mapping[int, Number]]) -> None:
        whole, self.unit = in_units([*opening, *(c for row in clients for c in row.values())])
        self.prices, costs = whole[: len(opening)], iter(whole[len(opening) :])
        # Clients with few edges go first, which gives the better bound.
        self.rows = sorted((sorted((next(costs), f) for f in row) for row in clients), key=len)
        self.variables = len(whole) - len(opening)
        self.steps = len(whole)

    def relax(self, slack: list[int | None]) -> tuple[int, Chosen] | None:
        """Each client in turn bids up to its cheapest way, which pays towards the facilities."""
        total, chosen = 0, set[int]()
        for row in self.rows:
            ways = [
                (cost + left, f not in chosen, left, f)
                for cost, f in row
                if (left := slack[f]) is not None
            ]
            if not ways:
                return None
            bid, _, _, facility = min(ways)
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
        for row in self.rows:
            if not row[-1][0]:
                program.row([(f, 1) for _, f in row], low=1)
                continue
            limit = min(most, *(cost + self.prices[f] for cost, f in row))
            shares = {f: program.variable(cost / scale, 0, 1) for cost, f in row if cost <= limit}
            program.row([(share, 1) for share in shares.values()], 1, 1)
            for f, share in shares.items():
                program.row([(share, 1), (f, -1)], high=0)


def solve(setting: Setting, requests: Sequence[Request], seconds: float = SECONDS) -> Plan:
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
