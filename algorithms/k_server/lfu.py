"""Least frequently used."""

from collections import Counter

from arena.problems import k_server


class Lfu(k_server.Algorithm):
    """On a miss, evict the page with the fewest requests so far.

    Counts outlast eviction, and a tie goes to the page loaded first. It is not competitive.
    O(k) a miss.
    """

    designed_for = {"metric": "uniform"}

    def start(self, view: k_server.View) -> None:
        self.cache = list(view.setting.servers)
        self.uses: Counter[int] = Counter()

    def on_event(self, view: k_server.View) -> None:
        page = view.request.at
        self.uses[page] += 1
        if not view.covers(page):
            # A second server on a page is of no use, however often the page is.
            copies = Counter(self.cache)
            victim = min(self.cache, key=lambda held: (copies[held] == 1, self.uses[held]))
            view.move(victim, page)
            self.cache.remove(victim)
            self.cache.append(page)
