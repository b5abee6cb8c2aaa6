"""A claim is data: what is said, who says it, how sure it is, and how to check it on a run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from arena.base.numbers import Number, pretty
from properties.claims.evidence import Evidence

Status = Literal["published", "derived", "conjectured", "refuted"]
REFUTATIONS = Path(__file__).parent.parent / "refutations"


class AtMost(NamedTuple):
    """`what`, which is `value`, may not exceed `limit`."""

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
    holds: bool
    failure: str


Fact = AtMost | Equal | Holds
Facts = Iterable[Fact]


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {value[key]}" for key in sorted(value, key=str)) + "}"
    return str(sorted(value) if isinstance(value, set) else value)


def always(evidence: Evidence) -> bool:
    return True


def no_facts(evidence: Evidence) -> Facts:
    return ()


@dataclass(frozen=True)
class Claim:
    """It has `facts` about the run, or a `bound` on the total cost, written as `--bound` takes it.

    `algorithms` are names in the catalogue. If there are none, it is about every algorithm.
    A `refuted` claim has a `witness`, and is checked only when asked for by name.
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
        return REFUTATIONS / f"{self.name}.json" if self.status == "refuted" else None

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "statement": self.statement,
            "source": self.source,
            "status": self.status,
            "algorithms": list(self.algorithms),
            **({"witness": str(self.witness)} if self.witness else {}),
        }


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
    statement = f"ALG <= {bound} {where}".strip()
    return Claim(name, statement, source, status, algorithms, bound=bound, applies=applies)
