"""The harmonic rule, which in uniform metrics treats all servers alike."""

from arena.problems import generalized_k_server


class Harmonic(generalized_k_server.Algorithm):
    """On a miss, move a uniformly random server.

    The harmonic rule picks a server with probability inversely proportional to its distance, and in
    uniform metrics all distances are equal. It keeps no state. It is a baseline, for which no bound
    is claimed here. A request takes O(k) time.

    Examples:
        With probability 1/2 it moves server 0 first, and then misses again.

        >>> import arena
        >>> setting = {"sizes": [2, 2], "start": [0, 0]}
        >>> requests = [{"at": [1, 1]}, {"at": [0, 1]}]
        >>> data = {"problem": "generalized-k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "harmonic")
        >>> print(result.alg, result.opt)
        3/2 1
    """

    def on_event(self, view: generalized_k_server.View) -> None:
        at = view.request.at
        if not view.covers(at):
            server = view.coin.below(view.setting.k)
            view.move(server, at[server])
