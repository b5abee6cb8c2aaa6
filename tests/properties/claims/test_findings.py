"""Every refuted claim and every documented worst ratio has a valid witness that reproduces it."""

import json
import re

import pytest

import arena
from arena.engine.factory import load_algorithm
from arena.model import registry
from properties.claims.claim import REFUTATIONS
from properties.fuzzing.judge import Judge

from support import ALGORITHMS, ROOT

REFUTED = [
    claim
    for problem in registry.problem_names()
    for entry in registry.entries("claims", problem).values()
    for claim in entry.load()
    if claim.status == "refuted"
]


def test_the_witness_files_are_exactly_those_of_the_refuted_claims():
    assert {claim.witness for claim in REFUTED} == set(REFUTATIONS.iterdir())


@pytest.mark.parametrize("claim", REFUTED, ids=lambda claim: claim.name)
def test_the_witness_refutes_its_claim(claim):
    (verdict,), (instance,) = arena.verify(claim.witness), arena.load(claim.witness)
    stored = json.loads(claim.witness.read_text())["witness"]
    judge = Judge(load_algorithm(instance.problem, stored["algorithm"], stored["params"]))
    (finding,) = judge.rule(instance, only=claim.name).findings
    assert verdict.valid
    assert finding.violation.to_json() == stored["violation"]
    assert finding.result.alg == arena.exact(stored["alg"])
    assert claim not in judge.claims


@pytest.mark.parametrize(("problem", "name"), ALGORITHMS)
def test_the_worst_ratio_in_the_docs_has_a_witness(problem, name):
    path = ROOT / "docs" / "worst" / f"{problem}.{name}.json"
    page = (ROOT / "docs/findings.md").read_text(encoding="utf-8")
    (figure,) = re.findall(rf"\[([\d.,]+)\]\(worst/{path.name}\)", page)
    result = arena.run(arena.load(path)[0], name)
    assert arena.verify(path)[0].valid
    assert result.alg == arena.exact(json.loads(path.read_text())["witness"]["alg"])
    # The docs round down, and show the cost where there is no ratio.
    assert 0 <= (result.ratio or result.alg) - arena.exact(figure.replace(",", "")) < 0.001
