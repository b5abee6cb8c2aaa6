"""Claims about the reduction from paging with delay to paging (Azar et al. 2017, Lemma 23).

The metric is uniform. The reduction splits each page's requests into intervals, and requests the
page from a classical paging algorithm at the end of each interval.
"""

from collections import defaultdict

from arena.base.numbers import ZERO, Number
from arena.engine.evaluation import opt
from arena.model.instance import Instance
from arena.problems import k_server
from properties.claims.claim import AtMost, Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.waiting import events, run_of


def _uniform(evidence: Evidence) -> bool:
    return bool(evidence.setting.metric.kind == "uniform")


def _over_lru(evidence: Evidence) -> bool:
    """Whether the paging algorithm is LRU, on a uniform metric with distinct start points."""
    apart = len(set(evidence.setting.servers)) == evidence.setting.k
    return _uniform(evidence) and apart and evidence.factory.params.get("paging", "lru") == "lru"


def intervals(evidence: Evidence) -> Facts:
    """An interval ends when its requests' total delay reaches 1, or earlier at a deadline."""
    since: dict[int, Number] = defaultdict(lambda: Number(-1))
    for _, fact in events(evidence, "page"):
        page, time = fact["page"], fact["time"]
        held = [q for q in evidence.requests if q.at == page and since[page] < q.t <= time]
        delay = sum((q.delay.cost(time - q.t) for q in held if q.deadline is None), ZERO)
        since[page] = time
        what = f"the delay in page {page}'s interval up to time {time}"
        if any(q.deadline == time for q in held):
            yield AtMost(what, delay, 1)
        else:
            yield Equal(what, delay, 1)


def twice_the_swaps(evidence: Evidence) -> Facts:
    """The total cost, including delay, is at most twice the cost of the page swaps."""
    swaps = sum((step.price for step in run_of(evidence)), ZERO)
    yield AtMost("the cost of the run", evidence.result.game.cost, 2 * swaps)


def paging_optimum(evidence: Evidence) -> Facts:
    """The optimum of the classical paging input is at most 3 OPT."""
    pages = tuple(k_server.Request(fact["page"]) for _, fact in events(evidence, "page"))
    setting = k_server.Setting(evidence.setting.metric, evidence.setting.servers)
    if optimum := evidence.result.optimum:
        paging = opt(Instance(k_server.PROBLEM, setting, pages)).lower
        yield AtMost("the optimum of the paging input", paging, 3 * optimum.upper)


_LEMMA, _ALGORITHMS = "Azar et al. 2017, Lemma 23", ("paging-reduction",)

CLAIMS = [
    Claim(
        "intervals",
        "a page is asked for when its requests have gathered a unit of delay, or one is due",
        _LEMMA,
        "published",
        _ALGORITHMS,
        intervals,
        applies=_uniform,
    ),
    Claim(
        "twice-the-swaps",
        "ALG <= 2 * swaps",
        _LEMMA,
        "published",
        _ALGORITHMS,
        twice_the_swaps,
        applies=_uniform,
    ),
    Claim(
        "paging-optimum",
        "OPT of the paging input <= 3 OPT",
        _LEMMA,
        "published",
        _ALGORITHMS,
        paging_optimum,
        applies=_uniform,
    ),
    cost_bound(
        "reduction-cost",
        "6*k*OPT",
        _LEMMA,
        "derived",
        _ALGORITHMS,
        applies=_over_lru,
        where="over lru, on a uniform metric with distinct start points",
    ),
]
