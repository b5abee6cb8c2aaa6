"""A prompt at which a person plays the adversary."""

import re
import sys
from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary
from arena.base.errors import InputError, Unsupported
from arena.base.fields import Field
from arena.engine.episode import Episode
from arena.reports.text import brief


class Human(Adversary):
    """Type the requests yourself at a prompt; `q` ends the input."""

    def moves(self, episode: Episode) -> Iterator[Any]:
        _say(f"setting: {brief(episode.setting.to_json())}")
        _say(f"Type {episode.moves.prompt}, or q to end the input.")
        while episode.requests_left and not episode.done:
            _say(f"\n{episode.render()}")
            if not self._take_request(episode):
                break
        missing = len(episode.whole_instance().requests) - len(episode.requests)
        if missing:
            self.remark = f"{missing} request was added at the end, to make the input whole"
        return iter(())

    def _take_request(self, episode: Episode) -> bool:
        """Prompt until a valid request is played. Return False if the person ends the input."""
        while True:
            _say("> ", end="")
            try:
                line = sys.stdin.readline()
            except KeyboardInterrupt:
                line = ""
            if not line or line.strip().lower() in ("q", "quit", "exit"):
                _say("")
                return False
            try:
                words = re.findall(r"[^\s,()\[\]]+", line)
                # A person may pick any time, not only the gaps on the environment's menu.
                episode.serve(episode.setting.read_request(Field(episode.moves.parse(words))))
            except Unsupported:
                raise
            except InputError as error:
                _say(f"Not played: {error}")
            else:
                return True


def _say(text: str, end: str = "\n") -> None:
    # Write to standard error, because standard output is reserved for the result.
    print(text, end=end, file=sys.stderr, flush=True)
