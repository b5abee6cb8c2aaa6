"""Playing a trained policy, or any function from observations to actions, as an adversary."""

from collections.abc import Callable, Iterator
from typing import Any

from adversaries.base import Adversary
from adversaries.policies.policy import Policy
from arena.base.errors import InputError, describe_exception, quote
from arena.engine.episode import Episode
from arena.environments.observations import nearest_allowed, observe, running_optimum
from arena.model.moves import Mask


def decide(policy: Callable[..., Any], observation: Any, mask: Mask) -> int:
    """Ask the policy for an action. As in an environment, a masked one becomes the next allowed."""
    if isinstance(policy, Policy):
        return policy(observation, mask)
    try:
        action = policy(observation)
    except Exception as error:
        raise InputError(f"the policy raised {describe_exception(error)}") from error
    if not (hasattr(action, "__index__") and 0 <= action < len(mask)):
        raise InputError(f"the policy gave {quote(action)}; the actions are 0 to {len(mask) - 1}")
    return nearest_allowed(mask, int(action))


def as_adversary(policy: Callable[..., Any]) -> type[Adversary]:
    """Build an adversary that plays the policy on the observations of the environment."""

    class Acting(Adversary):
        def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
            """Default to the options and setting used in training, unless the user gives sizes."""
            trained = dict(policy.about.get("options", {})) if isinstance(policy, Policy) else {}
            if options.keys() - {"requests", *trained}:
                trained.pop("setting", None)
            return trained | options

        def moves(self, episode: Episode) -> Iterator[int]:
            # The observation includes the optimum's work function, if that is small enough.
            optimum = running_optimum(episode.config)
            work_function = 0  # Its number, after the first `counted` requests.
            counted = 0
            while True:
                if optimum and len(episode.requests) > counted:
                    work_function, _ = optimum.after(work_function)[
                        optimum.column[episode.requests[-1]]
                    ]
                    counted += 1
                observation = observe(
                    episode, optimum.seen(work_function).tolist() if optimum else ()
                )
                if isinstance(policy, Policy):
                    policy.check_fits(len(observation), episode.moves.count)
                yield decide(policy, observation, episode.moves.mask())

    return Acting
