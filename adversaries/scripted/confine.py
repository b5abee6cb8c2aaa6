"""The lower bound for randomized generalized k-server (Schmidt 2021, Theorem 5.3)."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from adversaries.base import Adversary
from adversaries.scripted.antipode import penalize
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.engine.episode import Episode
from arena.problems.generalized_k_server import Request
from arena.problems.generalized_k_server.model import Configuration

# Building the code enumerates all 2^k configurations.
MAX_K = 16


class Confine(Adversary):
    """Confine the algorithm to the words of a binary code, and remove its likeliest word each time.

    Every space has two points, so a configuration is a binary word of length k. A phase starts with
    a code of m words that are at least `distance` apart. The adversary penalizes other
    configurations until the algorithm is almost surely on a word, removes the likeliest word, and
    repeats until no word is left. A phase costs the algorithm at least (distance/2)(H(m) - 1), and
    OPT at most k (Schmidt 2021, Theorem 5.3).

    It needs exact probabilities. By default k is 4, and the input ends after 20,000 `requests`.

    Args:
        distance: The least Hamming distance between two words, at most k. By default it is k/2,
            rounded down but at least 1.
        phases: The number of phases.
    """

    def __init__(self, distance: object = None, phases: object = 10) -> None:
        self.distance = None if distance is None else Field(distance, "distance").whole(1)
        self.phases = Field(phases, "phases").whole(1)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        # Limit the requests, as a phase need not end if the algorithm keeps leaving the code.
        defaults = {"requests": 20_000}
        if "setting" not in options:
            defaults["k"] = 4
        return {**defaults, **options}

    def moves(self, episode: Episode) -> Iterator[Request]:
        k = episode.setting.k
        if set(episode.setting.sizes) != {2} or k > MAX_K:
            raise InputError(f"confine needs at most {MAX_K} spaces, of two points each")
        distance = Field(self.distance or max(1, k // 2), "distance").whole(1, k)
        code = greedy_code(k, distance)
        for phase in range(1, self.phases + 1):
            self.remark = f"the requests ran out in phase {phase}; allow more with --requests"
            words = set(code)
            while words:
                yield from confine(episode, words)
                chance = episode.distribution()
                words.remove(max(sorted(words), key=lambda word: chance.get(word, 0)))
        self.remark = None


def confine(episode: Episode, words: set[Configuration]) -> Iterator[Request]:
    """Penalize the likeliest configuration outside `words`, until each is negligibly likely.

    A probability is negligible if it is at most 2^-(2k+2).
    """
    negligible = Number(1, 2 ** (2 * episode.setting.k + 2))
    while True:
        if not episode.exact:
            raise InputError(
                "confine needs exact probabilities, and this algorithm's have grown too large "
                f"after {len(episode.requests)} requests; lower k, phases or requests"
            )
        chance = episode.distribution()
        outside = [servers for servers in sorted(chance) if servers not in words]
        likeliest = max(outside, key=chance.__getitem__, default=None)
        if likeliest is None or chance[likeliest] <= negligible:
            return
        yield penalize(likeliest, episode.setting)


def greedy_code(k: int, distance: int) -> list[Configuration]:
    """Return a binary code of length k whose words are at least `distance` apart (Lemma 5.5).

    It repeatedly takes the first word that is far enough from all those taken so far.

    >>> greedy_code(3, 2)
    [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)]
    """
    bits = [1 << place for place in reversed(range(k))]
    ball = [sum(flips) for radius in range(distance) for flips in combinations(bits, radius)]
    code = []
    covered: set[int] = set()
    for word in range(2**k):
        if word not in covered:
            code.append(tuple(1 if word & bit else 0 for bit in bits))
            covered.update(word ^ flips for flips in ball)
    return code
