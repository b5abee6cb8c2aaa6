"""The adversary `just-missed`, which forces a ratio of 2 in TCP acknowledgement."""

import pytest

from adversaries import play
from arena.problems import aggregation


class Patient(aggregation.Algorithm):
    def on_event(self, view):
        if view.pending and view.now >= view.pending[0].t + 1:
            view.transmit([1])
        elif view.pending:
            view.wake_at(view.pending[0].t + 1)


@pytest.mark.parametrize("algorithm", ["explore", "immediate", Patient])
def test_no_acknowledgement_rule_beats_two(algorithm):
    assert play("aggregation", algorithm, "just-missed", requests=60).ratio > 1.99
