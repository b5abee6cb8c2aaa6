"""The rules of the node-weighted Steiner tree problem, and the adversary's moves."""

import gymnasium as gym
import pytest

import arena
from arena import InputError
from arena.model.referee import Foul
from arena.model.solutions import Act

from support import make


def graph(weights, edges, *terminals):
    setting = {"weights": weights, "edges": edges}
    return make("node-steiner", setting, [{"at": at} for at in terminals])


PATH = graph([1, 2, 4, 8, 16], [[0, 1], [1, 2], [2, 3]], 0, 3)


def cost_of(*purchases):
    return PATH.replay().finish([Act(after, None, ("buy", node)) for after, node in purchases])


def test_nodes_are_paid_once_and_may_be_bought_in_any_order():
    assert cost_of((1, 2), (1, 0), (1, 4), (2, 3), (2, 2), (2, 1)) == 31


@pytest.mark.parametrize(
    ("purchases", "message"),
    [
        ([(2, 0)], "terminal 0 is not bought"),
        ([(1, 0), (2, 1), (2, 2)], "terminal 3 is not bought"),
        ([(1, 0), (2, 2), (2, 3)], "no bought path joins terminal 3 to the first one"),
        ([(1, 5)], "5 is not a node"),
    ],
)
def test_fouls(purchases, message):
    with pytest.raises(Foul, match=message):
        cost_of(*purchases)


def test_the_graph_may_fall_apart_but_the_terminals_may_not():
    assert arena.run(PATH, "facility-reduction").alg == 15
    with pytest.raises(InputError, match=r"requests\[1\].at: no path joins node 2"):
        graph([1, 1, 1], [[0, 1]], 0, 2)
    env = gym.make("arena/NodeSteiner-v0", setting=PATH)
    assert env.reset()[1]["action_mask"].all()
    env.step(0)
    observation, *_, info = env.step(2)
    assert info["action_mask"].tolist() == [0, 1, 0, 1, 0]
    assert observation[:-1].tolist() == [1, 1, 1, 0, 0, *[1, 0, 1, 0, 0]]
