"""Claims about the reduction of non-metric facility location to set cover.

The source is Schmidt 2021, section 2.5.1. The set cover instance has a real set for each facility,
and further virtual sets that stand for connection costs.
"""

from functools import lru_cache

from arena.engine.evaluation import opt, play_once
from arena.engine.factory import load_algorithm
from arena.engine.game import Game
from arena.model.coin import Coin
from arena.model.instance import Instance
from arena.problems import set_cover
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds
from properties.claims.evidence import Evidence
from properties.claims.nonmetric_facility.integral import on_record
from properties.claims.nonmetric_facility.record import Record


def _is_traced(evidence: Evidence) -> bool:
    return bool(evidence.notes("reduced"))


def _reduced(record: Record) -> Instance:
    """Return the set cover instance that the reduction built, according to its trace."""
    requests = tuple(set_cover.Request(fact["element"]) for fact in record.traced("element"))
    return Instance(set_cover.PROBLEM, record.traced("reduced")[0]["setting"], requests)


@lru_cache(maxsize=1)
def _cover_run(record: Record) -> Game:
    """Run the set cover algorithm alone on the reduced instance.

    The reduction makes no random choices of its own, so the same seed gives the same run.
    """
    name = record.evidence.factory.params.get("algorithm", "potential")
    return play_once(
        _reduced(record), load_algorithm("set-cover", name), Coin(record.evidence.seed)
    )


def follows_the_cover(record: Record) -> Facts:
    """The reduction opens exactly the facilities whose sets the set cover algorithm buys."""
    yield Holds(_is_traced(record.evidence), "the run has no trace event `reduced`")
    bought = {act.action[1] for act in _cover_run(record).acts or ()}
    real = {number for number in bought if number < len(record.opening)}
    yield Equal("the set of open facilities", set(record.opened()), real)


def cover_cost(record: Record) -> Facts:
    """Inequality (2.5), without its factor 2: ALG is at most the set cover algorithm's cost."""
    paid = record.evidence.result.game.cost / record.unit
    yield AtMost("ALG, in units of the least cost", paid, _cover_run(record).cost)


def cover_optimum(record: Record) -> Facts:
    """Inequality (2.6): the optimum of the set cover instance is at most 2 OPT on rounded costs."""
    yield AtMost("OPT of the set cover input", opt(_reduced(record)).lower, 2 * record.optimum)


_THESIS, _ALGORITHMS = "Schmidt 2021, ", ("set-cover-reduction",)

CLAIMS = [
    Claim(
        "follows-the-cover",
        "the open facilities are the real sets that the set cover algorithm buys",
        _THESIS + "section 2.5.1",
        "published",
        _ALGORITHMS,
        on_record(follows_the_cover),
    ),
    Claim(
        "cover-cost",
        "ALG <= the cost of the set cover algorithm; the thesis allows twice as much",
        _THESIS + "(2.5)",
        "derived",
        _ALGORITHMS,
        on_record(cover_cost),
        applies=_is_traced,
    ),
    Claim(
        "cover-optimum",
        "OPT of the set cover input <= 2 OPT, on the rounded costs",
        _THESIS + "(2.6)",
        "published",
        _ALGORITHMS,
        on_record(cover_optimum),
        applies=_is_traced,
    ),
]
