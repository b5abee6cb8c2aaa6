"""Claims about paging algorithms: their competitive ratios and their eviction rules.

The checks recompute each rule from the requests, independently of the algorithms.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from arena.base.numbers import ZERO
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.k_server.steps import evictions, steps

Check = Callable[[Evidence], Facts]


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


def keeps_its_phase(*, start_marked: bool) -> Check:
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


def any_of(own: Check, *variants: Check) -> Check:
    """Return a check that holds the catalogue to `own`, and other code to any one of them all.

    Descriptions of a paging rule differ in how they treat the start pages and evicted pages.
    """

    def facts(evidence: Evidence) -> Facts:
        if not evidence.is_from_catalogue:
            for variant in variants:
                if all(fact.holds for fact in variant(evidence)):
                    return variant(evidence)
        return own(evidence)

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


def oldest_first(evidence: Evidence, *, hits_refresh: bool) -> Facts:
    """LRU if `hits_refresh` is set, and otherwise FIFO, with the start pages in any order."""
    since = dict.fromkeys(evidence.setting.servers, 0)
    for step in steps(evidence):
        for victim, _ in step.moves:
            oldest = min(since[page] for page in step.before)
            yield Holds(since[victim] == oldest, f"step {step.number} keeps an older page")
        if hits_refresh or step.moves:
            since[step.at] = step.number


def least_frequently_used(evidence: Evidence, *, forgets: bool = False, start: int = 0) -> Facts:
    """LFU evicts a page with the fewest requests so far.

    If it `forgets`, a page's count is lost on eviction. The start pages have the count `start`.
    """
    uses = Counter(dict.fromkeys(evidence.setting.servers, start))
    for step in steps(evidence):
        for victim, _ in step.moves:
            fewest = min(map(uses.__getitem__, step.before))
            what = f"the use count, over all requests, of the page evicted at step {step.number}"
            yield AtMost(what, uses[victim], fewest)
            if forgets:
                del uses[victim]
        uses[step.at] += 1


def unmarked_pages_are_alike(evidence: Evidence, *, start_marked: bool = False) -> Facts:
    """Under `marking`, all unmarked pages of the previous phase are equally likely to be cached."""
    old = set(evidence.setting.servers)
    previous = set(old if start_marked else ())
    for (step, _, _, after), marked in zip(
        evidence.steps(), _phases(evidence, previous), strict=False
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


def _rule(name: str, statement: str, facts: Check, *algorithms: str) -> Claim:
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
        any_of(keeps_its_phase(start_marked=False), keeps_its_phase(start_marked=True)),
        "lru",
        "marking",
    ),
    _rule(
        "flush-rule",
        "no page loaded since the last flush is evicted",
        keeps_its_phase(start_marked=True),
        "flush",
    ),
    _rule(
        "lru-rule",
        "the page requested longest ago goes",
        any_of(least_recently_used, partial(oldest_first, hits_refresh=True)),
        "lru",
    ),
    _rule(
        "fifo-rule",
        "the page loaded longest ago goes",
        any_of(first_loaded, partial(oldest_first, hits_refresh=False)),
        "fifo",
    ),
    _rule(
        "lfu-rule",
        "a page with the fewest requests goes",
        any_of(
            least_frequently_used,
            partial(least_frequently_used, start=1),
            partial(least_frequently_used, forgets=True),
            partial(least_frequently_used, forgets=True, start=1),
        ),
        "lfu",
    ),
    _rule(
        "marking-rule",
        "the last phase's unmarked pages are equally likely to be cached",
        any_of(unmarked_pages_are_alike, partial(unmarked_pages_are_alike, start_marked=True)),
        "marking",
    ),
]
