"""Time the exact optimum of each problem with delays, at 12 requests, against `baselines`."""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import baselines
from baselines import Plain
from timing import Row, seconds

import arena

REQUESTS, SEEDS = 12, range(3)
BASELINES = {
    "matching": (baselines.matching_dp, baselines.matching_milp),
    "facility": (baselines.facility_dp, baselines.facility_milp),
    "facility-two-sided": (baselines.facility_dp, baselines.facility_milp),
    "aggregation": (baselines.aggregation_dp, baselines.aggregation_milp),
    "service": (baselines.service_dp, baselines.service_milp),
}


def instance(problem: str, seed: int) -> arena.Instance:
    """Return a random instance whose requests lie on distinct points.

    All requests arrive within a time of about one typical distance, so there is no pause at which
    the solver could split the instance.
    """
    rng = random.Random(seed)

    def number(most: int) -> str:
        return f"{rng.randint(1, 4 * most)}/4"

    plane = [[number(10), number(10)] for _ in range(REQUESTS + 1)]
    setting: dict[str, Any] = {"metric": {"kind": "points", "points": plane, "norm": "l1"}}
    if problem == "aggregation":
        # The leaves hang below four inner nodes, and those below one edge from the root.
        inner = range(REQUESTS + 2, REQUESTS + 6)
        edges = [(REQUESTS, REQUESTS + 1), *((REQUESTS + 1, node) for node in inner)]
        edges += [(inner[leaf % 4], leaf) for leaf in range(REQUESTS)]
        weighted = [[*edge, number(6)] for edge in edges]
        setting["metric"] = {"kind": "tree", "root": REQUESTS, "edges": weighted}
    elif problem == "service":
        setting["servers"] = [REQUESTS]
    elif problem != "matching":
        setting["opening"] = 10
    times = sorted(rng.sample(range(40), REQUESTS))
    requests = [{"t": f"{t}/4", "at": at} for at, t in enumerate(times)]
    if problem not in ("matching", "facility-two-sided"):
        requests = [request | {"rate": number(1)} for request in requests]
    return arena.Instance.from_json({"problem": problem, "setting": setting, "requests": requests})


def _fraction(number: object) -> Fraction:
    return Fraction(str(number))


def plain(given: arena.Instance) -> Plain:
    """Convert an instance for the baselines. This computes the distances, and is not timed."""
    setting, requests, metric = given.setting, given.requests, given.setting.metric
    in_a_tree = given.problem.name == "aggregation"
    return Plain(
        times=[_fraction(request.t) for request in requests],
        points=[request.at for request in requests],
        rates=[_fraction(request.delay.rate) for request in requests],
        dist=[[_fraction(metric.dist(a, b)) for b in range(metric.n)] for a in range(metric.n)],
        price=_fraction(getattr(setting, "opening", 0)),
        late=given.problem.name == "facility-two-sided",
        start=REQUESTS,
        paths=[set(metric.path_to(request.at)) for request in requests if in_a_tree],
        weights=list(map(_fraction, metric.weight)) if in_a_tree else [],
    )


def _timed(solve: Callable[[Any], object], inputs: list[Any], times: int) -> tuple[float, set[Any]]:
    """Return the mean milliseconds per input, and the set of (input's index, answer) pairs."""
    answers = set()

    def answer(place: int) -> None:
        answers.add((place, str(solve(inputs[place]))))

    total = sum(seconds(partial(answer, place), times) for place in range(len(inputs)))
    return 1000 * total / len(inputs), answers


def rows() -> Iterator[Row]:
    """Yield a row for each problem and baseline, after checking that their answers agree."""
    for problem, (dp, milp) in BASELINES.items():
        instances = [instance(problem, seed) for seed in SEEDS]
        plains = list(map(plain, instances))
        tries = 30 if problem == "matching" else 1
        # The fastest of many tries leaves out the time that numba takes to compile.
        ours, answers = _timed(lambda given: arena.opt(given).cost, instances, 30)
        for name, solve, target in (("a DP on `Fraction`", dp, 20), ("a MILP", milp, 1)):
            theirs, agreed = _timed(solve, plains, tries)
            assert agreed == answers, (problem, name, agreed, answers)
            what = f"`{problem}` optima of {REQUESTS} requests, against {name}"
            yield Row(what, 1000 / ours, 1000 / theirs, "/s", target)
