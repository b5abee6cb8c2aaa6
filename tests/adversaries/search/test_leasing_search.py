"""What the search finds against an algorithm for Steiner tree leasing."""

from adversaries.search.attack import attack


def test_the_search_beats_the_fan_unseeded():
    """The fan of 20 requests gives about 1.5."""
    sizes = {"requests": 20, "leases": 2, "model": "interval"}
    assert attack("steiner-leasing", "accumulate", evaluations=1500, **sizes).ratio > 3
