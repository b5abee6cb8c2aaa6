# What `import arena` offers, including the names that `__init__.py` loads on first use.

from adversaries.base import Adversary
from adversaries.exact.ratio import Solution
from adversaries.exact.solve import solve
from adversaries.learned.training import Training, train
from adversaries.match import play
from adversaries.policies.policy import Policy
from adversaries.search.attack import attack
from adversaries.search.growth import Growth
from adversaries.search.result import Attack
from arena import problems as problems
from arena.api import opt, run
from arena.base.errors import InputError, InternalError, Unsupported
from arena.base.numbers import Number, exact
from arena.engine.evaluation import Result
from arena.engine.worst_case import WorstGame
from arena.io.files import save
from arena.io.readers.load_options import LoadOptions
from arena.io.readers.loading import load
from arena.io.verification import Verification, verify
from arena.io.witness import Violation, save_witness
from arena.model.instance import Instance
from arena.model.referee import Fault
from arena.model.sizes import PlayOptions, SearchOptions, Sizes, TrainOptions
from arena.model.solutions import Optimum
from properties.fuzzing.fuzzer import fuzz
from properties.fuzzing.judge import Finding
from properties.fuzzing.report import Report
from properties.testing import check, check_instance

__version__: str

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
