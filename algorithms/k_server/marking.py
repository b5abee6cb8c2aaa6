"""The randomized marking algorithm (Fiat, Karp, Luby, McGeoch, Sleator and Young 1991)."""

from arena.problems import k_server


class Marking(k_server.Algorithm):
    """Mark each requested page, and on a miss evict a random unmarked one.

    When all are marked, a miss clears the marks. Start pages are unmarked. It is
    2 H(k)-competitive for paging against an oblivious adversary. O(k) a request.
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
