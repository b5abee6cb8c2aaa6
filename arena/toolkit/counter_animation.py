"""The tree of `explore` after each investment, with its counters."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import Any

from arena.base.numbers import ZERO, Number
from arena.model.metrics import Tree
from arena.reports.animation import Animation, Frame, NoAnimation, Node, top_of
from arena.reports.replayed_witness import ReplayedWitness
from arena.reports.rerun import rerun
from arena.reports.scales import short


def is_explore(replayed: ReplayedWitness, embedded_default: str | None = None) -> bool:
    """Whether the witness is a run of `explore`, directly or inside `embedded`.

    `embedded_default` is the algorithm that this problem's `embedded` runs by default.
    """
    name, params = replayed.witness.get("algorithm"), replayed.witness.get("params")
    if name == "embedded" and isinstance(params, dict):
        name = params.get("algorithm", embedded_default)
    return name == "explore"


def counter_animation(
    replayed: ReplayedWitness, capacity: Callable[[Any, int, int], Number], full_at: str
) -> Animation:
    """Rerun `explore`, and show its counters after each investment.

    `capacity(setting, child, investor)` is the value at which a counter is full, and `full_at`
    says that in words. Raises NoAnimation unless the rerun repeats the witness's actions.
    """
    again = rerun(replayed)
    if again is None:
        raise NoAnimation(
            "The counters are not shown: the catalogue's explore does not repeat this run."
        )
    instance, game = replayed.instance, again[1]
    setting = game.referee.setting
    served = replayed.runs[0].ledger.served
    tree: Tree = setting.metric
    notes = [n for n in game.notes or () if n.event in ("service", "invest", "explored")]
    places = [place for place, note in enumerate(notes) if note.event != "explored"]
    shown, last = top_of(tree), len(places) + 1

    def frames(steps: Collection[int]) -> Iterator[Frame]:
        counter: dict[int, Number] = defaultdict(Number)
        full: dict[int, Number] = {}

        def frame(step: int, words: str, active: int | None, now: Number | None) -> Frame:
            waiting = Counter(
                request.at
                for index, request in enumerate(instance.requests)
                if now is not None and request.t <= now <= served[index]
            )
            nodes = {}
            for node in shown:
                text = f"{short(counter[node])} of {short(full[node])}" if node in full else "0"
                text = "" if node == tree.root and node not in full else text
                text += f"\n{waiting[node]} waiting" * (node in waiting)
                share = counter[node] / full[node] if counter[node] else ZERO
                nodes[node] = Node(float(share), text, node == active)
            when = "" if now is None else f", time {short(now)}"
            return Frame(step, f"Step {step} of {last}{when}: {words}", nodes)

        if 0 in steps:
            yield frame(0, "all counters are 0", None, None)
        for step, place in enumerate(places, 1):
            facts, filled = notes[place].facts, False
            if notes[place].event == "service":
                active = facts["root"]
                words = f"an exploration starts at {active}"
            else:
                active, child = facts["node"], facts["child"]
                counter[child] += facts["amount"]
                full[child] = capacity(setting, child, active)
                filled = counter[child] == full[child]
                words = f"{active} invests {short(facts['amount'])} in {child}"
                words += ", which is now full: it is emptied and explored" * filled
            if step in steps:
                # Only the end of an exploration has its time.
                later = (notes[index] for index in range(place, len(notes)))
                now = next(note.facts["time"] for note in later if note.event == "explored")
                yield frame(step, words, active, now)
            if filled:
                counter[child] = ZERO
        if last in steps:
            yield frame(last, "the end", None, None)

    remark = f"Below each node is its counter, which is full at {full_at}."
    if setting is not instance.setting:
        remark += " The tree is this run's embedding of the metric, whose points are its leaves."
    title, shades = "The counters of explore", ("empty counter", "full counter")
    return Animation(tree, shown, last, frames, title, remark, shades, "being explored")
