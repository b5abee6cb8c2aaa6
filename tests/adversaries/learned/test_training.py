"""Learned adversaries, the other seat, and the files of policies."""

import copy
import json
import pickle
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import arena
from adversaries import attack, play
from adversaries.learned import OtherSeat, Policy, as_algorithm, train
from arena import exact
from arena.model import registry
from arena.problems import k_server
from properties import check

from support import PROBLEMS, ROOT

SEATS = [("hydra", "likeliest"), ("generalized-k-server", "antipode"), ("k-server", "cruel")]


def test_it_learns_to_request_the_missing_page():
    done = train("k-server", "lru", k=4, requests=16, episodes=4000)
    assert done.result.ratio == done.curve[-1].policy == 4
    assert done.curve[-1].mean > 1.2 * done.curve[0].mean
    assert play("k-server", "lru", done.policy).ratio == 4


@pytest.mark.parametrize("problem", PROBLEMS)
def test_one_command_gives_a_witness_and_a_policy_that_plays(problem, cli):
    name = registry.problem(problem).default_algorithm
    game = problem, "--algorithm", name, "--json"
    (record,) = cli("train", *game, "--requests", 2, "--episodes", 1, "--out", "w.json").records
    assert arena.verify("w.json")[0].valid
    assert (
        json.loads(Path("w.policy.json").read_text())["curve"][0]["episodes"] == record["episodes"]
    )
    (again,) = cli("play", *game, "--adversary", record["policy"]).records
    worth = again["alg"] if problem == "hydra" else again["ratio"]
    assert again["opt"] == "0" or float(exact(worth)) == pytest.approx(record["policy_return"])


def test_a_budget_of_episodes_repeats_from_its_seed():
    first, again = (train("hydra", "herc", episodes=600, seed=3) for _ in range(2))
    assert first.result.instance == again.result.instance
    assert np.array_equal(first.policy.layers[0][0], again.policy.layers[0][0])


def test_a_fault_ends_the_training():
    class Idle(k_server.Algorithm):
        def on_event(self, view):
            pass

    done = train("k-server", Idle, episodes=100_000)
    assert (done.result.fault.kind, len(done.curve)) == ("request never served", 0)


def test_any_function_of_the_observation_is_an_adversary(cli):
    assert play("k-server", "lru", lambda seen: seen[:4].argmin(), requests=12).ratio == 3
    Path("f.py").write_text("def gap(seen): return seen[:4].argmin()\ndef odd(seen): return 'x'")
    game = "play", "k-server", "--algorithm", "lru", "--adversary"
    assert cli(*game, "f.py:gap", "--json").records[0]["ratio"] == "3"
    assert "the policy gave 'x'" in cli(*game, "f.py:odd").stderr


def test_a_stored_policy_still_plays():
    path = str(ROOT / "tests/stored/policy-format-1.json")
    assert play("k-server", "lru", path).ratio == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "reads up to 1"),
        ({"kind": "witness"}, "no policy"),
        ({"problem": "hydra"}, "is a hydra adversary"),
        ({"seat": "algorithm"}, "not a k-server adversary"),
        ({"layers": [{"weights": [[1, 2], [3]], "bias": [0, 0]}]}, r"weights\[1\]"),
        ({"layers": [{"weights": [[1]] * 9, "bias": [0]}]}, "was trained on"),
    ],
)
def test_a_wrong_policy_is_refused(change, message, tmp_path):
    stored = json.loads((ROOT / "tests/stored/policy-format-1.json").read_text())
    (tmp_path / "p.json").write_text(json.dumps(stored | change))
    with pytest.raises(arena.InputError, match=message):
        play("k-server", "lru", str(tmp_path / "p.json"))


@pytest.mark.filterwarnings("ignore:.*not having a spec")
@pytest.mark.parametrize(("problem", "adversary"), SEATS)
@pytest.mark.parametrize("random", [False, True])
def test_the_other_seat_agrees_with_the_policy_as_an_algorithm(problem, adversary, random):
    env = OtherSeat(problem, "random" if random else adversary)
    check_env(env)

    def policy(observation):
        return int(observation @ np.arange(len(observation))) % env.action_space.n

    (observation, _), total, done = env.reset(seed=1), 0, False
    while not done:
        observation, reward, done, _, info = env.step(policy(observation))
        total += reward
    result = arena.run(arena.Instance.from_json(info["instance"]), as_algorithm(problem, policy))
    assert -total == result.alg == exact(info["alg"]) > 0


def test_a_trained_algorithm_can_be_fuzzed_and_attacked(cli):
    game = "k-server", "--adversary", "cyclic", "--set", "k=2", "--requests", 8
    (record,) = cli("train", *game, "--episodes", 500, "--policy", "p.json", "--json").records
    assert exact(record["ratio"]) <= exact("5/4")  # LRU has 2.
    check("k-server", "p.json", examples=30)
    assert attack("k-server", "p.json", requests=8, evaluations=300).ratio >= 2
    with pytest.raises(arena.Unsupported, match="was trained on"):
        play("k-server", as_algorithm("k-server", Policy.load("p.json")), "cyclic", k=3)


def test_the_other_seat_exists_for_three_problems():
    with pytest.raises(
        arena.InputError, match=r"choose from: generalized-k-server, hydra, k-server$"
    ):
        OtherSeat("matching")
    assert isinstance(OtherSeat("hydra"), gym.Env)


@pytest.mark.parametrize("problem", [problem for problem, _ in SEATS])
def test_the_other_seat_is_copied_in_mid_episode(problem):
    def rest(env):
        steps = [env.step(1)]
        while not steps[-1][2]:
            steps.append(env.step(len(steps) % env.action_space.n))
        return [step[1] for step in steps], steps[-1][4]["instance"], env.reset()[0].tolist()

    env = OtherSeat(problem)
    env.reset(seed=3)
    assert not env.step(0)[2]
    copied, unpickled = copy.deepcopy(env), pickle.loads(pickle.dumps(env))
    assert rest(copied) == rest(unpickled) == rest(env)


class LateChance(k_server.Algorithm):
    designed_for = {"metric": "uniform"}
    misses = 0

    def on_event(self, view):
        self.misses = 0 if view.covers(view.request.at) else self.misses + 1
        if self.misses:
            place = int(view.coin.random() * 2) if self.misses > 4 else 0
            view.move(view.servers[place], view.request.at)


def test_training_goes_on_when_the_table_is_outgrown():
    options = {"k": 2, "requests": 6, "samples": 2}
    envs = gym.make_vec("arena/KServer-v0", 2, algorithm=LateChance, **options)
    assert not isinstance(envs, gym.vector.SyncVectorEnv)
    assert train("k-server", LateChance, episodes=600, **options).result.alg >= 5
