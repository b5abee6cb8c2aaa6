"""The tree of `explore` after each investment, with its counters."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from arena.base.numbers import ZERO, Number, ceil_log
from arena.model.metrics import Tree
from arena.reports.animation import Film, Frame, Node, top_of
from arena.reports.replayed_witness import Exhibit
from arena.reports.rerun import rerun
from arena.reports.scales import short

_FULL_AT = {
    "facility": "the node's opening cost",
    "aggregation": "the weight of the edge above the node",
    "service": "the weight, rounded up to a power of two, of the node's edge towards the server",
}


def explores(exhibit: Exhibit) -> bool:
    name, params = exhibit.witness.get("algorithm"), exhibit.witness.get("params")
    problem = exhibit.instance.problem.name
    if name == "embedded" and isinstance(params, dict):
        name = params.get("algorithm", "explore" if problem == "facility" else None)
    return name == "explore" and problem in _FULL_AT


def counters_film(exhibit: Exhibit) -> Film | None:
    """None unless the catalogue's algorithm repeats the witness's run."""
    if not (again := rerun(exhibit)):
        return None
    instance, game = exhibit.instance, again[1]
    problem, setting = instance.problem.name, game.referee.setting
    served = exhibit.runs[0].ledger.served
    tree: Tree = setting.metric
    notes = [n for n in game.notes or () if n.event in ("service", "invest", "explored")]
    places = [place for place, note in enumerate(notes) if note.event != "explored"]
    shown, last = top_of(tree), len(places) + 1

    def capacity(child: int, investor: int) -> Number:
        if problem == "facility":
            return Number(setting.price(child))
        if problem == "aggregation":
            return tree.weight[child]
        return Number(2) ** ceil_log(tree.weight[tree.edges_between(child, investor)[0]])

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
                full[child] = capacity(child, active)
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

    remark = f"Below each node is its counter, which is full at {_FULL_AT[problem]}."
    if setting is not instance.setting:
        remark += " The tree is this run's embedding of the metric, whose points are its leaves."
    title, shades = "The counters of explore", ("empty counter", "full counter")
    return Film(tree, shown, last, frames, title, remark, shades, "being explored")
