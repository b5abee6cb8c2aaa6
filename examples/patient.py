"""A plausible rule for matching with delays. It is not 3-competitive:

arena fuzz matching --algorithm examples/patient.py:Patient --bound "3*OPT"
"""

from arena.problems import matching


class Patient(matching.Algorithm):
    """Match the two oldest requests once the younger has waited as long as their distance."""

    def on_event(self, view: matching.View) -> None:
        while len(view.pending) >= 2:
            p, q = view.pending[:2]
            match_time = q.t + view.dist(p.at, q.at)
            if view.now < match_time:
                view.wake_at(match_time)
                return
            view.match(p, q)
