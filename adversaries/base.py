"""What a scripted adversary is."""

from collections.abc import Iterator
from typing import Any

from arena.base.errors import InputError
from arena.engine.episode import Episode


class Adversary:
    """Its own options are keyword arguments of `__init__`, with defaults."""

    remark: str | None = None
    """Something that the user should know about how the episode went."""

    picks_any_time = False
    """Whether its requests come at times that it works out, and not from the menu of `gaps`."""

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        """The options of the episode, given the user's. This is the place to build a setting."""
        return options

    def moves(self, episode: Episode) -> Iterator[Any]:
        """Yield requests, or the environment's numbered actions. Each is played before the next."""
        raise NotImplementedError(f"{type(self).__name__} must define moves(self, episode)")


def own_setting(options: dict[str, Any], *allowed: str) -> None:
    """Refuse the options that a construction with its own setting would have to ignore."""
    for key in options:
        if key not in allowed:
            raise InputError(f"this adversary builds its own setting, so it takes no {key}")
