"""Least recently used (Sleator and Tarjan 1985)."""

from arena.problems import k_server


class Lru(k_server.Algorithm):
    """On a miss, evict the page that was requested longest ago.

    It is k-competitive for paging. O(k) a request.
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        # Newest first. Of two servers on one page, hits refresh the same one and the other ages.
        self.queue = list(reversed(view.setting.servers))

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if view.covers(page):
            self.queue.remove(page)
        else:
            view.move(self.queue.pop(), page)
        self.queue.insert(0, page)
