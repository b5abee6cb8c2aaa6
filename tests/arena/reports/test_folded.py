"""Long, repetitive runs as text, tables, pictures and Python code."""

import random
import re

import pytest

import arena
from arena import Instance, exact
from arena.io.witness import witness_of
from arena.model.timed import TimedRequest
from arena.problems import k_server
from arena.reports.pictures.witness import report
from arena.reports.python_code import python_code
from arena.reports.replayed_witness import replay_witness
from arena.reports.steps import MAX_ROWS, steps_of_result
from arena.reports.text import folded_requests
from properties import check_instance


def paging(k, pages):
    setting = {"metric": {"kind": "uniform", "n": max(k, *pages) + 1}, "servers": list(range(k))}
    requests = [{"at": page} for page in pages]
    return Instance.from_json({"problem": "k-server", "setting": setting, "requests": requests})


def pairs(times):
    setting = {"metric": {"kind": "line", "points": [0, 3]}}
    requests = [{"t": str(t), "at": index % 2} for index, t in enumerate(times)]
    return Instance.from_json({"problem": "matching", "setting": setting, "requests": requests})


class CrashesLate(k_server.Algorithm):
    seen = 0

    def on_event(self, view):
        self.seen += 1
        assert self.seen != 777
        if not view.covers(view.request.at):
            view.move(view.servers[0], view.request.at)


NOISE = random.Random(0).choices(range(9), k=300)
NESTED = paging(3, [4] + ([0, 1] * 50 + [2, 3, 4]) * 12)
BURSTS = pairs(100 * i + exact("7/2") * j + d for i in range(4) for j in range(9) for d in (0, 1))
RUNS = [
    (NESTED, "lru"),
    (NESTED, CrashesLate),
    (paging(64, list(range(65)) * 20), "lru"),
    (paging(3, NOISE + [1, 2, 3, 4] * 200 + NOISE), "fifo"),
    (paging(2, [page % 7 for page in range(0, 90, 3) for _ in range(page + 9)]), "lru"),
    (BURSTS, "budget-balance"),
    (pairs(5 * (index // 2) for index in range(100)), "budget-balance"),
]


def test_requests_as_text():
    assert folded_requests(paging(2, [0, 2] + [3, 1] * 512).requests) == "0 2, then (3 1) x 512"
    assert folded_requests([]) == "none"
    timed = [TimedRequest(exact(2 * i), 1, deadline=exact(2 * i + 5)) for i in range(9)]
    assert folded_requests(timed) == "([at 1, deadline 5] +2) x 9"


def test_a_long_prefix_is_cut_short_and_hides_no_loop():
    text = folded_requests(paging(2, NOISE + [10, 11] * 512).requests)
    assert len(text) < 300
    assert text.endswith(" more, then (10 11) x 512")


@pytest.mark.parametrize(("instance", "algorithm"), RUNS)
def test_the_columns_of_a_folded_table_add_up(instance, algorithm):
    *rows, totals = steps_of_result(arena.run(instance, algorithm)).rows
    assert len(rows) < 1.5 * MAX_ROWS
    assert any(row[1].startswith("rounds ") for row in rows)
    for column in (2, 3):
        costs = [cost for row in rows for cost in re.findall(r"pays? ([\d/]+)", row[column])]
        assert sum(map(exact, costs)) == exact(totals[column].split()[0])


def test_a_fault_inside_a_loop_keeps_its_row():
    rows = steps_of_result(arena.run(NESTED, CrashesLate)).rows
    assert ["777", "exception"] in [[row[0], row[2]] for row in rows]


def test_a_large_cache_is_described_briefly():
    result = arena.run(paging(64, list(range(65)) * 20), "lru")
    assert "n 65, servers [0..63]\nrequests: (0..64) x 20\n" in str(result)
    assert "rounds 3 to 20 of (0..64)" in result._repr_html_()


@pytest.mark.parametrize("instance", [instance for instance, _ in RUNS])
def test_the_code_rebuilds_the_instance(instance):
    code = python_code(instance)
    assert eval(code, {"arena": arena}) == instance
    assert len(code) < len(str(instance)) / 3


def test_a_failure_on_a_long_instance_is_short():
    instance = paging(2, [0] * 500 + [1, 2] * 500)
    with pytest.raises(AssertionError) as failure:
        check_instance(instance, "lfu", bound="k*OPT + k")
    assert len(str(failure.value)) < 3000
    assert "[0] * 500 + [1, 2] * 500" in str(failure.value).split("To repeat it: ")[1]


def test_a_page_says_what_its_picture_folds():
    replayed = replay_witness(witness_of(arena.run(paging(2, [2, 0, 1] * 1000), "lru")))
    page = report([replayed], 0, "html", None).content.decode()
    assert "Requests: (2 0 1) x 1000" in page
    assert "998 more rounds: pays 2994" in page
    assert "rounds 3 to 1000 of (2 0 1)" in page


def test_a_short_loop_is_folded_though_its_table_would_fit():
    text = str(arena.run(paging(1, [1, 0] * 12), "lru"))
    assert "requests: (1 0) x 12" in text
    assert "rounds 3 to 12 of (1 0)" in text
