"""The limit that an instance's ratio approaches, when no instance attains it.

A worst case often needs a request to come just before some moment, and at that very moment the
algorithm would decide otherwise. The best point of the instance's linear region is then a vertex
that lies just outside the region. The instance's family is the line from it towards that vertex.

A linear program in floats only suggests the vertex. Exact runs decide: both costs must be linear in
the distance that is left, over many orders of magnitude. The limit is their ratio at distance 0.
"""

from fractions import Fraction
from itertools import pairwise

from adversaries.search.objective import OPT_SECONDS, Objective
from adversaries.search.polish import SCALED_COST
from adversaries.search.state import SearchState
from adversaries.search.tracing import MAX_VARIABLES, Tracer
from arena.base.errors import Unsupported
from arena.base.numbers import ONE, ZERO, Number, ratio
from arena.engine.evaluation import evaluate, opt
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance

# The members of the family that are run, by the share of the way to the vertex that is left.
_DISTANCES = [Number(1, 10**power) for power in (2, 4, 6, 9)]
# The solver's errors are removed by rounding to fractions with at most this denominator.
_MAX_DENOMINATOR = 10**6
# Tracing a run of more steps, over all branches of the coin, would take too long.
_MAX_STEPS = 300


def limit_of(search: SearchState, instance: Instance) -> Number | None:
    """The exact ratio that the instance's family approaches from below.

    None if the instance or the vertex attains that ratio, or if no finite limit is confirmed.
    Nothing is charged to the search's budget.
    """
    objective = search.objective
    if objective.limit or not (objective.rival or objective.needs_opt):
        return None  # The score is no ratio of two costs.
    if search.scope.ranges:
        return None  # The family would leave the ranges.
    try:
        vertex = _vertex(search, instance)
        return _confirmed_limit(search, instance, vertex) if vertex else None
    except (FaultFound, Unsupported):
        return None


def _vertex(search: SearchState, instance: Instance) -> list[Number] | None:
    """The numbers at the best vertex of the instance's region, at the instance's own scale."""
    tracer = Tracer(search)
    values = tracer.numbers(instance)
    if not any(values) or len(values) > MAX_VARIABLES:
        return None
    steps = search.objective.steps
    trial = search.objective.measure(instance)
    if not trial or not trial.cost or search.objective.steps - steps > _MAX_STEPS:
        return None
    region = tracer.region(instance, trial.offline)
    vertex = region.maximize_ratio(SCALED_COST, 0) if region else None
    if not region or not vertex or not any(vertex):
        return None
    if not region.scale_free:
        return [_rounded(value) for value in vertex]
    largest, scale = max(map(abs, vertex)), max(map(abs, values))
    return [_rounded(value / largest) * scale for value in vertex]


def _rounded(value: Number) -> Number:
    fraction = Fraction(int(value.numerator), int(value.denominator))
    return Number(*fraction.limit_denominator(_MAX_DENOMINATOR).as_integer_ratio())


def _confirmed_limit(
    search: SearchState, instance: Instance, vertex: list[Number]
) -> Number | None:
    tracer = Tracer(search)
    values = tracer.numbers(instance)

    def costs_at(distance: Number) -> tuple[Number, Number] | None:
        moved = [end + (value - end) * distance for value, end in zip(values, vertex, strict=True)]
        member = tracer.with_numbers(instance, moved)
        if member is None or not search.scope.allows(member.setting):
            return None
        return _exact_costs(search.objective, member)

    runs = []
    for distance in _DISTANCES:
        if (costs := costs_at(distance)) is None:
            return None
        runs.append((distance, *costs))
    # Extend the line through each two neighbouring runs to distance 0. All must end at one point.
    ends = set()
    for (far, far_cost, far_base), (near, cost, base) in pairwise(runs):
        further = near / (far - near)
        ends.add((cost + (cost - far_cost) * further, base + (base - far_base) * further))
    cost, base = ends.pop()
    if ends or base <= 0:
        return None
    limit, own, closest = cost / base, costs_at(ONE), runs[-1][1:]
    if own is None or not ratio(*own) <= ratio(*closest) < limit:
        return None
    at_vertex = costs_at(ZERO)
    return None if at_vertex and ratio(*at_vertex) == limit else limit


def _exact_costs(objective: Objective, instance: Instance) -> tuple[Number, Number] | None:
    """The algorithm's cost, and that of the rival or of OPT. None unless both are exact."""
    costs = []
    for factory in filter(None, (objective.factory, objective.rival)):
        try:
            result = evaluate(instance, factory, seed=objective.seed, with_opt=False)
        except Unsupported:
            return None
        costs.append(result.alg if result.exact else None)
    if not objective.rival:
        costs.append(opt(instance, seconds=OPT_SECONDS).cost)
    cost, base = costs
    return None if cost is None or base is None else (cost, base)
