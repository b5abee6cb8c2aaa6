"""The randomized marking algorithm (Fiat, Karp, Luby, McGeoch, Sleator and Young 1991)."""

from arena.problems import k_server


class Marking(k_server.Algorithm):
    """Mark each requested page, and on a miss evict a random unmarked one.

    A miss when all cached pages are marked first clears the marks. The start pages are unmarked. It
    is 2 H(k)-competitive for paging against an oblivious adversary, where H is the harmonic number.
    A request takes O(k) time.

    References:
        Fiat, Karp, Luby, McGeoch, Sleator and Young 1991.

    Examples:
        The first miss evicts page 0 with probability 1/2. The cost is the exact expectation.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (2, 0)]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "marking")
        >>> print(result.alg, result.opt)
        3/2 1
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.clear_marks(view)

    def clear_marks(self, view: k_server.View) -> None:
        self.marked: set[int] = set()
        self.unmarked = list(view.servers)

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        if not view.covers(page):
            if not self.unmarked:
                self.clear_marks(view)
            victim = view.coin.choice(self.unmarked)
            self.unmarked.remove(victim)
            view.move(victim, page)
        elif page not in self.marked:
            self.unmarked.remove(page)
        self.marked.add(page)
