import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from support import ALGORITHMS, ROOT, arrivals, kills, line, servers, write

CASES = ROOT / "tests/cases/games.json"

NOISY = """
from arena.problems import k_server
print("loading")

class Noisy(k_server.Algorithm):
    def __init__(self, side=0):
        self.side = side

    def on_event(self, view):
        print("thinking")
        if view.request.at == 3:
            raise ValueError("[bold]no\\x1b[2J")
        view.move(view.servers[self.side], view.request.at)
"""


def test_list(cli):
    records = cli("list", "--json").records
    listed = {(r["problem"], r["name"]) for r in records if r["kind"] == "algorithm"}
    assert listed == set(ALGORITHMS)
    assert {record["kind"] for record in records} == {"problem", "algorithm", "adversary", "claim"}
    text = cli("list", "matching").stdout
    assert "[alpha=1/2, beta=2]" in text
    assert "lru" not in text


def test_opt(cli):
    result = cli("opt", CASES, "--json")
    wanted = [case["expect"].get("opt") for case in json.loads(CASES.read_text())]
    assert [(r["opt"], r["lower"], r["upper"]) for r in result.records] == [
        (w,) * 3 for w in wanted
    ]
    assert result.exit_code == 0


def test_run(cli):
    write("a.json", arrivals(line(0), (0, 0), (1, 0)))
    common = ("run", "a.json", "--algorithm", "budget-balance", "--param", "beta=3")
    (record,) = cli(*common, "--json").records
    assert [record[key] for key in ("alg", "opt", "ratio", "exact")] == ["2", "1", "2", True]
    (record,) = cli(*common, "--no-opt", "--json").records
    assert [record[key] for key in ("alg", "opt", "ratio")] == ["2", None, None]
    assert "3/2" in cli(*common, "--steps").stdout


def test_run_reads_standard_input(cli):
    source = json.dumps(kills([0, 0], [0, 1]).to_json())
    assert cli("run", "-", "-a", "herc", "--json", stdin=source).records[0]["alg"] == "2"


def test_a_users_file_may_print_and_fail(cli):
    Path("algorithms.py").write_text(NOISY)
    write("a.json", [servers(4, [0, 1], pages).to_json() for pages in ([2, 1], [2, 3])])
    result = cli("run", "a.json", "-a", "algorithms.py:Noisy", "--param", "side=-1", "--json")
    assert [record["alg"] for record in result.records] == ["2", None]
    assert (result.exit_code, result.records[1]["fault"]["step"]) == (1, 2)
    assert "thinking" in result.stderr
    text = cli("run", "a.json", "-a", "algorithms.py").stdout
    assert "ValueError: [bold]no\\x1b[2J (algorithms.py, line 12)" in text


def test_play_writes_a_witness(cli):
    arguments = ("hydra", "-a", "herc", "--adversary", "round-robin", "--set", "k=3")
    (record,) = cli("play", *arguments, "--out", "w.json", "--json").records
    assert [record[key] for key in ("alg", "opt", "ratio")] == ["341/30", None, None]
    assert "expected cost is 341/30" in cli("verify", "w.json").stdout


def test_play_on_a_setting_from_a_file(cli):
    write("a.json", servers(6, [5, 4], []))
    arguments = ("k-server", "-a", "lru", "--adversary", "cruel", "--setting", "a.json")
    assert cli("play", *arguments, "--requests", 10, "--json").records[0]["ratio"] == "2"


@pytest.mark.parametrize(
    ("problem", "name", "typed", "alg", "said"),
    [
        ("hydra", "herc", "5\n0\nx\n1\nq\n", "4/3", "node 5 is asleep"),
        ("k-server", "lru", "3\n9\n0\n", "2", "must be from 0 to 3"),
        ("generalized-k-server", "harmonic", "1 1\n(1, 1, 1)\n", "1", "a point for each space"),
        ("matching", "budget-balance", "1/7 0\n0 1\n1/7 3\nq\n", "9", "time 0 is past"),
        ("matching", "budget-balance", "0 2\n", "6", "1 request was added"),
    ],
)
def test_a_person_plays(cli, problem, name, typed, alg, said):
    result = cli("play", problem, "-a", name, "--adversary", "human", "--json", stdin=typed)
    assert (result.exit_code, result.records[0]["alg"]) == (0, alg)
    assert said in result.stderr


