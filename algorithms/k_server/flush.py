"""Flush when full (Karlin, Manasse, Rudolph and Sleator 1988)."""

from arena.problems import k_server


class Flush(k_server.Algorithm):
    """On a miss with a full cache, drop every page.

    The cache is virtual. A dropped page keeps its server until another page needs one, and the
    oldest dropped page gives up its server first. A dropped page that is requested before then
    returns at no cost. It is k-competitive for paging. A request takes O(k) time.

    References:
        Karlin, Manasse, Rudolph and Sleator 1988.

    Examples:
        Page 2 flushes the cache, but page 1 still has its server and returns for free.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (2, 1, 0)]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "flush")
        >>> print(result.alg, result.opt)
        2 2
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.cache: list[int] = []
        self.dropped: list[int] = []
        for page in view.setting.servers:
            if page in self.cache:  # A second server on a page is free for other pages.
                self.dropped.append(page)
            else:
                self.cache.append(page)

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if page in self.cache:
            return
        if not self.dropped:  # The cache is full.
            self.cache, self.dropped = [], self.cache
        if page in self.dropped:
            self.dropped.remove(page)
        else:
            view.move(self.dropped.pop(0), page)
        self.cache.append(page)
