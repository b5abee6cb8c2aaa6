"""How a problem is drawn. Each problem supplies a subclass, which needs no matplotlib."""

from collections.abc import Hashable, Sequence
from typing import Any, ClassVar

from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.reports.animation import Animation
from arena.reports.ledger import Ledger
from arena.reports.marks import Lane, Marks, Spot, request_lanes
from arena.reports.replayed_witness import ReplayedWitness
from arena.reports.text import brief


class Drawing:
    """Describes how `arena report` draws the solutions of one problem.

    The picture is a space-time diagram with a panel for each solution. Time runs to the right, and
    each row is a `Lane`. Pass an instance of a subclass as the `drawing` of a `Problem`. This base
    class, which is the default, gives a lane to each distinct request and each distinct action.

    Attributes:
        upper_lanes: The kinds of lane that are placed above the others, such as things to buy.

    Examples:
        >>> from arena.toolkit import Drawing, Lane, Spot
        >>> class MachineDrawing(Drawing):
        ...     upper_lanes = ("machine",)
        ...     def mark(self, marks):
        ...         marks.requests(lambda request: [Lane("size", request.size)])
        ...         for moment, (_, machine) in marks.actions:
        ...             marks.dots["job"].append(Spot(moment, Lane("machine", machine)))
        >>> MachineDrawing().lane_label(None, Lane("machine", 2))
        'machine 2'
    """

    upper_lanes: ClassVar[tuple[str, ...]] = ("action",)

    def mark(self, marks: Marks) -> None:
        """Add the dots and lines that show one solution.

        Args:
            marks: Holds the instance and the solution's actions, and receives the dots and lines.
        """
        marks.requests(_generic_lanes)
        for moment, action in marks.actions:
            words = marks.instance.problem.referee.describe(action)
            marks.dots["action"].append(Spot(moment, Lane("action", words)))

    def lane_label(self, setting: Any, lane: Lane) -> str:
        """Return the label of a lane.

        This is not called for lanes of the kind "point" if the points have names or lie on a line
        or a tree, since those are labelled automatically.

        Args:
            setting: The instance's setting.
            lane: A lane that `mark` has used.

        Returns:
            The text beside the lane.
        """
        if lane.kind in ("request", "action"):
            return str(lane.key)
        return f"{lane.kind} {lane.key}"

    def lane_group(self, lane: Lane) -> Hashable:
        """Return the group of a lane. A horizontal line separates neighbouring groups.

        Args:
            lane: A lane that `mark` has used.

        Returns:
            A value that the lanes of one group share. By default, the lane's kind.
        """
        return lane.kind

    def animation(self, replayed: ReplayedWitness) -> Animation | None:
        """Return an animation to show below the diagram, or None. This is not public API."""
        return None


def _generic_lanes(request: Any) -> list[Lane]:
    if isinstance(getattr(request, "at", None), int):
        return request_lanes(request)
    return [Lane("request", brief(request.to_json()))]


def drawing_of(problem: Problem) -> Drawing:
    """Return the problem's drawing, or the generic one."""
    return problem.drawing or Drawing()


def marks_of(instance: Instance, ledger: Ledger, shifts: Sequence[float]) -> Marks:
    """Return the dots and lines that show one solution. `shifts` comes from `shifts_of`."""
    marks = Marks(instance, ledger, shifts)
    drawing_of(instance.problem).mark(marks)
    return marks