def test_fuzz_then_verify_then_tamper(cli):
    arguments = ("matching", "--algorithm", "budget-balance", "--bound", "4*OPT")
    result = cli("fuzz", *arguments, "--examples", 400, "--out", "w.json", "--json")
    (record,) = result.records
    assert (result.exit_code, record["violated"], record["smallest"]["requests"]) == (1, True, 4)
    for found in (record["smallest"], record["worst"]):
        checked = cli("verify", found["witness"], "--json")
        assert (checked.exit_code, checked.records[0]["valid"]) == (0, True)
        rerun = cli("run", found["witness"], "-a", "budget-balance", "--json")
        assert rerun.records[0]["ratio"] == found["ratio"]
    document = json.loads(Path("w.json").read_text())
    document["witness"]["alg"] += "0"
    checked = cli("verify", write("w.json", document), "--json")
    assert (checked.exit_code, checked.records[0]["valid"]) == (1, False)


def test_fuzz_saves_a_witness_unasked(cli):
    text = cli("fuzz", "hydra", "-a", "dfs", "--bound", "h", "--examples", 100).stdout
    saved = list(Path("witnesses").iterdir())
    assert saved
    assert all(str(path) in text and cli("verify", path).exit_code == 0 for path in saved)


def test_fuzz_never_says_proved(cli):
    result = cli("fuzz", "k-server", "-a", "lru", "--bound", "k*OPT", "--examples", 100)
    assert result.exit_code == 0
    assert "No violation in" in result.stdout
    assert not Path("witnesses").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("opt missing.json", "missing.json: cannot be read"),
        ("list paging", "unknown problem 'paging'"),
        ("run a.json -a lur", "did you mean 'lru'"),
        ("run a.json -a lru --param x", "takes key=value"),
        ("run a.json -a lru --param x=1", "unknown lru parameter 'x'"),
        ("run a.json -a nowhere.py:A", "nowhere.py: no such file"),
        ("run a.json -a broken.py:A", "broken.py failed to load: SyntaxError"),
        ("run a.json -a plain.py:B", "unknown class 'B'"),
        ("run a.json -a plain.py:A", "must subclass arena.problems.k_server.Algorithm"),
        ("run a.json -a lru --out a.json", "this is the input too"),
        ("run a.json", "--algorithm"),
        ("verify a.json", "no `witness` key"),
        ("play matching -a greedy --adversary random --setting a.json", "one of k-server"),
        ("play k-server -a lru --adversary cruel --set n=3", "needs 4 points"),
        ("fuzz k-server -a lru --bound 3OPT", "expected arithmetic"),
        ("fuzz k-server -a lru --seconds 0", "seconds: must be above 0"),
        ("fuzz k-server -a lru --out a.json/w.json", "cannot be written"),
        ("convert a.json --problem hydra", "leave out --problem"),
    ],
)
def test_bad_usage_gives_status_2_and_the_cause(cli, arguments, message):
    write("a.json", servers(2, [0], [1]))
    Path("broken.py").write_text("class A(:")
    Path("plain.py").write_text("class A: pass")
    result = cli(*arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_our_own_crash_is_not_taken_for_a_violation(cli, monkeypatch):
    monkeypatch.setattr("arena.problems.k_server.optimum.belady", lambda *_: [])
    result = cli("opt", write("a.json", servers(2, [0], [1])))
    assert (result.exit_code, "internal error" in result.stderr) == (3, True)


def test_the_real_process_shows_progress_and_imports_lazily(tmp_path):
    script = (
        "import sys, atexit; from arena.cli.app import main;"
        "atexit.register(lambda: print(sorted({'hypothesis', 'networkx'} & set(sys.modules))));"
        "main()"
    )

    def run(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        env = {**os.environ, "FORCE_COLOR": "1", "TERM": "xterm"}
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=env)

    assert run("--help").stdout.endswith("[]\n")
    assert " instances" in run("fuzz", "k-server", "-a", "lru", "--examples", "30").stderr
    assert list(tmp_path.iterdir()) == []
    assert "best " in run("attack", "k-server", "-a", "lru", "--evaluations", "500").stderr


def test_attack(cli):
    arguments = ("matching", "-a", "budget-balance", "--requests", 4, "--evaluations", 3000)
    result = cli("attack", *arguments, "--out", "w.json", "--json")
    (record,) = result.records
    assert (result.exit_code, record["growth"]["ratio"]) == (0, record["ratio"])
    assert (
        cli("run", "w.json", "-a", "budget-balance", "--json").records[0]["ratio"]
        == record["ratio"]
    )
    assert cli("verify", "w.json").exit_code == 0


def test_attack_versus_has_a_witness_with_both_runs(cli):
    arguments = ("k-server", "-a", "fifo", "--versus", "marking", "--set", "k=2", "--requests", 6)
    (record,) = cli("attack", *arguments, "--evaluations", 500, "--out", "w.json", "--json").records
    assert f"ALG over the rival is {record['ratio']}" in cli("verify", "w.json").stdout
    document = json.loads(Path("w.json").read_text())
    document["witness"]["versus"]["alg"] = "1/7"
    assert cli("verify", write("w.json", document)).exit_code == 1


def test_attack_starts_from_an_adversary_or_a_file(cli):
    arguments = ("attack", "matching", "-a", "budget-balance", "--evaluations", 3, "--json")
    first = cli(*arguments, "--requests", 10, "--start", "reingold-tarjan", "--out", "w.json")
    again = cli(*arguments, "--requests", 8, "--start", "w.json")
    assert all(Fraction(result.records[0]["ratio"]) > 10.49 for result in (first, again))


def test_solve(cli):
    write("a.json", [servers(n, [0, 1], []).to_json() for n in (2, 3)])
    result = cli("solve", "a.json", "-a", "lru", "--out", "w.json", "--json")
    assert [(r["ratio"], len(r["potential"]) == r["states"]) for r in result.records] == [
        ("1", True),
        ("2", True),
    ]
    assert cli("verify", "w.json").exit_code == 0
    assert (
        cli("solve", write("h.json", kills([0] * 4, [])), "-a", "herc", "--json").records[0]["cost"]
        == "19/6"
    )
    assert "ALG <= 3 * OPT + 0 on every input" in cli("solve", "k-server", "-a", "fifo").stdout
    refused = cli("solve", "a.json", "-a", "lfu", "--max-states", 50)
    assert (refused.exit_code, "more than 50 states" in refused.stderr) == (2, True)


@pytest.mark.parametrize("command", ["fuzz", "attack"])
def test_ctrl_c_keeps_what_was_found(cli, command):
    Path("rule.py").write_text(
        "import signal\n"
        "from algorithms.k_server.lfu import Lfu\n"
        "runs = []\n"
        "class Rule(Lfu):\n"
        "    def start(self, view):\n"
        "        super().start(view)\n"
        "        runs.append(0)\n"
        "        if len(runs) == 500:\n"
        "            signal.raise_signal(signal.SIGINT)\n"
    )
    bound = ["--bound", "OPT"] * (command == "fuzz")
    (record,) = cli(
        command, "k-server", "-a", "rule.py", *bound, "--seconds", 200, "--json"
    ).records
    assert record["interrupted"]
    assert cli("verify", record["witness"]).exit_code == 0
