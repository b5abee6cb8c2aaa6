"""The baseline for multilevel aggregation that serves every request on arrival."""

from arena.problems import aggregation


class Immediate(aggregation.Algorithm):
    """Serve the requests that arrive at each instant with one immediate transmission.

    It pays at most OPT for each request, so its ratio is at most the number of requests. A request
    takes O(h) time on a tree of depth h. It is a baseline, and comes from no paper.

    Examples:
        It pays for the shared edge twice.

        >>> import arena
        >>> tree = {"kind": "tree", "root": 0, "edges": [[0, 1, 4], [1, 2, 1], [1, 3, 1]]}
        >>> setting = {"metric": tree}
        >>> requests = [{"t": 0, "at": 2, "deadline": 2}, {"t": 1, "at": 3, "deadline": 5}]
        >>> data = {"problem": "aggregation", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "immediate")
        >>> print(result.alg, result.opt)
        10 6
    """

    def on_event(self, view: aggregation.View) -> None:
        view.transmit(request.at for request in view.arrived)
