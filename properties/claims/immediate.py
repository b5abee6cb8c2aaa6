"""Claims about `immediate`, the baseline that serves each request on arrival.

It pays at most OPT for each of the m requests.
"""

from properties.claims.claim import Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.waiting import run_of


def on_arrival(evidence: Evidence) -> Facts:
    """Every request is served at its arrival time."""
    for step in run_of(evidence):
        for request in step.served:
            yield Equal(f"the time at which request {request.id} is served", step.time, request.t)


_SOURCE, _IMMEDIATE = "its definition", ("immediate",)

CLAIMS = [
    Claim("on-arrival", "no request waits", _SOURCE, "derived", _IMMEDIATE, on_arrival),
    cost_bound("immediate-cost", "m*OPT", _SOURCE, "derived", _IMMEDIATE),
]
