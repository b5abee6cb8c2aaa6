"""A misspelt keyword is answered with the keywords of the function that was called."""

import pytest

import arena

from support import servers

LRU = ("k-server", "lru")
INSTANCE = servers(3, [0, 1], [2, 0])


@pytest.mark.parametrize(
    ("function", "arguments", "typo", "meant"),
    [
        ("fuzz", LRU, "exmples", "examples"),
        ("fuzz", LRU, "metrc", "metric"),
        ("check", LRU, "bond", "bound"),
        ("attack", LRU, "evaluation", "evaluations"),
        ("solve", LRU, "maxstates", "max_states"),
        ("play", (*LRU, "cruel"), "sead", "seed"),
        ("train", LRU, "episods", "episodes"),
        ("train", LRU, "rewrd", "reward"),
    ],
)
def test_a_function_with_options(function, arguments, typo, meant):
    with pytest.raises(arena.InputError, match=f"'{typo}' .did you mean '{meant}'.* params, .* k,"):
        getattr(arena, function)(*arguments, **{typo: 5})


def test_a_function_without_options():
    with pytest.raises(TypeError, match="did you mean 'seed'"):
        arena.run(INSTANCE, "lru", sead=1)


def test_load(tmp_path):
    (tmp_path / "log.csv").write_text("time,zone\n1,A\n2,B\n")
    with pytest.raises(arena.InputError, match="did you mean 'problem'"):
        arena.load(tmp_path / "log.csv", problme="matching")


def test_out_points_to_save_witness():
    with pytest.raises(arena.InputError, match=r"no keyword 'out'.*arena\.save_witness"):
        arena.fuzz(*LRU, out="w.json")


def test_an_unknown_parameter_of_the_algorithm_keeps_its_own_error():
    with pytest.raises(arena.InputError, match="unknown lru parameter 'k'"):
        arena.fuzz(*LRU, params={"k": 2}, k=2)
