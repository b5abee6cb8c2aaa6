"""Claims about paging algorithms: their competitive ratios and their eviction rules.

The checks recompute each rule from the requests, independently of the algorithms.
"""

from collections import Counter
from collections.abc import Callable, Iterator

from arena.base.numbers import ZERO
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.k_server.steps import evictions, steps


def _distinct(evidence: Evidence) -> bool:
    """Whether the servers start at distinct points, as the pages of a cache do."""
    return bool(len(set(evidence.setting.servers)) == evidence.setting.k)


def _paging(evidence: Evidence) -> bool:
    return evidence.setting.metric.kind == "uniform" and _distinct(evidence)


def _phases(evidence: Evidence, marked: set[int]) -> Iterator[set[int]]:
    """After each request, yield the marked pages: those requested in the current phase.

    A phase is a maximal run of requests with at most k distinct pages. The first phase starts with
    the pages in `marked`.
    """
    for request in evidence.requests:
        if request.at not in marked:
            marked = marked | {request.at} if len(marked) < evidence.setting.k else {request.at}
        yield marked


def keeps_its_phase(*, start_marked: bool) -> Callable[[Evidence], Facts]:
    """Return the check that no marked page is evicted.

    If `start_marked` is set, the pages that are cached at the start count as marked.
    """

    def facts(evidence: Evidence) -> Facts:
        phases = _phases(evidence, set(evidence.setting.servers if start_marked else ()))
        for step, marked in zip(steps(evidence), phases, strict=True):
            if step.moves:  # Only a move can lose a page.
                lost = sorted(marked.difference(step.after))
                yield Holds(not lost, f"step {step.number} evicts {lost}, requested in this phase")

    return facts


def least_recently_used(evidence: Evidence) -> Facts:
    """LRU evicts the page whose last request is oldest. Start pages count as requested in order."""
    servers = evidence.setting.servers
    last_use = {page: place - len(servers) for place, page in enumerate(servers)}
    for step in steps(evidence):
        for victim, _ in step.moves:
            oldest = min(step.before, key=last_use.__getitem__)
            yield Equal(f"the page evicted at step {step.number}", victim, oldest)
        last_use[step.at] = step.number


def first_loaded(evidence: Evidence) -> Facts:
    """FIFO evicts the page that has been in the cache longest."""
    for step, victim in evictions(evidence):
        yield Equal(f"the page evicted at step {step.number}", victim, step.before[0])


def least_frequently_used(evidence: Evidence) -> Facts:
    """LFU evicts a page with the fewest requests so far."""
    uses: Counter[int] = Counter()
    for step in steps(evidence):
        for victim, _ in step.moves:
            fewest = min(map(uses.__getitem__, step.before))
            what = f"the use count of the page evicted at step {step.number}"
            yield AtMost(what, uses[victim], fewest)
        uses[step.at] += 1


def unmarked_pages_are_alike(evidence: Evidence) -> Facts:
    """Under `marking`, all unmarked pages of the previous phase are equally likely to be cached."""
    old, previous = set(evidence.setting.servers), set[int]()
    for (step, _, _, after), marked in zip(
        evidence.steps(), _phases(evidence, set()), strict=False
    ):
        if not previous <= marked:  # A new phase has begun.
            old = previous
        previous = marked
        chances = {
            page: sum((p for servers, p in after.distribution.items() if page in servers), ZERO)
            for page in old - marked
        }
        yield Holds(
            len(set(chances.values())) <= 1,
            f"after step {step} the unmarked pages {sorted(chances)} are not equally likely cached",
        )


def _rule(name: str, statement: str, facts: Callable[[Evidence], Facts], *algorithms: str) -> Claim:
    """Build the claim that these algorithms follow a rule from their definition."""
    return Claim(name, statement, "its definition", "derived", algorithms, facts, applies=_distinct)


_WHERE = "on a uniform metric, from distinct points"

CLAIMS = [
    cost_bound(
        "k-competitive",
        "k*OPT",
        "Sleator and Tarjan 1985; Karlin et al. 1988",
        "published",
        ("lru", "fifo", "flush"),
        applies=_paging,
        where=_WHERE,
    ),
    cost_bound(
        "marking-cost",
        "2*H(k)*OPT",
        "Fiat et al. 1991",
        "published",
        ("marking",),
        applies=_paging,
        where=_WHERE,
    ),
    _rule(
        "keeps-marked-pages",
        "no page that was requested in this phase is evicted",
        keeps_its_phase(start_marked=False),
        "lru",
        "marking",
    ),
    _rule(
        "flush-rule",
        "no page loaded since the last flush is evicted",
        keeps_its_phase(start_marked=True),
        "flush",
    ),
    _rule("lru-rule", "the page requested longest ago goes", least_recently_used, "lru"),
    _rule("fifo-rule", "the page loaded longest ago goes", first_loaded, "fifo"),
    _rule("lfu-rule", "a page with the fewest requests goes", least_frequently_used, "lfu"),
    _rule(
        "marking-rule",
        "the last phase's unmarked pages are equally likely to be cached",
        unmarked_pages_are_alike,
        "marking",
    ),
]
