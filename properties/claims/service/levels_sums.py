"""Checks the bounds of Touitou 2023 on sums of 2^L over the services of `levels`.

`levels.py` defines the sums P, F, S and C, and the function b. The lemmas hold for every offline
solution. So if OPT is known only as an interval, the solution at its upper end is used.
"""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from arena.base.numbers import ZERO, Number, ceil_log
from properties.claims.claim import AtMost, Facts
from properties.claims.evidence import Evidence
from properties.claims.service.levels_record import Service, record, with_delay
from properties.claims.waiting import steps


class Sums(NamedTuple):
    """The sums of 2^L over each kind of service, and the cost of the offline solution.

    Attributes:
        every: The sum over all services.
        primary: P, over the primary services.
        far: F, over the primary services that relocate to a point far from OPT's server. Far means
            at least 2^L / 64 away with deadlines, and 2^L / 128 with delay.
        stationary: S, over the primary services that do not relocate.
        certified: C, over the certified services.
        opt: The cost of the offline solution.
    """

    every: Number
    primary: Number
    far: Number
    stationary: Number
    certified: Number
    opt: Number


def _total(services: Iterable[Service]) -> Number:
    return sum((service.size for service in services), ZERO)


def sums(evidence: Evidence) -> Sums:
    services, optimum = record(evidence).services, evidence.result.optimum
    assert optimum
    moves = list(steps(evidence.instance, optimum.solution))
    places = [evidence.setting.servers[0], *(step.act.action[2] for step in moves)]

    def is_far(service: Service) -> bool:
        theirs = places[bisect_right(moves, service.time, key=lambda step: step.time)]
        apart: Number = evidence.setting.metric.dist(theirs, service.end)
        return apart >= service.size / (128 if with_delay(evidence) else 64)

    primary = [service for service in services if service.primary]
    certified = {service.certifies for service in services}
    return Sums(
        every=_total(services),
        primary=_total(primary),
        far=_total(service for service in primary if service.move and is_far(service)),
        stationary=_total(service for service in primary if not service.move),
        certified=_total(service for service in services if service.number in certified),
        opt=optimum.upper,
    )


def _classes(evidence: Evidence, factor: int) -> int:
    """Return b(factor): the number of sets of disjoint perforated cylinders in Proposition C.4."""
    points = {*evidence.setting.servers, *(request.at for request in evidence.requests)}
    return ceil_log(Number(factor * len(points) ** 2)) + 1


def all_services(evidence: Evidence) -> Facts:
    """Lemma 3.8 and Proposition A.10: the sum over all services is at most P + 16 C.

    With delay the bound is P + 32 C.
    """
    found, factor = sums(evidence), 32 if with_delay(evidence) else 16
    yield AtMost("the sum over all services", found.every, found.primary + factor * found.certified)


def certified_services(evidence: Evidence) -> Facts:
    """Lemmas 3.26 and A.19: C <= 4 b(24) OPT."""
    found = sums(evidence)
    yield AtMost("C", found.certified, 4 * _classes(evidence, 24) * found.opt)


def primary_with_deadlines(evidence: Evidence) -> Facts:
    """The proof of Proposition 3.12: P <= 64 OPT + 10 F."""
    found = sums(evidence)
    yield AtMost("P", found.primary, 64 * found.opt + 10 * found.far)


def far_with_deadlines(evidence: Evidence) -> Facts:
    """Lemma 3.25: F <= 128 b(64) OPT."""
    found = sums(evidence)
    yield AtMost("F", found.far, 128 * _classes(evidence, 64) * found.opt)


def primary_with_delay(evidence: Evidence) -> Facts:
    """The proof of Proposition A.11: P <= S + (1024 OPT + 165 F) / 7."""
    found = sums(evidence)
    yield AtMost("P", found.primary, found.stationary + (1024 * found.opt + 165 * found.far) / 7)


def far_with_delay(evidence: Evidence) -> Facts:
    """Lemma A.18: F + S <= 512 b(512) OPT."""
    found = sums(evidence)
    yield AtMost("F + S", found.far + found.stationary, 512 * _classes(evidence, 512) * found.opt)


def primary_against_opt(evidence: Evidence) -> Facts:
    """Proposition A.11 with Lemma A.18: P <= (1024 + 84480 b(512)) OPT / 7."""
    found = sums(evidence)
    yield AtMost("P", found.primary, (1024 + 84480 * _classes(evidence, 512)) * found.opt / 7)
