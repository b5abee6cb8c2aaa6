"""The baseline for online service that serves every request on arrival."""

from arena.problems import service


class Immediate(service.Algorithm):
    """Send the nearest server to each request as it arrives.

    With one server it pays at most OPT for each request, so its ratio is at most the number of
    requests. A request takes O(k) time. It is a baseline, and comes from no paper.

    Examples:
        It moves for each request, while the optimum waits and moves only once.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 3]}, "servers": [0]}
        >>> requests = [{"t": t, "at": at, "deadline": 9} for t, at in enumerate([1, 0, 1])]
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "immediate")
        >>> print(result.alg, result.opt)
        9 3
    """

    def on_event(self, view: service.View) -> None:
        for request in view.pending:
            if view.is_pending(request):
                view.move(min(view.servers, key=lambda at: view.dist(at, request.at)), request.at)
