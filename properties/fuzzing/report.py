"""The result of fuzzing."""

from dataclasses import dataclass, field
from typing import Any

from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError
from arena.base.time_limits import time_limit
from arena.engine.evaluation import Result
from arena.model.instance import Instance
from arena.reports.text import TextTable
from properties.claims.general import FEASIBLE
from properties.fuzzing.judge import Finding


@dataclass(repr=False)
class Report(Displayed):
    """What `fuzz` found.

    Attributes:
        claims: The names of the claims that applied to some instance. Your own bound is "bound".
        instances: How many distinct instances were checked.
        violations: For each broken claim, its smallest and its worst counterexample.
        most_expensive: The run with the highest ratio, or the highest cost if there is no OPT.
        interrupted: Whether Ctrl-C ended the search early.
        remarks: Warnings about what could not be checked, and advice on the algorithm.
        sizes: The most `requests` in any input that was run, and the largest value of each count
            in the settings, such as `k`.

    Examples:
        >>> import arena
        >>> report = arena.fuzz("k-server", "lru", bound="OPT", k=2, examples=100)
        >>> list(report.violations)
        ['bound']
        >>> len(report.smallest.instance.requests)
        2
    """

    claims: list[str]
    instances: int = 0
    violations: dict[str, tuple[Finding, Finding]] = field(default_factory=dict)
    most_expensive: Result | None = None
    interrupted: bool = False
    remarks: list[str] = field(default_factory=list)
    sizes: dict[str, int] = field(default_factory=dict)

    @property
    def violated(self) -> bool:
        """Whether any claim was broken."""
        return bool(self.violations)

    @property
    def smallest(self) -> Finding | None:
        """The smallest counterexample to the first broken claim, or None.

        Feasibility comes first, then your bound, and then the other claims.
        """
        return self._first()[0]

    @property
    def worst(self) -> Finding | None:
        """The counterexample that breaks that same claim by the largest factor, or None."""
        return self._first()[1]

    @property
    def dearest(self) -> Result | None:
        """An older name for `most_expensive`."""
        return self.most_expensive

    def describe_sizes(self) -> str:
        """The sizes that were reached, as a sentence."""
        parts = [f"{self.sizes.get('requests', 0):,} requests"]
        parts += [f"{name} = {value}" for name, value in self.sizes.items() if name != "requests"]
        return f"Largest sizes reached: {', '.join(parts)}."

    def notable(self) -> list[Instance]:
        """The instances that this report rests on."""
        findings = (finding for pair in self.violations.values() for finding in pair)
        return [each.instance for each in (*findings, self.most_expensive) if each]

    def _first(self) -> tuple[Finding | None, Finding | None]:
        for name in (FEASIBLE.name, *self.claims, *self.violations):
            if name in self.violations:
                return self.violations[name]
        return None, None

    def _witness(self) -> dict[str, Any]:
        if not self.smallest:
            raise InputError("this report has no violation; save its .most_expensive instead")
        return self.smallest._witness()

    def _display(self) -> list[Any]:
        rows = []
        for name in dict.fromkeys([*self.violations, *self.claims]):
            if name in self.violations:
                rows.append([name, f"VIOLATED: {self.violations[name][0].violation.message}"])
            else:
                rows.append([name, "no violation found"])
        parts: list[Any] = [f"{self.instances:,} instances were tried."]
        parts += [TextTable(["claim", "outcome"], rows), *self.remarks]
        if self.smallest:
            parts += ["The smallest counterexample:", self.smallest.result]
        else:
            parts.append(f"Finding no violation is no proof. {self.describe_sizes()}")
        return parts

    def __repr__(self) -> str:
        broken = ", ".join(self.violations) or None
        return short_repr(self, violated=self.violated, broken=broken, instances=self.instances)


class Drafts:
    """Builds the witnesses for a checkpoint of a campaign in progress."""

    def __init__(self) -> None:
        self._last: Finding | None = None

    def of(self, report: Report) -> dict[str, Any] | None:
        """Return the witness of the smallest finding, or None if there is no new one."""
        if report.smallest is None or report.smallest is self._last:
            return None
        self._last = report.smallest
        with time_limit(None):
            return self._last._witness()
