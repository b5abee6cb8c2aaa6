"""Two-sided facility location: the instances that are refused."""

import pytest

import arena

from support import line, waiting


def test_a_request_cannot_choose_its_rate():
    setting = {"metric": line(0, 3), "opening": [2, None]}
    with pytest.raises(arena.InputError, match="unknown key 'rate'"):
        waiting("facility-two-sided", setting, (0, 0, {"rate": 2}))
