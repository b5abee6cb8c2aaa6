"""The result of fuzzing."""

from dataclasses import dataclass, field

from arena.engine.evaluation import Result
from arena.model.instance import Instance
from properties.claims.general import FEASIBLE
from properties.fuzzing.judge import Finding


@dataclass
class Report:
    """`violations` maps each broken claim to its smallest and its worst counterexample."""

    claims: list[str]
    instances: int = 0
    violations: dict[str, tuple[Finding, Finding]] = field(default_factory=dict)
    # The highest ratio seen, or the highest cost where there is no OPT.
    most_expensive: Result | None = None
    interrupted: bool = False
    remarks: list[str] = field(default_factory=list)

    @property
    def violated(self) -> bool:
        return bool(self.violations)

    @property
    def smallest(self) -> Finding | None:
        """For the first broken claim: feasibility, then the user's bound, then the others."""
        return self._first()[0]

    @property
    def worst(self) -> Finding | None:
        return self._first()[1]

    def notable(self) -> list[Instance]:
        """The instances that this report rests on."""
        findings = (finding for pair in self.violations.values() for finding in pair)
        return [each.instance for each in (*findings, self.most_expensive) if each]

    def _first(self) -> tuple[Finding | None, Finding | None]:
        broken = (
            self.violations.get(name) for name in (FEASIBLE.name, *self.claims, *self.violations)
        )
        return next(filter(None, broken), (None, None))
