"""Least recently used (Sleator and Tarjan 1985)."""

from collections import OrderedDict

from arena.problems import k_server


class Lru(k_server.Algorithm):
    """On a miss, evict the page that was requested longest ago.

    It is k-competitive for paging. The start pages count as requested in the order of `servers`. A
    request takes O(1) time.

    References:
        Sleator and Tarjan 1985.

    Examples:
        Each miss evicts the page that is requested next.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (2, 0, 1)]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "lru")
        >>> print(result.alg, result.opt)
        3 2
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        # The cached pages, oldest first, each under its own number as the key. If several servers
        # start on one page, all but the last get a negative key, so that hits never refresh them.
        last = {page: place for place, page in enumerate(view.setting.servers)}
        self.queue: OrderedDict[int, int] = OrderedDict()
        for place, page in enumerate(view.setting.servers):
            key = page if last[page] == place else -1 - place
            self.queue[key] = page

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if view.covers(page):
            self.queue.move_to_end(page)
        else:
            _, oldest = self.queue.popitem(last=False)
            view.move(oldest, page)
            self.queue[page] = page
