"""The lower bound constructions for non-metric facility location and set cover."""

import pytest

from adversaries import play
from arena import InputError
from arena.base.numbers import harmonic
from arena.problems import set_cover

F, S = "nonmetric-facility", "set-cover"


@pytest.mark.parametrize("bits", [2, 4, 8, 10])
def test_the_bit_game_makes_every_deterministic_algorithm_buy_everything(bits):
    results = {name: play(F, name, "unknown-graph", facilities=bits) for name in ("int", "det")}
    assert [len(result.instance.requests) for result in results.values()] == [1, 1]
    others = [play(S, name, "bit-game", bits=bits) for name in ("greedy", "potential")]
    others.append(play(F, "greedy", "unknown-graph", facilities=bits))
    assert {(result.alg, result.opt) for result in (*results.values(), *others)} == {(bits, 1)}


def test_the_bit_game_costs_a_randomized_algorithm_the_harmonic_number():
    class AnySet(set_cover.Algorithm):
        def on_event(self, view):
            if not view.covers(view.request.element):
                view.buy(view.coin.choice(view.setting.holding[view.request.element]))

    result = play(S, AnySet, "bit-game", bits=4)
    assert (result.alg, result.opt) == (harmonic(4), 1)


@pytest.mark.parametrize(
    ("k", "elements", "sets", "greedy", "potential"), [(2, 32, 112, 4, 14), (3, 96, 594, 6, 25)]
)
def test_blocks(k, elements, sets, greedy, potential):
    results = [play(S, name, "blocks", k=k, r=2) for name in ("greedy", "potential")]
    setting = results[0].instance.setting
    assert (setting.elements, len(setting.sets)) == (elements, sets)
    assert [(result.alg, result.opt) for result in results] == [(greedy, 1), (potential, 1)]


def test_blocks_refuses_a_family_that_is_too_large():
    with pytest.raises(InputError, match="too large a family"):
        play(S, "greedy", "blocks", k=4, r=4)
