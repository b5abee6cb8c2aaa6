import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import arena
from arena import exact
from arena.environments.ids import environment_id
from arena.problems import k_server

from support import ALGORITHMS, PROBLEMS, line

IDS = [
    "arena/Hydra-v0",
    "arena/GeneralizedKServer-v0",
    "arena/KServer-v0",
    "arena/Matching-v0",
    "arena/Facility-v0",
    "arena/FacilityTwoSided-v0",
    "arena/Aggregation-v0",
    "arena/Service-v0",
    "arena/SteinerLeasing-v0",
    "arena/NonmetricFacility-v0",
    "arena/SetCover-v0",
    "arena/NodeSteiner-v0",
]


def finish(env, info, seed=0):
    """Play allowed moves to the end. Return the observations, the rewards and the last info."""
    rng, seen, rewards, done = np.random.default_rng(seed), [], [], False
    while not done:
        mask = info["action_mask"]
        assert mask.dtype == np.int8
        assert np.array_equal(env.action_masks(), mask)
        observation, reward, done, truncated, info = env.step(rng.choice(np.flatnonzero(mask)))
        assert observation in env.observation_space
        assert (truncated, info["masked"], info["action_mask"].any()) == (False, False, True)
        seen.append(observation.tolist())
        rewards.append(reward)
    return seen, rewards, info


def episode(env, seed=0):
    return finish(env, env.reset(seed=seed)[1], seed)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", IDS)
def test_check_env(name):
    check_env(gym.make(name, render_mode="ansi").unwrapped)


@pytest.mark.parametrize(("problem", "name"), ALGORITHMS)
def test_an_episode_agrees_with_a_run_of_its_instance(problem, name):
    seen, rewards, info = episode(gym.make(environment_id(problem), algorithm=name))
    result = arena.run(arena.Instance.from_json(info["instance"]), name)
    assert exact(info["alg"]) == result.alg
    wanted = result.alg if problem == "hydra" else result.ratio
    assert sum(rewards) == pytest.approx(float(wanted))
    steps_left = [observation[-1] for observation in seen]
    assert steps_left == pytest.approx([1 - step / len(seen) for step in range(1, len(seen) + 1)])


@pytest.mark.parametrize("name", IDS[1:])
@pytest.mark.parametrize("reward", ["excess", "running-ratio", "cost"])
def test_dense_rewards_add_up_to_the_objective(name, reward):
    _, rewards, info = episode(gym.make(name, reward=reward, c="3/2"))
    alg, opt = exact(info["alg"]), exact(info["opt"])
    wanted = {"excess": alg - opt * 3 / 2, "running-ratio": alg / opt, "cost": alg}[reward]
    assert exact(info["objective"]) == wanted
    assert sum(rewards) == pytest.approx(float(wanted), rel=1e-14, abs=1e-14)
    assert np.count_nonzero(rewards[:-1])


@pytest.mark.parametrize("name", IDS)
def test_equal_seeds_give_equal_episodes_in_vector_environments_too(name):
    def played(mode):
        envs, rng = gym.make_vec(name, 2, mode, requests=2), np.random.default_rng(0)
        seen = [envs.reset(seed=5)[0].tolist()]
        for actions in rng.integers(envs.single_action_space.n, size=(15, 2)):
            seen.append([array.tolist() for array in envs.step(actions)[:3]])
        envs.close()
        return seen

    assert played("sync") == played("async") == played(None)


@pytest.mark.parametrize("name", IDS)
def test_a_frame_shows_the_episode(name):
    env = gym.make(name, render_mode="rgb_array", requests=2)
    info = env.reset()[1]
    before = env.render()
    finish(env, info)
    assert (before.shape, before.dtype) == ((480, 640, 3), np.uint8)
    assert (env.render() != before).any()


def test_the_observation_shows_the_optimum():
    env = gym.make("arena/KServer-v0", k=2)
    env.reset()
    env.step(2)
    # LRU holds 2 and 0. So does OPT, for 1 in all, and page 1 would cost it one more.
    covered, rises, configurations = env.step(0)[0][:-1].reshape(3, 3).tolist()
    assert (covered, rises, sorted(configurations)) == ([1, 0, 1], [0, 0.5, 0], [0, 0.5, 0.5])


@pytest.mark.parametrize(("action", "time", "waiting"), [(4, "4", 2), (5, "4097/1024", 0)])
def test_time_can_run_to_the_algorithms_next_action(action, time, waiting):
    setting = {"metric": line(0, 4)}
    env = gym.make("arena/Matching-v0", setting=setting, gaps=[0, 1], render_mode="ansi")
    env.reset()
    for step in (2, 0, 2, 1, action):
        env.step(step)
    assert (env.render().splitlines()[1], env.render().count("#")) == (f"time {time}", waiting)


