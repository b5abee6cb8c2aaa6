"""The greedy k-server algorithm."""

from arena.problems import k_server


class Greedy(k_server.Algorithm):
    """On a miss, move the nearest server.

    A tie goes to the lowest point. It is not competitive, even on a line. O(k log k) a miss.
    """

    def on_event(self, view: k_server.View) -> None:
        at = view.request.at
        if not view.covers(at):
            view.move(min(view.servers, key=lambda server: view.dist(server, at)), at)
