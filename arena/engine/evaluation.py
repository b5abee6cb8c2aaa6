"""Running an algorithm on an instance, and setting its cost beside the offline optimum."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError, InternalError
from arena.base.fields import Field
from arena.base.numbers import Number, ratio, text
from arena.base.options import as_json, defaults
from arena.base.states import shallow
from arena.engine.branches import Explorer
from arena.engine.distributions import RecordedRuns, Samples
from arena.engine.expectation import MAX_SAMPLES, SAMPLES, Expectation
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.game import Game
from arena.engine.global_random import uses_global_random
from arena.engine.hash_seeds import HASH_SEEDS, may_depend_on_hash_seed, runs_under_hash_seeds
from arena.model.coin import Coin, was_tossed
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.model.referee import Fault, Foul
from arena.model.solutions import Act, Optimum

# This many sampled runs are played again one at a time, to see whether they share state.
_SAMPLES_ALONE = 4
HASH_SEED_ADVICE = (
    "its actions change with Python's hash seed (PYTHONHASHSEED), which orders a set of strings "
    "anew in each process; sort such a set before you take from it"
)

# Wraps a long loop, to show its progress under a label.
Track = Callable[[list[Any], str], Iterable[Any]]


def untracked(items: list[Any], label: str) -> Iterable[Any]:
    return items


@dataclass(frozen=True, repr=False)
class Result(Displayed):
    """An algorithm's cost on one instance, beside the offline optimum.

    Attributes:
        instance: The input.
        alg: The algorithm's cost, expected if it is randomized. None after a fault.
        fault: How the algorithm broke the rules, or None.
        optimum: The offline solution with bounds on OPT. None if OPT was skipped, or if the
            problem has none.

    Examples:
        >>> import arena
        >>> result = arena.play("k-server", "lru", "cruel", k=2, requests=4)
        >>> result
        <Result problem='k-server' algorithm='lru' requests=4 alg=4 opt=2 ratio=2>
        >>> result.to_json()["ratio"]
        '2'
    """

    instance: Instance
    factory: AlgorithmFactory
    seed: int
    # One run: the faulty one if there is any, or else that of the seed.
    game: Game
    alg: Number | None
    fault: Fault | None = None
    optimum: Optimum | None = None
    samples: Samples | None = None
    # The adversary saw the coin, so `alg` is the cost of that one run.
    adaptive: bool = False

    @property
    def exact(self) -> bool:
        """False if `alg` is the mean of sampled runs."""
        return self.samples is None

    @property
    def opt(self) -> Number | None:
        """The optimal offline cost. None unless it is known exactly: see `optimum` for bounds."""
        return self.optimum.cost if self.optimum else None

    @property
    def ratio(self) -> Number | float | None:
        """`alg` over `opt`, or None without either. It is `math.inf` if only `opt` is 0."""
        return None if self.alg is None or self.opt is None else ratio(self.alg, self.opt)

    @property
    def solution(self) -> list[Act]:
        """The algorithm's actions in one run: the faulty run, or else the run of the seed."""
        return self.game.acts or []

    @property
    def hung(self) -> bool:
        """Whether the algorithm hung. Such an input is not shrunk, as each try would hang too."""
        return self.fault is not None and self.fault.kind == "hang"

    @property
    def advice(self) -> str | None:
        """What the algorithm's author could do to get an exact cost."""
        if self.samples and self.samples.advice:
            return f"The cost of {self.factory.name} is sampled, because {self.samples.advice}."
        return None

    @property
    def randomized(self) -> bool:
        """Whether the algorithm tossed the coin."""
        return was_tossed(self.game.coin)

    def to_json(self) -> dict[str, Any]:
        """The record that `arena run --json` prints. Exact numbers are strings."""
        record: dict[str, Any] = {
            "problem": self.instance.problem.name,
            "algorithm": self.factory.name,
            "params": as_json(self.factory.params),
            "requests": len(self.instance.requests),
            "alg": text(self.alg),
            "opt": None,
            "ratio": text(self.ratio),
            "exact": self.exact,
            "fault": self.fault and self.fault.to_json(),
        }
        if self.optimum:
            record |= self.optimum.to_json()
            if self.opt is None and self.alg is not None:
                record["ratio_lower"] = text(ratio(self.alg, self.optimum.upper))
                record["ratio_upper"] = text(ratio(self.alg, self.optimum.lower))
        if self.samples:
            record["samples"] = len(self.samples.games)
            record["standard_error"] = self.samples.standard_error()
            record["advice"] = self.samples.advice
        if self.adaptive:
            record["adaptive"] = True
        return record

    def __repr__(self) -> str:
        return short_repr(
            self,
            problem=self.instance.problem.name,
            algorithm=self.factory.name,
            requests=len(self.instance.requests),
            alg=self.alg,
            opt=self.opt,
            ratio=self.ratio,
            exact=None if self.exact else False,
            fault=self.fault.kind if self.fault else None,
        )


def opt(instance: Instance, *, seconds: float | None = None) -> Optimum:
    """The offline optimum. Its cost is what the referee charges for the solver's solution.

    `seconds` limits a solver that can stop early with bounds; by default it has 30.
    """
    if instance.problem.solve is None:
        raise InputError(f"{instance.problem.name} has no offline optimum: the cost is judged")
    solve = instance.problem.solve
    limit = {}
    if seconds is not None and "seconds" in defaults(solve):
        limit["seconds"] = float(Field(seconds, "seconds").number(above=0))
    acts, lower = solve(instance.setting, instance.requests, **limit)
    try:
        upper = instance.replay().finish(acts)
    except Foul as foul:
        raise InternalError(f"the offline solution is illegal ({foul}): {instance}") from foul
    if lower is not None and lower > upper:
        raise InternalError(f"the lower bound {lower} is above a solution's cost: {instance}")
    return Optimum(upper if lower is None else lower, upper, acts)


