"""The algorithms for Steiner tree leasing."""

import arena
from arena import exact
from properties import check

from support import line, make

PROBLEM = "steiner-leasing"


def leasing(metric, leases, *requests, model="interval"):
    menu = [{"duration": duration, "cost": cost} for duration, cost in leases]
    setting = {"metric": metric, "root": 0, "leases": menu, "model": model}
    return make(PROBLEM, setting, [{"t": t, "at": at} for t, at in requests])


def test_the_standard_model_buys_the_real_lease_and_forgets_it_with_the_period():
    requests = (3, 1), (4, 1), (7, 1)
    instance = leasing(line(0, 1), [(6, 3), (5, 7)], *requests, model="standard")
    assert [(act.after, act.action[3]) for act in arena.run(instance, "accumulate").solution] == [
        (1, 0),
        (2, 0),
    ]


def test_meyerson_rounds_its_fractions_by_one_threshold():
    # Two steps give the long kind 1/4 and then 5/8. So it costs 2 with probability 5/8.
    result = arena.run(leasing(line(0, 1), [(1, 1), (8, 2)], (0, 1)), "meyerson")
    assert (result.alg, result.exact) == (exact("13/8"), True)


def test_meyerson_on_other_metrics():
    check(PROBLEM, "meyerson", metric="any", n=3, requests=4, examples=40)
