"""Rerun the algorithm of a witness, to recover internal state that the witness does not hold.

Only installed algorithms are run. A file that the witness names is never imported.
"""

import re
from typing import Any

from arena.base.errors import InputError
from arena.engine.evaluation import events_of
from arena.engine.factory import AlgorithmFactory, load_algorithm
from arena.engine.game import Game
from arena.model import registry
from arena.model.coin import Coin
from arena.model.events import Signal
from arena.reports.replayed_witness import ReplayedWitness, acts_of

# The parameter values that are safe to pass on: numbers and plain names, which cannot name a file.
_HARMLESS = re.compile(r"[\w-]+|-?\d+/\d+")


def rerun(replayed: ReplayedWitness) -> tuple[AlgorithmFactory, Game] | None:
    """Run the algorithm again with tracing on, and return its factory and the game.

    Returns None if the algorithm is not installed, or does not repeat the witness's actions. If it
    plays on a tree embedding of the metric, the game returned is the one on that tree.
    """
    witness, instance = replayed.witness, replayed.instance
    name, params, seed = witness.get("algorithm"), witness.get("params", {}), witness.get("seed")
    known = registry.entries("algorithms", instance.problem.name)
    if not (isinstance(name, str) and name in known and isinstance(params, dict)):
        return None
    if type(seed) is not int or not all(_HARMLESS.fullmatch(str(v)) for v in params.values()):
        return None
    try:
        factory = load_algorithm(instance.problem, name, params)
        game = factory.game(instance.setting, Coin(seed), record=True)
        game.step(Signal.START)
        wrapper: Any = getattr(game.algorithm, "embedded", None) or game.algorithm
        traced: Game = wrapper.simulation.game if hasattr(wrapper, "simulation") else game
        traced.notes = []
        for event in events_of(instance)[1:]:
            game.step(event)
    except InputError:
        return None
    same = not game.fault and game.acts == acts_of(witness["alg_solution"])
    return (factory, traced) if same else None
