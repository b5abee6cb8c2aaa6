"""Referee online algorithms against exact offline optima.

Importing this package registers a Gymnasium environment for each problem.
"""

from arena import moved
from arena.base.errors import InputError, InternalError, Unsupported
from arena.base.numbers import Number, exact
from arena.engine.evaluation import Result, opt, run
from arena.environments.ids import register_environment
from arena.io.files import save
from arena.io.readers.loading import load
from arena.io.verification import Verification, verify
from arena.io.witness import save_witness
from arena.model import registry
from arena.model.instance import Instance
from arena.model.solutions import Optimum

__all__ = [
    "InputError",
    "Instance",
    "InternalError",
    "Number",
    "Optimum",
    "Result",
    "Unsupported",
    "Verification",
    "exact",
    "load",
    "opt",
    "run",
    "save",
    "save_witness",
    "verify",
]

moved.install()
registry.for_each_problem(register_environment)
