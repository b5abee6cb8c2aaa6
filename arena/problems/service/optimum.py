"""The offline optimum: exact where a DP reaches, and otherwise a good solution and a bound."""

import time
from collections.abc import Iterator, Sequence
from itertools import groupby

from arena.base.numbers import ZERO, Number
from arena.model.solutions import Act, Plan, Replay
from arena.problems.service.dp import by_states
from arena.problems.service.model import Request, Setting
from arena.problems.service.relaxation import lower_bound_of
from arena.problems.service.routes import at_once, by_routes
from arena.problems.service.rules import ServiceReferee
from arena.problems.service.windows import Window, WindowInstance, furthest, task_of

SECONDS = 30
# The reach of the DP in steps. It is counted, not timed, so every machine gets the same answer.
STEPS = 20_000_000
STEPS_A_REQUEST = 4000
# The bounds take this many requests in one piece, and more in blocks.
WHOLE = 250
BLOCK = 80
# Up to this many, the DP has another try with a good solution's cost to prune by.
_RETRY = 24
_ROUTE_EFFORT = 6_000_000
_LOWER_BOUND_EFFORT = 30_000_000


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """More `seconds` than the default also give the DP more steps, in proportion."""
    if not requests:
        return Plan([])
    began, task = time.monotonic(), task_of(setting, requests)
    stop = began + seconds
    budget = (STEPS + STEPS_A_REQUEST * len(requests)) * min(max(1, seconds / SECONDS), 1e6)
    if (acts := by_states(task, budget, stop)) is not None:
        return Plan(acts)
    # The bounds get a moment even if the DP has used up the time.
    acts, lower = bounds(task, max(stop, time.monotonic() + min(seconds, 1)))
    if len(task.windows) <= _RETRY:
        upper = Replay(ServiceReferee(setting), requests).finish(acts)
        if lower < upper and (best := by_states(task, budget, stop, upper)) is not None:
            return Plan(best)
    return Plan(acts, lower)


def bounds(task: WindowInstance, stop: float) -> tuple[list[Act], Number]:
    """A solution and a lower bound. From the time `stop` on, both are finished crudely."""
    blocks, servers = list(_blocks(task)), list(task.servers)
    acts: list[Act] = []
    lower, counted_until = ZERO, -1
    # Longer inputs get more effort in all, and less for each block.
    share = int(len(blocks) ** 0.8)
    for block in blocks:
        if time.monotonic() > stop:
            acts += at_once(task, block, servers)
            continue
        acts += by_routes(task, block, servers, _ROUTE_EFFORT // share)
        # The floors of blocks add up only if no instant, and so no move, counts twice.
        if block[0].first > counted_until:
            lower += lower_bound_of(
                task, block, _LOWER_BOUND_EFFORT // share, opening=counted_until < 0
            )
            counted_until = block[-1].first
    if len(blocks) > 1 and time.monotonic() <= stop:
        # Patient requests outwait their blocks, but not a sample that spans the input.
        sample = task.windows[:: -(1 + len(task.windows) // WHOLE)][::-1]
        lower = max(lower, lower_bound_of(task, sample, _LOWER_BOUND_EFFORT, opening=True))
    return acts, max(lower, furthest(task))


def _blocks(task: WindowInstance) -> Iterator[list[Window]]:
    """Runs of requests, cut between instants where they can be."""
    instants = groupby(task.windows, lambda window: window.first)
    windows = [window for _, crowd in instants for window in _by_place(task, list(crowd))]
    start = 0
    while len(windows) - start > WHOLE:
        ends = range(start + BLOCK, start + WHOLE)
        end = next((e for e in ends if windows[e - 1].first < windows[e].first), start + WHOLE)
        yield windows[start:end]
        start = end
    yield windows[start:]


def _by_place(task: WindowInstance, crowd: list[Window]) -> list[Window]:
    """A crowd too large for a block, halved between two far points so that neighbours share one."""
    if len(crowd) <= WHOLE:
        return crowd
    dist = task.dist
    end = max((window.at for window in crowd), key=lambda at: dist(crowd[0].at, at))
    begin = max((window.at for window in crowd), key=lambda at: dist(end, at))
    ordered = sorted(crowd, key=lambda window: dist(begin, window.at) - dist(end, window.at))
    half = len(crowd) // 2
    return _by_place(task, ordered[:half]) + _by_place(task, ordered[half:])
