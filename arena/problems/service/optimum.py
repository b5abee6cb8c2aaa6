"""The offline optimum: exact where the DP is feasible, otherwise a solution and a lower bound.

This module chooses the method. The methods are in these modules:

- `windows` reduces the input to a window of arrival instants for each request.
- `dp` is the exact dynamic program, and `dp_step` is its compiled inner loop.
- `routes` finds a good solution by simulated annealing.
- `relaxation` finds a lower bound by Lagrangian relaxation.
- `tables` builds the integer cost tables that `routes` and `relaxation` work on.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from arena.base.numbers import ZERO, Number
from arena.base.time_limits import solver_clock
from arena.model.solutions import Act, Plan, Replay
from arena.problems.service.dp import by_states
from arena.problems.service.model import Request, Setting
from arena.problems.service.relaxation import block_lower_bound
from arena.problems.service.routes import by_routes, serve_on_arrival
from arena.problems.service.rules import ServiceReferee
from arena.problems.service.windows import Window, WindowInstance, furthest, window_instance

SECONDS = 30
# The DP's budget is counted in steps, not in seconds, so that every machine gets the same answer.
STEPS = 20_000_000
STEPS_A_REQUEST = 4000
# The bounds handle up to WHOLE requests at once. Longer inputs are cut into blocks of at least
# BLOCK consecutive requests.
WHOLE = 250
BLOCK = 80
# With at most this many requests, a DP that gave up is retried with a better bound for pruning.
_RETRY = 24
# Roughly the number of elementary steps that each of the two bounds may take.
_ROUTE_EFFORT = 6_000_000
_LOWER_BOUND_EFFORT = 30_000_000


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return an optimal solution, or a good one with a lower bound if the DP gives up.

    More `seconds` than the default also give the DP proportionally more steps.
    """
    if not requests:
        return Plan([])
    began, instance = solver_clock(), window_instance(setting, requests)
    stop = began + seconds
    budget = (STEPS + STEPS_A_REQUEST * len(requests)) * min(max(1, seconds / SECONDS), 1e6)
    if (acts := by_states(instance, budget, stop)) is not None:
        return Plan(acts)
    # The bounds get up to a second even if the DP has used up the time.
    acts, lower = bounds(instance, max(stop, solver_clock() + min(seconds, 1)))
    if len(instance.windows) <= _RETRY:
        upper = Replay(ServiceReferee(setting), requests).finish(acts)
        if lower < upper and (best := by_states(instance, budget, stop, upper)) is not None:
            return Plan(best)
    return Plan(acts, lower)


def bounds(instance: WindowInstance, stop: float) -> tuple[list[Act], Number]:
    """Return a feasible solution and a lower bound on OPT.

    Blocks that are reached after the time `stop` are served naively, and add nothing to the bound.
    """
    blocks, servers = list(_blocks(instance)), list(instance.servers)
    acts: list[Act] = []
    lower, counted_until = ZERO, -1
    # Longer inputs get more effort in all, and less for each block.
    share = int(len(blocks) ** 0.8)
    for block in blocks:
        if solver_clock() > stop:
            acts += serve_on_arrival(instance, block, servers)
            continue
        acts += by_routes(instance, block, servers, _ROUTE_EFFORT // share)
        # Lower bounds of blocks may be added only if no instant, and so no move, counts twice.
        if block[0].first > counted_until:
            lower += block_lower_bound(
                instance, block, _LOWER_BOUND_EFFORT // share, from_start=counted_until < 0
            )
            counted_until = block[-1].first
    if len(blocks) > 1 and solver_clock() <= stop:
        # A request that can wait beyond its block adds little to that block's bound. A sample that
        # spans the whole input accounts for such requests.
        sample = instance.windows[:: -(1 + len(instance.windows) // WHOLE)][::-1]
        lower = max(
            lower, block_lower_bound(instance, sample, _LOWER_BOUND_EFFORT, from_start=True)
        )
    return acts, max(lower, furthest(instance))


def _blocks(instance: WindowInstance) -> Iterator[list[Window]]:
    """Yield blocks of consecutive requests, cut between two instants where that is possible."""
    windows: list[Window] = []
    for _, simultaneous in groupby(instance.windows, lambda window: window.first):
        windows += _ordered_by_location(instance, list(simultaneous))
    start = 0
    while len(windows) - start > WHOLE:
        ends = range(start + BLOCK, start + WHOLE)
        end = next((e for e in ends if windows[e - 1].first < windows[e].first), start + WHOLE)
        yield windows[start:end]
        start = end
    yield windows[start:]


def _ordered_by_location(instance: WindowInstance, simultaneous: list[Window]) -> list[Window]:
    """Order the requests of one instant so that nearby requests fall into the same block.

    If there are too many for one block, they are halved recursively, by which of two distant points
    they are closer to.
    """
    if len(simultaneous) <= WHOLE:
        return simultaneous
    dist = instance.dist
    end = max((window.at for window in simultaneous), key=lambda at: dist(simultaneous[0].at, at))
    begin = max((window.at for window in simultaneous), key=lambda at: dist(end, at))
    ordered = sorted(simultaneous, key=lambda window: dist(begin, window.at) - dist(end, window.at))
    half = len(simultaneous) // 2
    return _ordered_by_location(instance, ordered[:half]) + _ordered_by_location(
        instance, ordered[half:]
    )
