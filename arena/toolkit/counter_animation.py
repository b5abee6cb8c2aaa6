"""The animation of the `explore` algorithms: the tree and its counters after each investment."""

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
    repeated = rerun(replayed)
    if repeated is None:
        raise NoAnimation(
            "The counters are not shown: the catalogue's explore does not repeat this run."
        )
    instance, game = replayed.instance, repeated[1]
    setting = game.referee.setting
    served = replayed.runs[0].ledger.served
    tree: Tree = setting.metric
    notes = [n for n in game.notes or () if n.event in ("service", "invest", "explored")]
    step_indices = [note_index for note_index, note in enumerate(notes) if note.event != "explored"]
    shown, last = top_of(tree), len(step_indices) + 1

    def frames(steps: Collection[int]) -> Iterator[Frame]:
        counter: dict[int, Number] = defaultdict(Number)
        # The capacity of each counter that has been invested in.
        full: dict[int, Number] = {}

        def frame(step: int, caption: str, active: int | None, now: Number | None) -> Frame:
            waiting = Counter(
                request.at
                for index, request in enumerate(instance.requests)
                if now is not None and request.t <= now <= served[index]
            )
            nodes = {}
            for node in shown:
                if node in full:
                    text = f"{short(counter[node])} of {short(full[node])}"
                elif node == tree.root:
                    text = ""
                else:
                    text = "0"
                if node in waiting:
                    text += f"\n{waiting[node]} waiting"
                share = counter[node] / full[node] if counter[node] else ZERO
                nodes[node] = Node(float(share), text, node == active)
            when = "" if now is None else f", time {short(now)}"
            return Frame(step, f"Step {step} of {last}{when}: {caption}", nodes)

        if 0 in steps:
            yield frame(0, "all counters are 0", None, None)
        for step, note_index in enumerate(step_indices, 1):
            facts, filled = notes[note_index].facts, False
            if notes[note_index].event == "service":
                active = facts["root"]
                caption = f"an exploration starts at {active}"
            else:
                active, child = facts["node"], facts["child"]
                counter[child] += facts["amount"]
                full[child] = capacity(setting, child, active)
                filled = counter[child] == full[child]
                caption = f"{active} invests {short(facts['amount'])} in {child}"
                if filled:
                    caption += ", which is now full: it is emptied and explored"
            if step in steps:
                # Only the event that ends an exploration records the time.
                later = (notes[index] for index in range(note_index, len(notes)))
                now = next(note.facts["time"] for note in later if note.event == "explored")
                yield frame(step, caption, active, now)
            if filled:
                counter[child] = ZERO
        if last in steps:
            yield frame(last, "the end", None, None)

    remark = f"Below each node is its counter, which is full at {full_at}."
    if setting is not instance.setting:
        remark += " The tree is this run's embedding of the metric, whose points are its leaves."
    title, shades = "The counters of explore", ("empty counter", "full counter")
    return Animation(tree, shown, last, frames, title, remark, shades, "being explored")
