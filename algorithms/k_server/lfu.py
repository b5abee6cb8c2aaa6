"""Least frequently used."""

from collections import Counter

from arena.problems import k_server


class Lfu(k_server.Algorithm):
    """On a miss, evict the page with the fewest requests so far.

    A page keeps its count when it is evicted, and a tie goes to the page that was loaded first. It
    is not competitive. A miss takes O(k) time. It is a textbook rule.

    Examples:
        Page 0 stays for its early requests, while pages 1 and 2 evict each other.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (0, 0, 0, 2, 1, 2, 1)]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "lfu")
        >>> print(result.alg, result.opt)
        4 1
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.cache = list(view.setting.servers)
        self.uses: Counter[int] = Counter()

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        self.uses[page] += 1
        if not view.covers(page):
            # A second server on the same page is useless, so it moves first whatever the count.
            candidates = self.cache
            if len(set(self.cache)) < len(self.cache):
                copies = Counter(self.cache)
                candidates = [held for held in self.cache if copies[held] > 1]
            victim = min(candidates, key=self.uses.__getitem__)
            view.move(victim, page)
            self.cache.remove(victim)
            self.cache.append(page)