def run(
    instance: Instance,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
    samples: int = SAMPLES,
    with_opt: bool = True,
    seconds: float | None = None,
) -> Result:
    """Load an algorithm and evaluate it on an instance. `arena.run` documents the arguments."""
    factory = load_algorithm(instance.problem, algorithm, params)
    samples = Field(samples, "samples").whole(2, MAX_SAMPLES)
    result = evaluate(
        instance, factory, seed=seed, samples=samples, with_opt=with_opt, seconds=seconds
    )
    return repeatable(result)


def repeatable(result: Result) -> Result:
    """Return the result, or raise Unrepeatable if a second run from its seed differs.

    If only a run in another process differs, the cost becomes the mean over several processes.
    """
    if not repeats(result):
        raise result.factory.unrepeatable()
    return over_hash_seeds(result) if depends_on_hash_seed(result) else result


def depends_on_hash_seed(result: Result) -> bool:
    """Whether a run from the same seed acts differently in another process."""
    if result.fault or not may_depend_on_hash_seed(result.factory):
        return False
    seeds = [[result.seed]] * len(HASH_SEEDS)
    others = runs_under_hash_seeds(result.instance, result.factory, seeds)
    return any(acts != result.solution for acts in others)


def over_hash_seeds(result: Result) -> Result:
    """Replace the cost by the mean of this run and of runs under other hash seeds."""
    seeds: list[list[int | str]] = [[result.seed] for _ in HASH_SEEDS]
    if result.randomized and not result.adaptive:
        count = SAMPLES // len(HASH_SEEDS)
        seeds = [[f"{result.seed}/{each}/{i}" for i in range(count)] for each in HASH_SEEDS]
    games = [result.game]
    for acts in runs_under_hash_seeds(result.instance, result.factory, seeds):
        game, replay = shallow(result.game), result.instance.replay()
        replay.finish(acts)
        game.referee, game.acts = replay.referee, acts
        games.append(game)
    runs = RecordedRuns(games, HASH_SEED_ADVICE)
    return replace(result, alg=runs.cost, samples=runs)


def repeats(result: Result) -> bool:
    """Whether a second run from the same seed acts the same, with no outside randomness."""
    instance, factory = result.instance, result.factory
    # A randomized algorithm's faulty run is not that of the seed, and was reproduced already.
    if factory.is_builtin or result.hung or (result.fault and result.randomized):
        return True
    again, drew = uses_global_random(lambda: play_once(instance, factory, Coin(result.seed)))
    if result.samples:
        # The samples were played side by side, so shared state would have mixed them up.
        runs = zip(result.samples.seeds[:_SAMPLES_ALONE], result.samples.games, strict=False)
        if any(play_once(instance, factory, Coin(s)).cost != game.cost for s, game in runs):
            return False
    return again.acts == result.game.acts and (result.fault is not None or not drew)


def events_of(instance: Instance) -> list[Any]:
    return [Signal.START, *instance.requests, Signal.END]


def play_once(
    instance: Instance,
    factory: AlgorithmFactory,
    coin: Coin,
    *,
    trace: bool = False,
    track: Track = untracked,
) -> Game:
    """Play one whole run and record its actions, and with `trace` its trace events too."""
    game = factory.game(instance.setting, coin, record=True)
    game.notes = [] if trace else None
    game.step(Signal.START)
    game.play(track(list(instance.requests), "running"))
    game.step(Signal.END)
    return game


def evaluate(
    instance: Instance,
    factory: AlgorithmFactory,
    *,
    seed: int = 0,
    samples: int = SAMPLES,
    with_opt: bool = True,
    trace: bool = False,
    adaptive: bool = False,
    finished: Expectation | None = None,
    explorer: Callable[[], Explorer | None] = lambda: None,
    track: Track = untracked,
    seconds: float | None = None,
) -> Result:
    """Find the algorithm's cost on an instance, expected if it is randomized, and the optimum.

    `finished` is an expectation that has seen the whole instance already, to be used again.
    `explorer` supplies the table of states to fill in, if the algorithm turns out to need one.
    """
    game = play_once(instance, factory, Coin(seed), trace=trace, track=track)
    cost, fault, sampled = game.cost, game.fault, None
    if was_tossed(game.coin) and not (fault or adaptive):
        expected = finished or Expectation(
            factory, instance.setting, seed=seed, samples=samples, explorer=explorer()
        )
        if not finished:
            for event in track(events_of(instance), "averaging over the coin"):
                expected.step(event)
            expected.confirm()
        cost, fault = expected.cost, expected.fault
        if expected.faulty_coin:
            game = play_once(instance, factory, shallow(expected.faulty_coin), trace=trace)
        elif isinstance(expected.runs, Samples):
            sampled = expected.runs
    optimum = opt(instance, seconds=seconds) if with_opt and instance.problem.solve else None
    if optimum and not fault and min(cost, game.cost) < optimum.lower:
        raise InternalError(f"{factory.name} paid less than OPT = {optimum.lower}: {instance}")
    alg = None if fault else cost
    return Result(instance, factory, seed, game, alg, fault, optimum, sampled, adaptive)
