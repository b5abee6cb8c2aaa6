"""The native vector environment and the table behind it give the plain environment's episodes."""

import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.vector import SyncVectorEnv

import arena
from algorithms.k_server.lru import Lru
from arena.engine import branches
from arena.environments import single, vector
from arena.environments.vector import TableVectorEnv
from arena.problems import k_server

from support import line

K, G, H = "arena/KServer-v0", "arena/GeneralizedKServer-v0", "arena/Hydra-v0"


class UsersLru(Lru):
    pass


def steps(envs, count, seed=0):
    rng, seen = np.random.default_rng(seed), []
    for _ in range(count):
        *arrays, info = envs.step(rng.integers(envs.single_action_space.n, size=envs.num_envs))
        info.pop("instance", None)  # Gymnasium turns these dicts inside out.
        seen.append(
            ([a.tolist() for a in arrays], {key: list(map(str, v)) for key, v in info.items()})
        )
    return seen


@pytest.mark.parametrize(
    ("name", "options"),
    [
        (K, {}),
        (K, {"algorithm": UsersLru, "reward": "excess", "c": "3/2"}),
        (K, {"algorithm": "marking", "reward": "running-ratio"}),
        (
            K,
            {
                "algorithm": "greedy",
                "setting": {"metric": line(0, "1/3", "5/7", 2**70), "servers": [0, 1]},
            },
        ),
        (G, {"algorithm": "harmonic", "k": 2, "reward": "cost"}),
        (G, {"k": 2}),
        (H, {}),
        (H, {"algorithm": "dfs"}),
    ],
)
def test_it_gives_the_episodes_of_plain_environments(name, options, monkeypatch):
    native = gym.make_vec(name, 5, requests=7, **options)
    monkeypatch.setattr(single, "MAX_STATES", 0)
    plain = gym.make_vec(name, 5, vectorization_mode="sync", requests=7, **options)
    assert isinstance(native, TableVectorEnv)
    assert native.reset(seed=0)[0].tolist() == plain.reset(seed=0)[0].tolist()
    assert steps(native, 25) == steps(plain, 25)


def test_its_last_info_holds_each_copys_instance():
    envs = gym.make_vec(K, 2, requests=2)
    envs.reset()
    envs.step([3, 1])
    assert envs.action_masks().all()
    info = envs.step([0, 2])[-1]
    assert [arena.run(arena.Instance.from_json(i), "lru").alg for i in info["instance"]] == [2, 0]


@pytest.mark.parametrize("room", [3, 10_000])
def test_the_plain_environment_is_the_same_with_a_table(room, monkeypatch):
    def played(states):
        monkeypatch.setattr(single, "MAX_STATES", states)
        envs = gym.make_vec(K, 2, vectorization_mode="sync", algorithm="marking", requests=9)
        envs.reset(seed=0)
        return steps(envs, 50)

    assert played(room) == played(0)


def test_a_game_that_outgrows_exact_branches_goes_on_by_its_own_seed(monkeypatch):
    def played(states):
        monkeypatch.setattr(single, "MAX_STATES", states)
        envs = gym.make_vec(K, 1, vectorization_mode="sync", algorithm="marking", n=7, samples=5)
        envs.reset(seed=4)
        return steps(envs, 50)

    monkeypatch.setattr(branches, "MAX_BRANCHES", 4)
    assert played(1000) == played(0)
    assert played(0)[23][1]["exact"] == ["False"]


def test_a_full_table_starts_afresh(monkeypatch):
    def played():
        envs = gym.make_vec(K, 3, algorithm="lfu", requests=4)
        envs.reset()
        return steps(envs, 60), len(envs._table.states)

    roomy, states = played()
    monkeypatch.setattr(vector, "MAX_STATES", 30)
    cramped, fewer = played()
    assert (cramped, fewer < states) == (roomy, True)


def test_it_can_be_copied_in_mid_episode():
    envs = gym.make_vec(H, 3)
    envs.reset()
    steps(envs, 4)
    twins = copy.deepcopy(envs), pickle.loads(pickle.dumps(envs))
    assert [steps(twin, 20, 1) for twin in twins] == [steps(envs, 20, 1)] * 2


class Generator(Lru):
    def start(self, view):
        super().start(view)
        self.count = (i for i in range(9))


class Idle(k_server.Algorithm):
    def on_event(self, view):
        pass


@pytest.mark.parametrize(
    "options",
    [{"algorithm": Generator}, {"algorithm": Idle}, {"adaptive": True}, {"k": 8, "n": 40}],
)
def test_without_a_table_the_copies_are_plain(options):
    assert isinstance(gym.make_vec(K, 2, **options), SyncVectorEnv)


def test_an_algorithm_with_hidden_state_is_found_out():
    calls = []

    class Forgetful(k_server.Algorithm):
        def on_event(self, view):
            calls.append(0)
            if not view.covers(view.request.at):
                view.move(view.servers[len(calls) % 3], view.request.at)

    envs = gym.make_vec(K, 4, algorithm=Forgetful)
    envs.reset()
    with pytest.raises(arena.InputError, match="differently from its copies"):
        steps(envs, 24)


def test_a_bad_action_is_an_error():
    envs = gym.make_vec(K, 2)
    envs.reset()
    with pytest.raises(arena.InputError, match="expected 2 actions"):
        envs.step([0, 4])
