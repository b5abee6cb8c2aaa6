"""Break online algorithms: a referee, exact offline optima, adversaries and a fuzzer.

`import arena` gives the whole Python API, and registers a Gymnasium environment for each problem.

>>> import arena
>>> print(arena.play("k-server", "lru", "cruel", k=4).ratio)
4
"""

from importlib import import_module, metadata
from importlib.util import find_spec
from typing import Any

from arena import moved
from arena.api import opt, run
from arena.base import siblings
from arena.base.errors import InputError, InternalError, Unsupported
from arena.base.numbers import Number, exact
from arena.engine.evaluation import Result
from arena.engine.worst_case import WorstGame
from arena.environments.ids import register_environment
from arena.io.files import save
from arena.io.readers.load_options import LoadOptions
from arena.io.readers.loading import load
from arena.io.verification import Verification, verify
from arena.io.witness import Violation, save_witness
from arena.model import registry
from arena.model.instance import Instance
from arena.model.referee import Fault
from arena.model.sizes import PlayOptions, SearchOptions, Sizes, TrainOptions
from arena.model.solutions import Optimum
from arena.reports import notebook  # noqa: F401 - It registers how results show in Jupyter.

__version__ = metadata.version("online-arena")

# These names live in packages that import this one, so each is loaded when it is first used.
# `__init__.pyi` shows them to type checkers and editors.
_LAZY = {
    "Adversary": "adversaries.base",
    "Attack": "adversaries.search.result",
    "Finding": "properties.fuzzing.judge",
    "Growth": "adversaries.search.growth",
    "Policy": "adversaries.policies.policy",
    "Report": "properties.fuzzing.report",
    "Solution": "adversaries.exact.ratio",
    "Training": "adversaries.learned.training",
    "attack": "adversaries.search.attack",
    "check": "properties.testing",
    "check_instance": "properties.testing",
    "fuzz": "properties.fuzzing.fuzzer",
    "play": "adversaries.match",
    "solve": "adversaries.exact.solve",
    "train": "adversaries.learned.training",
}

__all__ = [
    "Adversary",
    "Attack",
    "Fault",
    "Finding",
    "Growth",
    "InputError",
    "Instance",
    "InternalError",
    "LoadOptions",
    "Number",
    "Optimum",
    "PlayOptions",
    "Policy",
    "Report",
    "Result",
    "SearchOptions",
    "Sizes",
    "Solution",
    "TrainOptions",
    "Training",
    "Unsupported",
    "Verification",
    "Violation",
    "WorstGame",
    "attack",
    "check",
    "check_instance",
    "exact",
    "fuzz",
    "load",
    "opt",
    "play",
    "run",
    "save",
    "save_witness",
    "solve",
    "train",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        entry = metadata.EntryPoint(name, f"{_LAZY[name]}:{name}", group="arena")
        return registry.load(entry)
    # A module, such as `arena.problems`, or one that has moved, such as `arena.errors`.
    if name.isidentifier() and not name.startswith("_") and find_spec(f"arena.{name}"):
        return import_module(f"arena.{name}")
    raise AttributeError(f"module 'arena' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})


siblings.install()
moved.install()
registry.for_each_problem(register_environment)
