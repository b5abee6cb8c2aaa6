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
    """Walk down a binary tree, away from the algorithm's facilities, with ever more clients.

    At depth i there are h^i clients, one at a time, and edges shrink by a factor of h. With
    `facility_waiting` 0, OPT opens once at the last node, and the algorithm pays at each depth.
    """

    picks_any_time = True

    def __init__(self, height: object = 3) -> None:
        self.height = Field(height, "height").whole(2, 5)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "facility_waiting", "requests")
        height, rate = self.height, Field(options.get("facility_waiting", 0), "facility_waiting")
        # Node v hangs under (v - 1) // 2. The deepest edges weigh 1, and a facility costs h^h.
        edges = [
            ((node - 1) // 2, node, Number(height) ** (height + 1 - (node + 1).bit_length()))
            for node in range(1, 2 ** (height + 1) - 1)
        ]
        setting = Setting(Tree(0, edges), Number(height**height), Number(rate.whole(0, 1)))
        clients = sum(height**depth for depth in range(height + 1))
        return {"setting": setting, "requests": options.get("requests", clients)}

    def moves(self, episode: Episode) -> Iterator[Request]:
        tree, lookahead, time, node = episode.setting.metric, Lookahead(episode), ZERO, 0
        while True:
            for _ in range(self.height ** tree.depth[node]):
                yield Request(time, node)
                future: Any = lookahead.trying()
                time = Number(future.time // 1 + 1)
            if not tree.children[node]:
                return
            reached = [above for site in future.referee.opened for above in tree.path_to(site)]
            node = min(tree.children[node], key=reached.count)
