"""Facility location on any metric, by embedding it in a random tree."""

import arena
from arena.problems import facility
from properties import check

from support import line, waiting


def test_explore_embeds_any_other_metric_and_its_cost_is_exact():
    setting = {"metric": line(0, 1, 4, 9), "opening": 6}
    instance = waiting("facility", setting, (0, 0), (1, 3, {"deadline": 2}), (1, 2), (5, 1))
    result = arena.run(instance, "explore")
    assert (result.randomized, result.exact) == (True, True)
    assert result.alg == arena.run(instance, "embedded").alg


def test_a_large_embedding_is_sampled_at_once():
    setting = {"metric": line(*range(0, 90, 3)), "opening": 20}
    result = arena.run(waiting("facility", setting, (0, 3), (1, 20)), "explore", samples=5)
    assert (result.exact, result.fault) == (False, None)


def test_embedded_takes_a_users_tree_algorithm():
    class AtTheRoot(facility.Algorithm):
        def on_event(self, view):
            view.open(root := view.setting.metric.root)
            for request in view.pending:
                view.connect(request, root)

    check("facility", "embedded", params={"algorithm": AtTheRoot}, n=3, examples=60)
