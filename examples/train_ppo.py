"""Train an adversary for LRU with MaskablePPO. It needs the `rl` extra."""

import gymnasium as gym

import arena


def main(steps: int = 30_000) -> float:
    """Train for this many steps, play one episode, and return the ratio of its instance."""
    from sb3_contrib import MaskablePPO

    env = gym.make("arena/KServer-v0", algorithm="lru", k=3, requests=12, reward="running-ratio")
    model = MaskablePPO("MlpPolicy", env, gamma=1, n_steps=512, seed=0).learn(steps)

    observation, info = env.reset()
    done = False
    while not done:
        action, _ = model.predict(observation, action_masks=info["action_mask"], deterministic=True)
        observation, _, done, _, info = env.step(action)

    result = arena.run(arena.Instance.from_json(info["instance"]), "lru")
    print(f"ALG {result.alg}, OPT {result.opt}, ratio {result.ratio}")
    return float(result.ratio or 0)


if __name__ == "__main__":
    main()
