"""The sums of 2^level over kinds of services of `levels`, against each other and against OPT.

The lemmas hold for every offline solution. So where OPT is known only as an interval, the solution
at its upper end stands in for it.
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
    """A primary service is `far` if it moves far from OPT's server, or `still` if it stays."""

    every: Number
    primary: Number
    far: Number
    still: Number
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
        still=_total(service for service in primary if not service.move),
        certified=_total(service for service in services if service.number in certified),
        opt=optimum.upper,
    )


def _classes(evidence: Evidence, factor: int) -> int:
    """b(factor): into how many disjoint sets Proposition C.4 splits the perforated cylinders."""
    points = {*evidence.setting.servers, *(request.at for request in evidence.requests)}
    return ceil_log(Number(factor * len(points) ** 2)) + 1


def all_services(evidence: Evidence) -> Facts:
    found, factor = sums(evidence), 32 if with_delay(evidence) else 16
    yield AtMost("the sum over all services", found.every, found.primary + factor * found.certified)


def certified_services(evidence: Evidence) -> Facts:
    found = sums(evidence)
    yield AtMost("C", found.certified, 4 * _classes(evidence, 24) * found.opt)


def primary_with_deadlines(evidence: Evidence) -> Facts:
    found = sums(evidence)
    yield AtMost("P", found.primary, 64 * found.opt + 10 * found.far)


def far_with_deadlines(evidence: Evidence) -> Facts:
    found = sums(evidence)
    yield AtMost("F", found.far, 128 * _classes(evidence, 64) * found.opt)


def primary_with_delay(evidence: Evidence) -> Facts:
    found = sums(evidence)
    yield AtMost("P", found.primary, found.still + (1024 * found.opt + 165 * found.far) / 7)


def far_with_delay(evidence: Evidence) -> Facts:
    found = sums(evidence)
    yield AtMost("F + S", found.far + found.still, 512 * _classes(evidence, 512) * found.opt)


def primary_against_opt(evidence: Evidence) -> Facts:
    found = sums(evidence)
    yield AtMost("P", found.primary, (1024 + 84480 * _classes(evidence, 512)) * found.opt / 7)
