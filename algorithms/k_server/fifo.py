"""First in, first out (Sleator and Tarjan 1985)."""

from collections import deque

from arena.problems import k_server


class Fifo(k_server.Algorithm):
    """On a miss, evict the page that was loaded longest ago.

    It is k-competitive for paging. The start pages count as loaded in the order of `servers`. A
    request takes O(1) time.

    References:
        Sleator and Tarjan 1985.

    Examples:
        Page 0 is evicted although it has just been requested.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (0, 2, 0)]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "fifo")
        >>> print(result.alg, result.opt)
        2 1
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.queue = deque(view.setting.servers)

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if not view.covers(page):
            view.move(self.queue.popleft(), page)
            self.queue.append(page)