def test_time_can_run_until_a_lease_ends():
    env = gym.make("arena/SteinerLeasing-v0", metric="parking-permit", leases=2, requests=3)
    env.reset()
    infos = [env.step(action)[-1] for action in (env.action_space.n - 1, 1) * 3]
    assert [request["t"] for request in infos[-1]["instance"]["requests"]] == ["0", "1", "4"]


def test_either_lets_the_first_request_decide_between_delay_and_deadlines():
    env = gym.make("arena/Service-v0", algorithm="levels")
    for seed in range(4):
        requests = episode(env, seed)[2]["instance"]["requests"]
        assert len({"deadline" in request for request in requests}) == 1


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("adaptive", [False, True])
def test_copies_in_mid_episode_go_on_alike(problem, adaptive):
    name = "marking" if problem == "k-server" else None
    env = gym.make(environment_id(problem), algorithm=name, adaptive=adaptive)
    info = env.reset(seed=3)[1]
    for _ in range(5):
        info = env.step(np.flatnonzero(info["action_mask"])[-1])[-1]
    twins = [copy.deepcopy(env), pickle.loads(pickle.dumps(env))]
    assert [finish(twin, info)[:2] for twin in twins] == [finish(env, info)[:2]] * 2


def test_an_oblivious_agent_never_sees_the_coin():
    def seen(seed, **options):
        env = gym.make("arena/KServer-v0", algorithm="marking", **options)
        return str(finish(env, env.reset(seed=seed)[1])[:2])

    assert seen(1) == seen(2)
    assert seen(1, adaptive=True) == seen(1, adaptive=True) != seen(2, adaptive=True)


def test_a_masked_action_becomes_the_next_allowed_one():
    env = gym.make("arena/Hydra-v0", k=2)
    env.reset()
    infos = [env.step(action)[-1] for action in (4, 0, 2, 4)]
    assert [info["masked"] for info in infos] == [True, True, False, False]
    assert [kill["kill"] for kill in infos[-1]["instance"]["requests"]] == [0, 1, 2, 4]


def test_a_large_request_is_built_over_several_steps():
    sizes = [2, 3] * 5
    setting = {"sizes": sizes, "start": [0] * 10}
    env = gym.make("arena/GeneralizedKServer-v0", setting=setting, requests=3)
    seen, _, info = episode(env)
    assert (env.action_space.n, len(seen)) == (3, 30)
    assert len(arena.Instance.from_json(info["instance"]).requests) == 3


def test_with_opt_zero_the_reward_stays_finite():
    env = gym.make("arena/GeneralizedKServer-v0", requests=1)
    env.reset()
    _, reward, _, _, info = env.step(0b011)
    assert (reward, info["ratio"]) == (pytest.approx(1 + 2 / 3), "inf")


def test_a_users_fault_ends_the_episode():
    class Idle(k_server.Algorithm):
        def on_event(self, view):
            pass

    env = gym.make("arena/KServer-v0", algorithm=Idle)
    env.reset()
    _, reward, done, _, info = env.step(3)
    assert (reward, done, info["instance"]["requests"]) == (0, True, [{"at": 3}])
    assert info["fault"].startswith("request never served at step 1")
    with pytest.raises(gym.error.ResetNeeded):
        env.step(0)


def test_render_shows_the_time_and_who_waits():
    setting = {"metric": line(0, 9)}
    env = gym.make("arena/Matching-v0", setting=setting, gaps=[0, 2], render_mode="ansi")
    env.reset()
    for action in (2, 1, 3):
        env.step(action)
    assert env.render() == "1 of 8 requests, cost 0\ntime 2\nwaiting: #0 at 1 since 0\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reward": "ratio"}, "choose from: cost"),
        ({"algorithm": "lru"}, "unknown hydra algorithm"),
        ({"algorithm": k_server.Algorithm}, "must subclass arena.problems.hydra.Algorithm"),
        ({"height": 3}, "unknown hydra option"),
        ({"k": 12}, "more than 200,000 nodes"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(arena.InputError, match=message):
        gym.make("arena/Hydra-v0", **options)


def test_an_action_outside_the_space_is_an_error():
    env = gym.make("arena/KServer-v0")
    env.reset()
    with pytest.raises(arena.InputError, match="action 4 is outside"):
        env.step(4)
