"""The instances that a search starts from: given ones, files, and adversaries' constructions."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from adversaries.base import Adversary
from adversaries.match import AdversarySpec, drive, start_match
from arena.base.errors import InputError
from arena.engine.expectation import SAMPLES
from arena.engine.factory import AlgorithmFactory
from arena.io.files import load
from arena.io.instances import one_instance
from arena.model import registry
from arena.model.instance import Instance

# An instance, the path of an instance file, or an adversary.
Start = Instance | str | os.PathLike[str] | type[Adversary]


def starting_instances(
    starts: Start | Iterable[Start],
    factory: AlgorithmFactory,
    options: Mapping[str, Any],
    seed: int,
) -> list[Instance]:
    """`options` are those of the search, and must include `requests`."""
    if isinstance(starts, str) or not isinstance(starts, Iterable):
        starts = [starts]
    instances = []
    for start in starts:
        if isinstance(start, type) or (isinstance(start, str) and _is_adversary(start, factory)):
            instances.append(_played(start, factory, options, seed))
        elif isinstance(start, str | os.PathLike):
            instances += load(start)
        else:
            instances.append(one_instance(start))
    return instances


def _is_adversary(name: str, factory: AlgorithmFactory) -> bool:
    if Path(name).suffix == ".json":
        return False
    known = registry.entries("adversaries", factory.problem.name)
    return name in known or ".py:" in name or name.endswith(".py")


def _played(
    adversary: AdversarySpec, factory: AlgorithmFactory, options: Mapping[str, Any], seed: int
) -> Instance:
    """The adversary's input, at the largest size that it has up to the number of requests."""
    options = dict(options)
    while options["requests"] > 1:
        with suppress(InputError):
            start_match(factory, adversary, options, seed, False, SAMPLES)
            break
        options["requests"] -= 1
    opponent, episode = start_match(factory, adversary, options, seed, False, SAMPLES)
    drive(opponent, episode)
    return episode.whole_instance()
