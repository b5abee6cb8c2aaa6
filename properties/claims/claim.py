"""Defines a claim (its statement, source, status and check) and the facts that a check yields."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from arena.base.numbers import Number, pretty
from properties.claims.evidence import Evidence

Status = Literal["published", "derived", "conjectured", "refuted"]
# The folder of counterexamples, with one witness file for each refuted claim.
REFUTATIONS = Path(__file__).parent.parent / "refutations"


class AtMost(NamedTuple):
    """The fact `value <= limit`. `what` names the value in the failure message."""

    what: str
    value: Number | int
    limit: Number | int

    @property
    def holds(self) -> bool:
        return self.value <= self.limit

    @property
    def failure(self) -> str:
        return f"{self.what} is {pretty(self.value)}, above {pretty(self.limit)}"


class Equal(NamedTuple):
    """The fact `value == wanted`. `what` names the value in the failure message."""

    what: str
    value: Any
    wanted: Any

    @property
    def holds(self) -> bool:
        return bool(self.value == self.wanted)

    @property
    def failure(self) -> str:
        return f"{self.what} is {_shown(self.value)}, not {_shown(self.wanted)}"


class Holds(NamedTuple):
    """Any other fact: a condition, and the message to show if it is false."""

    holds: bool
    failure: str


Fact = AtMost | Equal | Holds
Facts = Iterable[Fact]


def _shown(value: Any) -> str:
    """Format a value for a message. Sets and dicts are sorted, to keep messages stable."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {value[key]}" for key in sorted(value, key=str)) + "}"
    return str(sorted(value) if isinstance(value, set) else value)


def always(evidence: Evidence) -> bool:
    """The default for `Claim.applies`: the claim applies to every run."""
    return True


def no_facts(evidence: Evidence) -> Facts:
    """The default for `Claim.facts`: there is nothing to check besides the bound, if any."""
    return ()


@dataclass(frozen=True)
class Claim:
    """A statement about an algorithm, together with the means to check it on one run.

    Attributes:
        name: Identifies the claim in reports and in witness files.
        statement: What is claimed, in one line. `arena list` shows it.
        source: The place in a paper, or the argument, that the statement comes from.
        status: `published` if the source states it; `derived` if it was worked out in this project;
            `conjectured` if it is tested but not proved; `refuted` if it has a counterexample. A
            refuted claim is checked only when asked for by name.
        algorithms: The registered names of the algorithms that the claim is about. If empty, the
            claim is about every algorithm.
        facts: Yields the facts that must hold for a run.
        bound: An upper bound on the total cost in the syntax of `--bound`, or a function that
            returns one for a run.
        applies: Tells whether a run meets the claim's assumptions. If not, the claim is skipped.
    """

    name: str
    statement: str
    source: str
    status: Status
    algorithms: tuple[str, ...] = ()
    facts: Callable[[Evidence], Facts] = no_facts
    bound: str | Callable[[Evidence], str] | None = None
    applies: Callable[[Evidence], bool] = always

    @property
    def witness(self) -> Path | None:
        """The file that holds the counterexample to a refuted claim, and None for other claims."""
        return REFUTATIONS / f"{self.name}.json" if self.status == "refuted" else None

    def to_json(self) -> dict[str, Any]:
        """Describe the claim as `arena list --json` prints it."""
        record: dict[str, Any] = {
            "name": self.name,
            "statement": self.statement,
            "source": self.source,
            "status": self.status,
            "algorithms": list(self.algorithms),
        }
        if self.witness:
            record["witness"] = str(self.witness)
        return record


def cost_bound(
    name: str,
    bound: str,
    source: str,
    status: Status,
    algorithms: tuple[str, ...],
    *,
    applies: Callable[[Evidence], bool] = always,
    where: str = "",
) -> Claim:
    """Build the claim `ALG <= bound`. `where` puts the condition `applies` into words."""
    statement = f"ALG <= {bound} {where}".strip()
    return Claim(name, statement, source, status, algorithms, bound=bound, applies=applies)
