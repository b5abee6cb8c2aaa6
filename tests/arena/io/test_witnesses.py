"""Verifying witnesses: stored ones stay valid, and tampered ones are refused."""

import copy
import json

import pytest

import arena
from adversaries import play
from arena.io.verification import verify_document
from arena.io.witness import Violation, witness_of

from support import ROOT, servers

MATCHING = witness_of(
    play("matching", "budget-balance", "staircase", requests=4), Violation("bound", "", "4*OPT")
)
MARKING = witness_of(arena.run(servers(4, [0, 1, 2], [3, 0, 1]), "marking"))
GONE = object()


def edited(document, path, value):
    """Copy the document, and replace the value at a dotted path, or delete it for GONE."""
    document = holder = copy.deepcopy(document)
    *steps, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in steps:
        holder = holder[key]
    if value is GONE:
        del holder[last]
    else:
        holder[last] = value
    return document


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/stored/format-*.json")), ids=lambda p: p.name
)
def test_stored_witnesses_stay_valid_and_repeat(path):
    witness = json.loads(path.read_text())["witness"]
    assert arena.verify(path)[0].reason is None
    result = arena.run(arena.load(path)[0], witness["algorithm"], seed=witness["seed"])
    assert [act.to_json() for act in result.solution] == witness["alg_solution"]


@pytest.mark.parametrize(
    ("document", "path", "value", "reason"),
    [
        (MATCHING, "witness.alg", "34", "witness.alg is '34', but it comes to 33"),
        (MATCHING, "witness.opt", "5", "witness.opt is"),
        (MATCHING, "witness.ratio", "inf", "witness.ratio is"),
        (MATCHING, "witness.exact", False, "witness.exact"),
        (MATCHING, "witness.alg", GONE, "'alg' is missing"),
        (MATCHING, "witness.violation.bound", "7*OPT", "does not exceed"),
        (MATCHING, "witness.adaptive", True, "adaptive adversary refutes no bound"),
        (MATCHING, "witness.alg_solution.1", GONE, "request never served"),
        (MATCHING, "witness.alg_solution.1.t", "20", "witness.alg is"),
        (MATCHING, "witness.alg_solution.0.t", "1", "cannot follow exactly"),
        (MATCHING, "witness.opt_solution.0.after", 1, "not a request that has arrived"),
        (MATCHING, "witness.opt_solution.1.after", 9, "out of order"),
        (MATCHING, "witness.opt_solution.0.action", ["match", 0, [1]], "illegal action"),
        (MATCHING, "witness.opt_solution.0.action", ["undo"], "the only action"),
        (MATCHING, "witness.fault", {"kind": "illegal action"}, "has no cost"),
        (MATCHING, "requests.0.t", "1", "witness.opt is"),
        (MATCHING, "requests.3", GONE, "even number"),
        (MATCHING, "setting.metric.points.1", "4", "witness.alg is"),
        (MARKING, "witness.alg_branches", GONE, "witness.alg is"),
        (MARKING, "witness.alg_branches.1.0.p", "1/2", "do not add up to 1"),
        (MARKING, "witness.alg_branches.1.1.to", 0, "different states"),
        (MARKING, "witness.alg_branches.1.0.acts", [], "request never served"),
        (MARKING, "witness.alg_branches.2.0.from", 7, "no branch leads"),
        (MARKING, "witness.alg_branches.4", GONE, "length 5"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_tampering_is_refused(document, path, value, reason):
    assert verify_document(document).valid
    assert reason in verify_document(edited(document, path, value)).reason


def test_a_verification_has_a_short_repr():
    assert repr(verify_document(MATCHING)) == "<Verification: valid, 4 checked, 1 unchecked>"
    refused = verify_document(edited(MATCHING, "witness.alg", "34"))
    assert repr(refused) == "<Verification: not valid: witness.alg is '34', but it comes to 33>"
    assert len(repr(arena.Verification("a long\nreason " * 1000))) < 150


def test_an_invented_fault_is_refused():
    document = edited(edited(MATCHING, "witness.alg", None), "witness.ratio", None)
    document = edited(document, "witness.fault", {"kind": "illegal action"})
    document = edited(document, "witness.violation", {"claim": "feasible"})
    assert "finds no fault" in verify_document(document).reason


def test_the_code_that_a_witness_names_is_never_run(tmp_path):
    (tmp_path / "rule.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    assert verify_document(edited(MATCHING, "witness.algorithm", f"{tmp_path}/rule.py:Rule")).valid
    assert not (tmp_path / "ran").exists()


def test_what_the_referee_cannot_see_is_listed_as_unchecked():
    document = edited(MATCHING, "witness.violation", {"claim": "join-cost", "message": ""})
    assert "join-cost" in verify_document(document).unchecked[0]


@pytest.mark.parametrize(("path", "value"), [("witness.format", 2), ("witness", GONE)])
def test_a_file_that_cannot_be_judged_is_bad_input(path, value):
    with pytest.raises(arena.InputError, match=r"upgrade|no `witness` key"):
        verify_document(edited(MATCHING, path, value))
