"""The types of the keywords that set an instance's sizes, as `--set` does on the command line.

These classes document and type the keywords of the built-in problems and adversaries. At run time
a keyword is checked against what the problem itself accepts, so other problems may have others.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike
from typing import Any, TypedDict

from arena.base.numbers import Number
from arena.model.instance import Instance
from arena.model.problem import Setting

# Anything that `arena.exact` takes, such as 3, 0.25 or "7/2".
Amount = int | float | str | Fraction | Number


class Sizes(TypedDict, total=False):
    """The keywords that describe a setting. Each problem takes some of them.

    `play`, `solve` and `train` build one regular setting from the sizes. `fuzz`, `check` and
    `attack` vary the setting, and keep only the given sizes fixed. `arena list PROBLEM` shows a
    problem's keywords and their defaults.

    Attributes:
        setting: A fixed setting, in place of the sizes: an instance, the path of an instance file,
            or a dict like the `setting` of such a file.
        k: The number of servers, or the cache size. In `hydra`, the tree's height or a star's
            number of leaves.
        n: The number of points, pages or nodes.
        metric: The kind of metric, such as "uniform", "line", "tree", "hst" or "any".
        tree: The kind of tree in `hydra`: "factorial", "star", "path", "binary" or "complete".
        price: The cost of opening a facility or of buying a set, node or edge: one number, or a
            range such as "1..10". In `aggregation`, the weight of each edge at the root.
        distance: The distance between any two points, as a range such as "1..100". Of the
            adversary `confine`: the least Hamming distance between two of its configurations.
        tick: In a problem with a clock, keeps all arrivals and deadlines on multiples of this.
        opening: In a search, how opening costs vary: "same", "rising" or "any".
        facility_waiting: In `facility-two-sided`, the rate at which an open facility pays to wait.
        clairvoyant: In `service`, whether the algorithm sees deadlines and delay functions.
        leases: The number of kinds of lease.
        model: The leasing model, such as "interval".
        facilities: The number of facilities in `nonmetric-facility`.
        clients: The number of clients in `nonmetric-facility`.
        sets: The number of sets in `set-cover`.
        elements: The number of elements in `set-cover`.
        waiting: How requests pay for waiting: "linear", "deadline", "delay", "either" or "any".

    Examples:
        >>> import arena
        >>> sizes: arena.Sizes = {"k": 2, "n": 4}
        >>> print(arena.solve("k-server", "lru", **sizes).ratio)
        2
    """

    setting: Instance | Setting | Mapping[str, Any] | str | PathLike[str] | None
    k: int | None
    n: int | None
    metric: str
    tree: str | None
    price: Amount
    distance: Amount | None
    tick: Amount
    opening: str
    facility_waiting: Amount
    clairvoyant: bool
    leases: int | None
    model: str
    facilities: int | None
    clients: int | None
    sets: int | None
    elements: int | None
    waiting: str


class SearchOptions(Sizes, total=False):
    """The keywords of `fuzz` and `check`: those of `Sizes`, and one more.

    Attributes:
        requests: The maximum number of requests in an instance.

    Examples:
        >>> import arena
        >>> options: arena.SearchOptions = {"k": 2, "requests": 6}
        >>> arena.check("k-server", "lru", bound="k*OPT", examples=20, **options)
    """

    requests: int | None


class PlayOptions(SearchOptions, total=False):
    """The keywords of `play`: those of `SearchOptions`, and the options of the adversaries.

    An adversary of your own takes the keyword arguments of its `__init__`.

    Attributes:
        gaps: The times between arrivals that an adversary may choose from.
        after: Of `just-missed`: how long after a service the next request arrives.
        bits: Of `bit-game`: the number of bits.
        depth: Of `diamond`: the depth of the graph.
        early: Of `staircase`: how early the first request of each pair arrives.
        far: Of `greedy-trap`: the position of the second server.
        flat: Of `alternating-pages`: whether a light request's delay stops growing at 1.
        gamma: Of `two-points`: the parameter `gamma` of the algorithm `budgets`.
        height: Of `hierarchy`: the height of the tree.
        hubs: Of `fan` and `decoys`: the number of hubs.
        leaves: Of `broom`, `rising-rates` and `rising-deadlines`: the number of leaves.
        m: Of `rotation`: the number of branches, which is also their length.
        phases: Of `confine` and `late-deadlines`: the number of phases.
        r: Of `blocks`: the number of blocks, each of `k` bits.
        rounds: Of `broom` and `alternating-pages`: the number of rounds.
        scale: Of `decoys`: the base-2 logarithm of the distance from a hub to the tip.
        shrink: Of `reingold-tarjan`: how much it shortens each gap.
        tips: Of `fan`: the number of tips.
        weight: Of the `service` adversaries: the weight of the heavy edge.

    Examples:
        >>> import arena
        >>> options: arena.PlayOptions = {"bits": 2}
        >>> print(arena.play("set-cover", "greedy", "bit-game", **options).ratio)
        2
    """

    gaps: Sequence[Amount] | None
    after: Amount
    bits: int
    depth: int
    early: Amount
    far: Amount
    flat: bool
    gamma: Amount
    height: int
    hubs: int
    leaves: int
    m: int
    phases: int
    r: int
    rounds: int
    scale: int
    shrink: Amount
    tips: int
    weight: Amount


class TrainOptions(PlayOptions, total=False):
    """The keywords of `train`: those of `PlayOptions`, and the options of the environment.

    Attributes:
        reward: "ratio", "running-ratio", "excess" or "cost".
        c: The factor in the reward "excess", which is ALG - c * OPT.
        adaptive: Whether the agent sees one run of the algorithm, and not its distribution.
        samples: How many runs to average where the exact expected cost is out of reach.

    Examples:
        >>> import arena
        >>> options: arena.TrainOptions = {"k": 2, "requests": 4, "reward": "cost"}
        >>> print(arena.train("k-server", "lru", episodes=300, **options).result.alg)
        4
    """

    reward: str
    c: Amount
    adaptive: bool
    samples: int
