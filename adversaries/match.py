"""One match between an algorithm and a scripted adversary."""

import logging
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any, Unpack

from adversaries.base import Adversary
from adversaries.policies.acting import as_adversary
from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.keywords import suggests_keywords
from arena.base.options import check_names, defaults, take
from arena.engine.episode import Episode
from arena.engine.evaluation import Result
from arena.engine.expectation import SAMPLES
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.loading import find
from arena.io.configuration import configure_episode, option_names
from arena.model.problem import Problem
from arena.model.sizes import PlayOptions

# A name or a file, a class, or a function from an environment's observations to its actions.
AdversarySpec = str | type[Adversary] | Callable[..., Any]


@suggests_keywords
def play(
    problem: str,
    algorithm: AlgorithmSpec,
    adversary: AdversarySpec,
    *,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
    adaptive: bool = False,
    samples: int = SAMPLES,
    **options: Unpack[PlayOptions],
) -> Result:
    """Play one match between an algorithm and an adversary.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        adversary: A name from `arena list`, "file.py:Class", the path of a saved policy, a
            subclass of `Adversary`, or a function from an observation to an action.
        params: Keyword arguments for the algorithm's constructor.
        seed: The seed of every random choice.
        adaptive: Whether the adversary sees one run of the algorithm. By default it is oblivious,
            and sees only the distribution.
        samples: How many runs to average where the exact expected cost is out of reach.
        **options: Sizes such as `k=4`, `requests`, a `setting`, and the adversary's own options.
            `arena list PROBLEM` shows those of the problem and of each adversary, and
            `PlayOptions` describes them.

    Returns:
        The algorithm's cost on the input that the adversary made, beside the optimum.

    Raises:
        InputError: An argument is wrong, or the algorithm does not repeat from its seed.

    Examples:
        >>> import arena
        >>> print(arena.play("k-server", "lru", "cruel", k=4).ratio)
        4
    """
    factory = load_algorithm(problem, algorithm, params)
    opponent, episode = start_match(factory, adversary, options, seed, adaptive, samples)
    drive(opponent, episode)
    if opponent.remark:
        logging.getLogger("arena").info(opponent.remark)
    return episode.result()


def find_adversary(problem: Problem, adversary: AdversarySpec) -> type[Adversary]:
    """The adversary's class, from any form that `play` takes."""
    kind: Any = adversary
    if isinstance(adversary, str):
        kind = find(
            adversary, Adversary, kind="adversaries", what="adversary", problem=problem.name
        )
    if callable(kind) and not isinstance(kind, type):
        kind = as_adversary(kind)
    if not (isinstance(kind, type) and issubclass(kind, Adversary)):
        raise InputError(
            f"{quote(adversary)} must be a subclass of adversaries.Adversary, "
            "or a function from an observation to an action"
        )
    return kind


def start_match(
    factory: AlgorithmFactory,
    adversary: AdversarySpec,
    options: Mapping[str, Any],
    seed: int,
    adaptive: bool,
    samples: int,
) -> tuple[Adversary, Episode]:
    """Make the adversary, and the episode that it is to play."""
    problem = factory.problem
    kind = find_adversary(problem, adversary)
    options = {key: value for key, value in options.items() if value is not None}
    check_names(options, [*defaults(kind), *option_names(problem), "setting"], "option")
    opponent = kind(**take(options, kind))
    config = configure_episode(
        factory, opponent.prepare(options), adaptive=adaptive, samples=samples
    )
    return opponent, Episode(config, seed)


def drive(
    adversary: Adversary, episode: Episode, progress: Callable[[int], None] = lambda made: None
) -> None:
    """Play the adversary's moves until it stops or the episode ends."""
    moves = adversary.moves(episode)
    while episode.requests_left and not episode.done:
        move = next(moves, None)
        if move is None:
            return
        make_move(adversary, episode, move)
        progress(len(episode.requests))


def make_move(adversary: Adversary, episode: Episode, move: Any) -> None:
    """Play one thing that the adversary has yielded: a numbered action or a request."""
    if isinstance(move, Integral):
        episode.step(int(move))
    elif adversary.picks_any_time:
        episode.serve(episode.setting.read_request(Field(move.to_json(), "request")))
    else:
        episode.request(move)
