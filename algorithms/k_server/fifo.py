"""First in, first out (Sleator and Tarjan 1985)."""

from collections import deque

from arena.problems import k_server


class Fifo(k_server.Algorithm):
    """On a miss, evict the page that was loaded longest ago.

    It is k-competitive for paging. O(1) a request.
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.queue = deque(view.setting.servers)

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if not view.covers(page):
            view.move(self.queue.popleft(), page)
            self.queue.append(page)
