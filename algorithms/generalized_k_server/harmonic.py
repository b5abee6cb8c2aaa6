"""The harmonic rule, which in uniform metrics treats all servers alike."""

from arena.problems import generalized_k_server


class Harmonic(generalized_k_server.Algorithm):
    """On a miss, move a uniformly random server. O(k) a request."""

    def on_event(self, view: generalized_k_server.View) -> None:
        at = view.request.at
        if not view.covers(at):
            server = view.coin.below(view.setting.k)
            view.move(server, at[server])
