"""The parts from which a new problem is built."""

from arena.base.fields import Field
from arena.environments.ids import register_environment
from arena.model import registry
from arena.model.moves import Moves
from arena.model.problem import Problem, Setting
from arena.model.referee import Foul, Referee
from arena.model.solutions import Act, Plan
from arena.model.view import Algorithm, View
from arena.toolkit.generators import Source

__all__ = [
    "Act",
    "Algorithm",
    "Field",
    "Foul",
    "Moves",
    "Plan",
    "Problem",
    "Referee",
    "Setting",
    "Source",
    "View",
    "add_problem",
]


def add_problem(problem: Problem) -> None:
    """Make a problem and its environment known in this process, without an entry point."""
    registry.add_problem(problem)
    register_environment(problem.name)
