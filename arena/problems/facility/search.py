"""How the search varies a facility location input."""

from collections.abc import Sequence
from dataclasses import replace

from arena.base.numbers import ZERO
from arena.model.instance import Instance
from arena.model.metrics import Metric
from arena.model.problem import Search
from arena.problems.facility.model import Request, Setting
from arena.problems.facility.optimum import quick_solve
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.enlarging import TimedEnlargements
from arena.toolkit.mutations.parent import Mutation, Parent
from arena.toolkit.mutations.timing import TimedMutations, change_waiting


def _tidy(parent: Parent, metric: Metric, requests: Sequence[Request]) -> Instance | None:
    """Build the mutated instance, usually without the parent's unused points.

    A point is unused if it has no request, and neither the algorithm nor OPT opened a facility
    there.
    """
    setting = parent.setting if metric is parent.setting.metric else parent.setting.on(metric)
    if parent.may_change("n") and metric.kind != "graph" and parent.rng.random() < 0.7:
        used = [act.action[-1] for act in (*parent.acts, *parent.offline)]
        setting, requests = setting.only(
            [*used, *range(parent.setting.metric.n, metric.n)], requests
        )
    has_one_price = not isinstance(setting.opening, tuple)
    if has_one_price and parent.may_change("opening") and parent.rng.integer(0, 1):
        # Polishing can then tune the price of each point separately.
        setting = replace(setting, opening=(setting.opening,) * setting.metric.n)
    return parent.child(requests, setting)


def _reprice(parent: Parent) -> Instance | None:
    """Change the opening cost of one point, which may be new, or forbid opening there."""
    if not parent.may_change("opening") or parent.setting.metric.n > spaces.MAX_POINTS:
        return None
    rng, near = parent.rng, parent.rng.choice(parent.requests).at
    metric, point = spaces.choose_point(parent, parent.setting.metric, near)
    prices = [parent.setting.on(metric).price(p) for p in range(metric.n)]
    usual = rng.choice(parent.setting.prices())
    prices[point] = rng.choice((None, ZERO, parent.amount(), usual * parent.factor(), usual / 2))
    return parent.child(
        parent.requests, replace(parent.setting, metric=metric, opening=tuple(prices))
    )


def _with_copies(setting: Setting, metric: Metric, originals: Sequence[int]) -> Setting:
    """Return the setting on a larger metric, whose new points cost the same as their originals."""
    if not isinstance(setting.opening, tuple):
        return setting.on(metric)
    opening = (*setting.opening, *map(setting.price, originals))
    return replace(setting, metric=metric, opening=opening)


# A mutation that is listed several times is chosen that much more often.
MUTATIONS: list[Mutation] = [
    *TimedMutations(lambda parent, action: action[-1:], tidy=_tidy).all(),
    *[_reprice] * 3,
]
ENLARGEMENTS = TimedEnlargements(with_copies=_with_copies).all()
SEARCH = Search(
    [*MUTATIONS, change_waiting, change_waiting], enlargements=ENLARGEMENTS, quick_solve=quick_solve
)
