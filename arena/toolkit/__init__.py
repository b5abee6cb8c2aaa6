"""The parts from which a new problem is built."""

from arena.base.fields import Field
from arena.io.readers.log_format import LogFormat, MetricLogFormat
from arena.model.moves import Moves
from arena.model.problem import Problem, Setting
from arena.model.referee import Foul, Referee
from arena.model.registry import add_problem
from arena.model.seat import Seat
from arena.model.solutions import Act, Plan
from arena.model.view import Algorithm, View
from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks, Spot
from arena.toolkit.generators import Source

__all__ = [
    "Act",
    "Algorithm",
    "Drawing",
    "Field",
    "Foul",
    "Lane",
    "LogFormat",
    "Marks",
    "MetricLogFormat",
    "Moves",
    "Plan",
    "Problem",
    "Referee",
    "Seat",
    "Setting",
    "Source",
    "Spot",
    "View",
    "add_problem",
]
