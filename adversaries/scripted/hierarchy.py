"""The lower bound for online facility location, as Observation 3 of Bienkowski et al. 2022 uses it.

The construction is that of Fotakis 2008.
"""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary, own_setting
from adversaries.lookahead import Lookahead
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.engine.episode import Episode
from arena.model.metrics import Tree
from arena.problems.facility_two_sided import Request, Setting


class Hierarchy(Adversary):
    """Walk down a binary tree, away from the algorithm's facilities, with more clients each level.

    Let h be the height. A facility costs h^h, and the edges shrink by a factor h at each level. The
    adversary sends h^i clients to its node at depth i, each after the previous one is served. It
    then descends to the child with fewer facilities below it.

    With the option `facility_waiting` at its default of 0, OPT opens one facility at the last node,
    while the algorithm pays at every depth. So the ratio grows with the height. This is the
    construction of Fotakis 2008, as used in Observation 3 of Bienkowski et al. 2022.

    Args:
        height: The height h of the tree, from 2 to 5.
    """

    picks_any_time = True

    def __init__(self, height: object = 3) -> None:
        self.height = Field(height, "height").whole(2, 5)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "facility_waiting", "requests")
        height, rate = self.height, Field(options.get("facility_waiting", 0), "facility_waiting")
        # The parent of node v is (v - 1) // 2. The deepest edges have length 1.
        edges = [
            ((node - 1) // 2, node, Number(height) ** (height + 1 - (node + 1).bit_length()))
            for node in range(1, 2 ** (height + 1) - 1)
        ]
        setting = Setting(Tree(0, edges), Number(height**height), Number(rate.whole(0, 1)))
        clients = sum(height**depth for depth in range(height + 1))
        return {"setting": setting, "requests": options.get("requests", clients)}

    def moves(self, episode: Episode) -> Iterator[Request]:
        tree, lookahead = episode.setting.metric, Lookahead(episode)
        time, node = ZERO, 0
        while True:
            for _ in range(self.height ** tree.depth[node]):
                yield Request(time, node)
                future: Any = lookahead.simulate()
                time = Number(future.time // 1 + 1)
            if not tree.children[node]:
                return
            reached = [above for site in future.referee.opened for above in tree.path_to(site)]
            node = min(tree.children[node], key=reached.count)
