"""Instances with expected values from a separate, model-written implementation."""

import json

import pytest

import arena

from support import ROOT

CASES = [
    case for path in sorted(ROOT.glob("tests/cases/*")) for case in json.loads(path.read_text())
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["note"][:50])
def test_case(case, tmp_path):
    instance, expect = arena.Instance.from_json(case), case["expect"]
    if instance.problem.name != "hydra":
        assert arena.opt(instance).cost == arena.exact(expect["opt"])
    for run in expect.get("runs", ()):
        result = arena.run(instance, run["algorithm"], params=run["params"])
        assert (result.alg, result.exact) == (arena.exact(run["alg"]), True)
        # The witness reaches the same figure by another road: the referee replays each branch.
        arena.save_witness(result, tmp_path / "witness.json")
        assert arena.verify(tmp_path / "witness.json")[0].valid
        assert json.loads((tmp_path / "witness.json").read_text())["witness"]["alg"] == run["alg"]
