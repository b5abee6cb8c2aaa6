"""Facility location: the faults that the referee reports, and the instances that are refused."""

import pytest

import arena
from arena.problems import facility

from support import line, waiting

SITES = {"metric": line(0, 3), "opening": [2, None]}


def connect_after_closing(view):
    if view.now == 0:
        view.open(0)
    else:
        view.connect(0, 0)
    view.wake_at(1)


@pytest.mark.parametrize(
    ("on_event", "kind", "cause"),
    [
        (lambda v: v.open(1), "illegal action", "no facility may open"),
        (connect_after_closing, "illegal action", "to point 0, where none is open"),
        (lambda v: None, "missed deadline", "request 0 was due at 5"),
    ],
)
def test_faults(on_event, kind, cause):
    instance = waiting("facility", SITES, (0, 1, {"deadline": 5}))
    rule = type("Rule", (facility.Algorithm,), {"on_event": lambda _, view: on_event(view)})
    fault = arena.run(instance, rule).fault
    assert fault.kind == kind
    assert cause in fault.cause


@pytest.mark.parametrize(
    ("setting", "request_", "message"),
    [
        ({**SITES, "opening": [None, None]}, (0, 0), "no point may open"),
        ({**SITES, "opening": [1]}, (0, 0), "list of length 2"),
        (SITES, (2, 0, {"deadline": 1}), "deadline: must be at least 2"),
        (SITES, (0, 0, {"deadline": 1, "rate": 1}), "not both"),
    ],
)
def test_bad_instances(setting, request_, message):
    with pytest.raises(arena.InputError, match=message):
        waiting("facility", setting, request_)
