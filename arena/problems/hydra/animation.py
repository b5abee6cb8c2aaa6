"""The animation of a Hydra game: the tree after each kill, with the player's distribution."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.engine.expectation import closed_form_distribution
from arena.reports.animation import Animation, Frame, Node, top_of
from arena.reports.replayed_witness import ReplayedWitness
from arena.reports.rerun import rerun
from arena.reports.scales import short

Distribution = Mapping[Any, Number]


def hydra_animation(replayed: ReplayedWitness) -> Animation:
    """Build the animation of a witness, with one frame for the start and each kill.

    The probabilities come from the witness's single run, its branches or its sampled runs. For a
    sampled witness of `herc` they come from the closed form, if a rerun repeats the witness.
    """
    instance, witness, alg = replayed.instance, replayed.witness, replayed.runs[0]
    tree, objection = instance.setting.metric, alg.ledger.objection
    kills = instance.requests[: objection.after] if objection else instance.requests
    shown = top_of(tree)
    # The probability of a node that is not shown is added to its nearest ancestor that is.
    stand_in = {node: node for node in shown}
    for node in tree.preorder:
        stand_in.setdefault(node, stand_in[tree.parent[node]])
    moves = {entry.act.after: entry.act.action[1] for entry in alg.ledger.entries}
    repeated = rerun(replayed) if alg.sampled and witness.get("algorithm") == "herc" else None

    def distributions(steps: Collection[int]) -> Iterator[Distribution]:
        if repeated and (runs := closed_form_distribution(repeated[0], instance.setting)):
            yield runs.distribution()
            for step, kill in enumerate(kills, 1):
                runs.step(kill)
                yield runs.distribution() if step in steps else {}
        elif alg.mean is None:
            yield from _of_runs([moves], tree.root, len(kills))
        elif alg.sampled:
            sampled = [{a["after"]: a["action"][1] for a in run} for run in witness["alg_samples"]]
            yield from _of_runs(sampled, tree.root, len(kills))
        else:
            yield from _of_branches(witness["alg_branches"], tree.root)

    def frames(steps: Collection[int]) -> Iterator[Frame]:
        board, player = instance.setting.board, tree.root
        for step, chances in zip(range(len(kills) + 1), distributions(steps), strict=False):
            if step:
                board = board.after(kills[step - 1].kill)
            player = moves.get(step, player)
            if step not in steps:
                continue
            mass: dict[int, Number] = defaultdict(Number)
            for node, chance in chances.items():
                mass[stand_in[node]] += chance
            nodes, most = {}, max(mass.values())
            for node in shown:
                ringed = node == stand_in[player]
                if board.is_alive(node) or (node in mass and node != player):
                    nodes[node] = Node(float(mass[node] / most), short(mass[node]), ringed)
                else:
                    nodes[node] = Node("dead" if board.is_dead(node) else "asleep", "", ringed)
            event = f"node {kills[step - 1].kill} is killed" if step else "the start"
            yield Frame(step, f"Step {step} of {len(kills)}: {event}", nodes)

    estimated = alg.sampled and alg.mean is not None and not repeated
    source = (
        "its share of the sampled runs" if estimated else "the probability that the player is there"
    )
    remark = f"Below each alive node is {source}."
    ring = "the player" if alg.mean is None else "the player, in one run"
    title, shades = "The tree and the distribution", ("alive, probability 0", "the likeliest")
    return Animation(
        tree, shown, len(kills), frames, title, remark, shades, ring, ("dead", "asleep")
    )


def _of_runs(runs: list[dict[int, int]], root: int, last: int) -> Iterator[Distribution]:
    """Yield the empirical distribution of the player's node after 0, 1, ..., `last` kills.

    Each run maps a number of kills to the node that the player then moved to.
    """
    places = [root] * len(runs)
    for step in range(last + 1):
        places = [run.get(step, place) for run, place in zip(runs, places, strict=True)]
        yield {node: Number(count, len(runs)) for node, count in Counter(places).items()}


def _of_branches(layers: list[Any], root: int) -> Iterator[Distribution]:
    """Yield the exact distribution of the player's node after each layer of branches."""
    # For each state of the current layer: the player's node, and the state's probability.
    states = {0: (root, ONE)}
    for layer in layers:
        reached: dict[int, tuple[int, Number]] = {}
        chances: dict[int, Number] = defaultdict(Number)
        for branch in Field(layer).items():
            (node, mass), target = states[branch["from"].whole()], branch["to"].whole()
            if acts := branch["acts"].value:
                node = acts[-1]["action"][1]
            mass *= branch["p"].number()
            chances[node] += mass
            reached[target] = node, mass + reached.get(target, (node, ZERO))[1]
        states = reached
        yield chances
