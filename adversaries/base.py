"""The base class of scripted adversaries."""

from collections.abc import Iterator
from typing import Any

from arena.base.errors import InputError
from arena.engine.episode import Episode


class Adversary:
    """Base class of a scripted adversary. Subclass it, and define `moves`.

    The keyword arguments of your `__init__`, which need defaults, become options of `play` and keys
    of `--set`.

    Examples:
        >>> import arena
        >>> from arena.problems.k_server import Request
        >>> class Cycle(arena.Adversary):
        ...     def moves(self, episode):
        ...         for step in range(2, 8):
        ...             yield Request(step % 3)
        >>> print(arena.play("k-server", "lru", Cycle, k=2).ratio)
        2
    """

    remark: str | None = None
    """A note on how the episode went, which `arena play` prints afterwards."""

    picks_any_time = False
    """Set this if requests may arrive at any time, and not only after one of the `gaps`."""

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        """Adjust the options before the episode starts. Override this to build your own setting.

        Args:
            options: The user's options, without those that `__init__` took.

        Returns:
            The options of the episode, such as `setting` and `requests`.
        """
        return options

    def moves(self, episode: Episode) -> Iterator[Any]:
        """Make the requests. Each is played before the generator goes on.

        Args:
            episode: The game so far, including the algorithm's distribution.

        Yields:
            Requests, or numbered actions of the problem's environment.
        """
        raise NotImplementedError(f"{type(self).__name__} must define moves(self, episode)")


def own_setting(options: dict[str, Any], *allowed: str) -> None:
    """Refuse the options that a construction with its own setting would have to ignore."""
    for key in options:
        if key not in allowed:
            raise InputError(f"this adversary builds its own setting, so it takes no {key}")
