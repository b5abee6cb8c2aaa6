"""Claims about the phases and the cost of DET (Schmidt 2021, section 2.4 and Theorem 2.1).

DET guesses OPT by doubling. In phase j it guesses 2^j, buys all very cheap facilities and edges,
drops those that cost more than the guess, and runs INT on the rest. The phase ends when INT cannot
serve a client within the budget (qR + 2) 2^j. Here q is a parameter of DET, and R = log |F| (log
|C| + log log (|F| |C|)).
"""

from collections.abc import Iterator

from algorithms.nonmetric_facility.integral import MAX_STEPS
from arena.base.fields import Field
from arena.base.intervals import log2, point
from arena.base.numbers import ONE, Number, ceil_log
from arena.engine.factory import AlgorithmFactory, load_algorithm
from arena.model.coin import Coin
from arena.model.events import Signal
from arena.model.referee import Action
from arena.problems.nonmetric_facility import Request, Setting
from properties.claims.claim import AtMost, Claim, Equal, Facts
from properties.claims.evidence import Evidence, by_step
from properties.claims.nonmetric_facility.integral import on_record
from properties.claims.nonmetric_facility.record import Record, record_of

# The least integer q for which the proof of Theorem 2.1 works at every size.
PROVED_Q = 27


def _q(evidence: Evidence) -> Number:
    return Field(evidence.factory.params.get("q", PROVED_Q), "q").number()


def _sizes(evidence: Evidence) -> tuple[int, int]:
    """Return |F| and |C|, each raised to at least 2 so that the logarithms in R are positive."""
    return max(2, len(evidence.setting.opening)), max(2, evidence.setting.clients)


def _price(record: Record, action: Action) -> int:
    """Return the rounded cost of the facility or edge that an action buys."""
    return record.opening[action[1]] if action[0] == "open" else record.reach[action[1]][action[2]]


def _phase(
    record: Record, inner: AlgorithmFactory, guess: Number, budget: Number
) -> Iterator[set[Action]]:
    """Yield the purchases of one phase: first the cheap items, then INT's for each client.

    The iterator stops when the phase fails: a client has no edge left, or INT exceeds the budget.
    """
    cheap = guess / (len(record.opening) * len(record.reach))
    items: list[Action] = [("open", f) for f in range(len(record.opening))]
    items += [("connect", c, f) for c, reach in enumerate(record.reach) for f in reach]
    yield {item for item in items if _price(record, item) < cheap}
    kept = [f for f, cost in enumerate(record.opening) if cost <= guess]

    def adjusted(cost: int) -> Number:
        return Number(cost if cost >= cheap else 0)

    edges = tuple(
        (client, place, adjusted(reach[f]))
        for client, reach in enumerate(record.reach)
        for place, f in enumerate(kept)
        if f in reach and reach[f] <= guess
    )
    reached = {client for client, _, _ in edges}
    if record.clients[0] not in reached:
        return
    setting = Setting(tuple(adjusted(record.opening[f]) for f in kept), len(record.reach), edges)
    game = inner.game(setting, Coin(), record=True)
    game.step(Signal.START)
    for client in record.clients:
        if client not in reached:
            return
        game.acts = []
        game.step(Request(client))
        if game.cost > budget:
            return
        yield {(*act.action[:-1], kept[act.action[-1]]) for act in game.acts}


def det_rule(record: Record) -> Facts:
    """Section 2.4: after each request, DET is in the right phase and has paid for the right items.

    The phases are simulated independently of DET, with INT running under a separate referee.
    """
    evidence, (f, c) = record.evidence, _sizes(record.evidence)
    log_f, log_c, log_both = (log2(point(Number(size))) for size in (f, c, f * c))
    allowance = _q(evidence) * log_f.low * (log_c.low + log2(log_both).low) + 2
    inner = load_algorithm(evidence.instance.problem, "int", {"steps": MAX_STEPS})
    actions, traced = by_step(evidence.result.solution), evidence.notes("phase")
    bought: set[Action] = set()
    due: set[Action] = set()
    purchases: Iterator[set[Action]] = iter(())
    phase, served, seen = -1, 0, set()
    for step, request in enumerate(evidence.requests, 1):
        new = request.client not in seen
        seen.add(request.client)
        while served < len(seen):
            if (more := next(purchases, None)) is None:
                phase, served = phase + 1, 0
                purchases = _phase(record, inner, Number(2**phase), allowance * 2**phase)
                due |= next(purchases)
            else:
                due, served = due | more, served + 1
        bought.update(actions[step])
        paid = {action for action in bought if _price(record, action)}
        wanted = {action for action in due if _price(record, action)}
        yield Equal(f"what is paid for after request {step}", paid, wanted)
        if new:
            yield Equal(f"the phase after request {step}", traced.get(step), {"phase": phase})


def last_phase(record: Record) -> Facts:
    """Theorem 2.1: DET never gets beyond phase ceil(log OPT), where the guess reaches OPT."""
    for fact in record.traced("phase")[-1:]:
        yield AtMost("the last phase", fact["phase"], ceil_log(max(ONE, record.optimum)))


def _q_times_r(evidence: Evidence) -> str:
    """Return the formula for qR."""
    f, c = _sizes(evidence)
    return f"({_q(evidence)})*log({f})*(log({c}) + log(log({f * c})))"


def _proved_bound(evidence: Evidence) -> str:
    """Return the bound of Theorem 2.1, which is 4 (qR + 4) OPT on the rounded costs."""
    return f"{4 * record_of(evidence).rounding_loss}*({_q_times_r(evidence)} + 4)*OPT"


def _any_bound(evidence: Evidence) -> str:
    """Return a bound that holds for every q: that of Theorem 2.1, times max(1, K / (qR + 0.6)).

    K is the competitive ratio of INT within a phase.
    """
    f, c = _sizes(evidence)
    ratio = f"(12*ln({c * (1 + (f * c).bit_length())}) + 2)*{f.bit_length()}"
    return f"{_proved_bound(evidence)}*max(1, {ratio}/({_q_times_r(evidence)} + 0.6))"


def _proved(evidence: Evidence) -> bool:
    return _q(evidence) >= PROVED_Q


_THEOREM, _DET = "Schmidt 2021, Theorem 2.1", ("det",)

CLAIMS = [
    Claim(
        "det-rule",
        "each phase pays for the cheap items, and for INT's choices while they fit its budget",
        "Schmidt 2021, section 2.4",
        "published",
        _DET,
        on_record(det_rule),
    ),
    Claim(
        "last-phase",
        "with q >= 27 the last phase is at most ceil(log OPT), on the rounded costs",
        _THEOREM,
        "derived",
        _DET,
        on_record(last_phase),
        applies=_proved,
    ),
    Claim(
        "det-cost",
        "with q >= 27, ALG <= 4 (qR + 4) OPT; twice that if costs had to be rounded",
        _THEOREM,
        "derived",
        _DET,
        bound=_proved_bound,
        applies=_proved,
    ),
    Claim(
        "det-cost-any-q",
        "with any q the bound grows by max(1, K / (qR + 0.6)), K being INT's ratio in a phase",
        "the proof of " + _THEOREM,
        "derived",
        _DET,
        bound=_any_bound,
    ),
]
