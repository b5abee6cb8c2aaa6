"""A witness is refused, or its statements are listed as unchecked, unless the referee confirms."""

import json
from pathlib import Path

import pytest

import arena
from arena.io.verification import verify_document
from arena.io.witness import Violation, witness_of
from arena.problems import k_server, matching

from support import copy_faults, line, make, servers

CYCLE = servers(3, [0, 1], [2, 0, 1, 2])


@pytest.mark.parametrize(
    ("name", "reason"), [("w_falling.json", "falls as OPT rises"), ("w_fault_bound.json", "fault")]
)
def test_a_forged_witness_is_refused(name, reason, tmp_path):
    copy_faults("witnesses", tmp_path)
    assert reason in arena.verify(tmp_path / name)[0].reason


def test_a_report_shows_the_recomputed_statement(cli):
    copy_faults("witnesses", Path())
    shown = cli("report", "w_message.json", "--out", "x.html").stdout + Path("x.html").read_text()
    assert "ALG = 2 exceeds OPT = 1" in shown
    assert "ALG = 50" not in shown
    assert any("message" in each for each in arena.verify("w_message.json")[0].unchecked)


@pytest.mark.parametrize(
    ("bound", "valid"),
    [
        ("3*OPT - 2*OPT", True),
        ("OPT*log(OPT)", True),
        ("OPT + sqrt(OPT - 1)", True),
        ("3 - OPT/2", False),
        ("max(OPT, 9 - 10**6 * max(OPT - 0.77, 0.77 - OPT))", False),
    ],
)
def test_a_bound_must_not_be_higher_for_a_smaller_opt(bound, valid):
    document = witness_of(arena.run(CYCLE, "lru"), Violation("bound", "", bound))
    assert verify_document(document).valid == valid


def test_the_fuzzer_refuses_a_falling_bound():
    with pytest.raises(arena.InputError, match="falls as OPT rises"):
        arena.fuzz("k-server", "lru", bound="100/(OPT+1)/k", k=2, examples=60)


class Quits(k_server.Algorithm):
    def on_event(self, view):
        if view.request.at == 2:
            view.move(0, 2)


class Raises(Quits):
    def on_event(self, view):
        super().on_event(view)
        assert view.request.at == 2


@pytest.mark.parametrize("algorithm", [Quits, Raises])
@pytest.mark.parametrize("step", [0, 2, 3, 77])
def test_the_step_of_a_fault_is_checked(algorithm, step):
    document = witness_of(arena.run(CYCLE, algorithm))
    document["witness"]["fault"]["step"] = step
    assert verify_document(document).valid == (step == 2)


def test_the_time_of_a_fault_is_checked():
    class Twice(matching.Algorithm):
        def on_event(self, view):
            view.match(view.pending[0], view.pending[0])

    instance = make("matching", {"metric": line(0)}, [{"t": 3, "at": 0}] * 2)
    document = witness_of(arena.run(instance, Twice))
    assert verify_document(document).valid
    document["witness"]["fault"]["t"] = "4"
    assert "at time 3" in verify_document(document).reason


def test_the_fairness_of_samples_is_listed_as_unchecked():
    class Continuous(k_server.Algorithm):
        def on_event(self, view):
            view.move(view.servers[view.coin.random() < 0.5], view.request.at)

    verdict = verify_document(json.loads(json.dumps(witness_of(arena.run(CYCLE, Continuous)))))
    assert verdict.valid
    assert any("fair" in each for each in verdict.unchecked)
