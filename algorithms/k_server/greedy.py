"""The greedy k-server algorithm."""

from arena.problems import k_server


class Greedy(k_server.Algorithm):
    """On a miss, move the nearest server.

    A tie goes to the server at the lowest point. It is not competitive, even on a line. A miss
    takes O(k log k) time. It is the textbook baseline.

    Examples:
        One server shuttles between two close points, and the far server never helps.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 1, 4]}, "servers": [0, 2]}
        >>> requests = [{"at": point} for point in [1, 0] * 5]
        >>> data = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "greedy")
        >>> print(result.alg, result.opt)
        10 3
    """

    def on_event(self, view: k_server.View) -> None:
        at = view.request.at
        if not view.covers(at):
            view.move(min(view.servers, key=lambda server: view.dist(server, at)), at)
