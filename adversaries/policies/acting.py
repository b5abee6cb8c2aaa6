"""A policy, or any function from observations to actions, as an adversary."""

from collections.abc import Callable, Iterator
from typing import Any

from adversaries.base import Adversary
from adversaries.policies.policy import Policy
from arena.base.errors import InputError, describe_exception, quote
from arena.engine.episode import Episode
from arena.environments.observations import nearest_allowed, observe, running_optimum
from arena.model.moves import Mask


def decide(policy: Callable[..., Any], observation: Any, mask: Mask) -> int:
    """As in an environment, a masked action becomes the next allowed one."""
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
    class Acting(Adversary):
        def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
            """It plays where it was trained, unless the user gives sizes."""
            trained = dict(policy.about.get("options", {})) if isinstance(policy, Policy) else {}
            if options.keys() - {"requests", *trained}:
                trained.pop("setting", None)
            return trained | options

        def moves(self, episode: Episode) -> Iterator[int]:
            optimum, function, counted = running_optimum(episode.config), 0, 0
            while True:
                if optimum and len(episode.requests) > counted:
                    function, _ = optimum.after(function)[optimum.column[episode.requests[-1]]]
                    counted += 1
                observation = observe(episode, optimum.seen(function).tolist() if optimum else ())
                if isinstance(policy, Policy):
                    policy.check_fits(len(observation), episode.moves.count)
                yield decide(policy, observation, episode.moves.mask())

    return Acting
