"""Flush when full (Karlin, Manasse, Rudolph and Sleator 1988)."""

from arena.problems import k_server


class Flush(k_server.Algorithm):
    """On a miss with a full cache, drop every page.

    The cache is virtual: a dropped page keeps its server until another page needs it, the oldest
    first, and comes back for free before that. It is k-competitive for paging. O(k) a request.
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.cache: list[int] = []
        self.dropped: list[int] = []
        for page in view.setting.servers:
            (self.dropped if page in self.cache else self.cache).append(page)

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if page in self.cache:
            return
        if not self.dropped:
            self.cache, self.dropped = [], self.cache
        if page in self.dropped:
            self.dropped.remove(page)
        else:
            view.move(self.dropped.pop(0), page)
        self.cache.append(page)
