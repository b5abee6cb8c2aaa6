"""Problems other than online service can also hide delay functions from the algorithm."""

import pytest

import arena

from support import tree, waiting

STAR = tree((0, 4), (0, 1), (0, 1))


@pytest.mark.parametrize(
    ("problem", "setting"), [("facility", {"opening": 1}), ("aggregation", {})]
)
def test_the_other_problems_with_delay_can_hide_it_too(problem, setting):
    instance = waiting(problem, {"metric": STAR, "clairvoyant": False, **setting}, (0, 2))
    assert arena.Instance.from_json(instance.to_json()) == instance
    assert arena.run(instance, "immediate").ratio == 1
    with pytest.raises(arena.Unsupported, match="not clairvoyant"):
        arena.run(instance, "explore")
