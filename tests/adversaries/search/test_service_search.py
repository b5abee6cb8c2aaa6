"""What the search finds against an algorithm for online service."""

from adversaries import attack


def test_the_search_finds_that_ball_growing_gets_worse_with_more_requests():
    few, more = (
        attack("service", "ball-growing", requests=n, evaluations=300 * n).ratio for n in (2, 6)
    )
    assert 1.3 * few < more
