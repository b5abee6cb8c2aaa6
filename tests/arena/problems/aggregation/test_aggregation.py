"""Multilevel aggregation: the referee's faults, refused instances, and the adversary's moves."""

import gymnasium as gym
import pytest

import arena
from arena.problems import aggregation

from support import tree, waiting

ONE_EDGE = {"metric": tree((0, 1))}


@pytest.mark.parametrize(
    ("on_event", "kind", "cause"),
    [
        (lambda v: v.transmit([2]), "illegal action", "2 is"),
        (lambda v: v.transmit([0]), "missed deadline", "due"),
    ],
)
def test_faults(on_event, kind, cause):
    instance = waiting("aggregation", ONE_EDGE, (0, 1, {"deadline": 5}))
    rule = type("Rule", (aggregation.Algorithm,), {"on_event": lambda _, view: on_event(view)})
    fault = arena.run(instance, rule).fault
    assert fault.kind == kind
    assert cause in fault.cause


def test_a_request_must_lie_at_a_leaf():
    with pytest.raises(arena.InputError, match="node 0 is no leaf"):
        waiting("aggregation", ONE_EDGE, (0, 0))


def test_ready_made_settings_and_the_third_step():
    env = gym.make(
        "arena/Aggregation-v0", metric="joint-replenishment", n=4, gaps=[0, 2], requests=1
    )
    masks = [env.reset()[1]["action_mask"].nonzero()[0].tolist()]
    for action in (5, 3, 12):
        info = env.step(action)[-1]
        masks.append(info["action_mask"].nonzero()[0].tolist())
    assert masks[:3] == [[4, 5, 6, 7], [2, 3], [8, 9, 10, 11, 12]]
    assert info["instance"]["requests"] == [{"t": "2", "at": 3, "deadline": "4"}]
    assert info["instance"]["setting"]["metric"]["edges"] == [[0, 1, "4"], [1, 2, "1"], [1, 3, "1"]]
