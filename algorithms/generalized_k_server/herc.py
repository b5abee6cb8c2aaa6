"""The Hydra reduction with the player HERC (Schmidt 2021, Corollary 5.1)."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from operator import eq, ne
from typing import Any, Self

from algorithms.generalized_k_server.hydra_reduction import HydraReduction
from algorithms.generalized_k_server.phase import Space
from arena.base.numbers import ONE, ZERO, Number
from arena.base.states import shallow
from arena.engine.distributions import TooLarge
from arena.model.events import Signal
from arena.problems.generalized_k_server.model import Configuration, Setting

# The most pairs of a space and a configuration that the exact distribution tracks. If every metric
# has two points, there are 4^k pairs.
MAX_STATES = 100_000


class Herc(HydraReduction):
    """In each phase, stay in an alive configuration space drawn in proportion to its rank.

    This is `hydra-reduction` with the player `herc`. The rank of a space with f free servers is f!.

    It is O(k^2 log k)-competitive. When its space is a single configuration and dies, it computes
    the ranks of all alive spaces. There are at most 3^k of them if every metric has two points.

    References:
        Schmidt 2021, Theorem 5.2 and Corollary 5.1.

    Examples:
        With probability 1/2 it tries server 0 first, and then has to move server 1 as well.

        >>> import arena
        >>> setting = {"sizes": [2, 2], "start": [0, 0]}
        >>> requests = [{"at": [1, 1]}, {"at": [0, 1]}]
        >>> data = {"problem": "generalized-k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "herc")
        >>> print(result.alg, result.opt)
        3/2 1
    """

    def __init__(self) -> None:
        super().__init__("herc")

    def _closed_form_distribution(self, setting: Setting) -> "HercDistribution":
        return HercDistribution(setting)


class HercDistribution:
    """The exact joint distribution of HERC's space and the servers' configuration.

    Nodes of the factorial tree that stand for the same space are merged.

    Attributes:
        cost: The expected cost so far.
        copies: For each alive space, the number of nodes that stand for it.
        mass: For each alive space and configuration, the probability of being in both.
        servers: The probability of each configuration.
    """

    def __init__(self, setting: Setting) -> None:
        self.k = setting.k
        self.cost = ZERO
        self._begin_phase({setting.start: ONE})

    def _begin_phase(self, servers: dict[Configuration, Number]) -> None:
        everything: Space = (None,) * self.k
        self.copies = {everything: 1}
        self.mass = {everything: servers}
        self.servers = servers

    def step(self, event: Any) -> None:
        if isinstance(event, Signal):
            return
        at = event.at
        # A space dies if none of its fixed servers covers the request.
        dying = {s: _subspaces(s, at) for s in self.copies if not any(map(eq, s, at))}
        if not dying:
            return
        copies = Counter({s: count for s, count in self.copies.items() if s not in dying})
        for space, subspaces in dying.items():
            for subspace in subspaces:
                copies[subspace] += self.copies[space]
        if not copies:
            self._end_phase(at)
            return

        ranks = {s: count * math.factorial(s.count(None)) for s, count in copies.items()}
        leaves = sum(ranks.values())
        moves = sum(len(self.mass[s]) * len(subspaces or ranks) for s, subspaces in dying.items())
        if moves > 4 * MAX_STATES:
            raise TooLarge
        mass = {s: dict(self.mass.get(s, {})) for s in copies}
        servers = defaultdict(Number, self.servers)
        for space, subspaces in dying.items():
            # An inner node passes its probability to its children, a leaf to all alive spaces.
            if subspaces:
                targets = {s: Number(1, len(subspaces)) for s in subspaces}
            else:
                targets = {s: Number(rank, leaves) for s, rank in ranks.items()}
            for before, share in self.mass[space].items():
                servers[before] -= share
                for target, chance in targets.items():
                    after = tuple(
                        b if t is None else t for t, b in zip(target, before, strict=True)
                    )
                    flow = share * chance
                    mass[target][after] = mass[target].get(after, ZERO) + flow
                    servers[after] += flow
                    self.cost += flow * sum(map(ne, before, after))
        if sum(map(len, mass.values())) > MAX_STATES:
            raise TooLarge
        self.copies, self.mass = copies, mass
        self.servers = {where: share for where, share in servers.items() if share}

    def _end_phase(self, at: Configuration) -> None:
        """Serve the last request of a phase with server 0, and start the next phase."""
        servers: dict[Configuration, Number] = defaultdict(Number)
        for before, share in self.servers.items():
            servers[at[0], *before[1:]] += share
        self.cost += 1
        self._begin_phase(dict(servers))

    def distribution(self) -> dict[Configuration, Number]:
        return self.servers

    def key(self) -> Hashable:
        return frozenset((s, n, frozenset(self.mass[s].items())) for s, n in self.copies.items())

    def clone(self) -> Self:
        return shallow(self)


def _subspaces(space: Space, at: Configuration) -> list[Space]:
    """Return the spaces into which `space` splits when it misses the request (Lemma 5.4)."""
    return [(*space[:i], at[i], *space[i + 1 :]) for i, point in enumerate(space) if point is None]
