"""Outputs replace no input, and neither a signal nor a crash loses a result."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import arena

from support import copy_faults, python

RULE = "from helper import victim\nfrom class_lru import LRU\nclass Rule(LRU): pass\n"
SEARCH = "k-server -a rule.py:Rule"


@pytest.mark.parametrize(
    "command",
    [
        "run two.json -a rule.py:Rule --out rule.py",
        "run two.json -a rule.py:Rule --out helper.py",
        "run two.json -a rule.py:Rule --out link.json",
        "run two.json -a lru --out hard.json",
        f"play {SEARCH} --adversary cruel --out rule.py",
        "play k-server -a lru --adversary w.policy.json --out w.policy.json",
        f"fuzz {SEARCH} --db new.sqlite --out new.sqlite",
        f"fuzz {SEARCH} --db empty.py",
        "fuzz k-server -a lru --setting w.worst.json --out w.json",
        "attack k-server -a lru --versus rule.py:Rule --out helper.py",
        "attack k-server -a lru --start two.json --out two.json",
        "attack k-server -a lru --corpus . --out two.json",
        f"solve {SEARCH} --out rule.py",
        f"train {SEARCH} --policy helper.py",
        "train k-server --adversary w.policy.json --out w.json",
        f"sweep {SEARCH} --csv helper.py",
        "sweep grid.toml --csv two.json",
        "sweep k-server --csv sweep.sqlite",
        "convert two.json --out hard.json",
    ],
)
def test_no_output_replaces_an_input(command, cli):
    copy_faults("code", Path())
    Path("rule.py").write_text(RULE)
    Path("helper.py").write_text("victim = min\n")
    Path("empty.py").touch()
    Path("grid.toml").write_text(
        'problem = "k-server"\nadversaries = ["attack"]\nsetting = "two.json"'
    )
    for name in ("w.policy.json", "w.worst.json"):
        Path(name).write_text(Path("two.json").read_text())
    os.symlink("helper.py", "link.json")
    os.link("two.json", "hard.json")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    result = cli(*command.split())
    assert result.exit_code == 2
    assert "another file" in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


def signalled(command, number, cwd, pattern="w.json"):
    """Start a command, send a signal once it has saved something, and return its output."""
    process = subprocess.Popen(
        [sys.executable, "-m", "arena", *command.split()], cwd=cwd, stdout=subprocess.PIPE
    )
    try:
        while not list(cwd.glob(pattern)):
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(number)
        return process.communicate()[0]
    finally:
        process.kill()


ATTACK = "attack matching -a budget-balance --json"
FUZZ = "fuzz k-server -a lru --bound OPT --json"


@pytest.mark.timeout(120)
@pytest.mark.parametrize(
    ("command", "number"),
    [
        (f"{ATTACK} --evaluations 9000000", signal.SIGTERM),
        (f"{ATTACK} --seconds 900", signal.SIGKILL),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in [
                (f"{ATTACK} --seconds 900 --jobs 2", signal.SIGINT),
                (f"{ATTACK} --seconds 900 --db a.sqlite", signal.SIGINT),
                (f"{ATTACK} --seconds 900 --jobs 2", signal.SIGKILL),
                (
                    "attack k-server -a lru --asymptotic --seconds 900 --jobs 2 --json",
                    signal.SIGTERM,
                ),
                (f"{FUZZ} --examples 900000", signal.SIGINT),
                (f"{FUZZ} --seconds 900 --jobs 2", signal.SIGKILL),
                ("train k-server -a lru --seconds 900 --json", signal.SIGTERM),
                ("train k-server -a lru --seconds 900 --json", signal.SIGKILL),
            ]
        ),
    ],
)
def test_a_signal_leaves_a_valid_witness(command, number, tmp_path):
    output = signalled(f"{command} --out w.json", number, tmp_path)
    assert arena.verify(tmp_path / "w.json")[0].valid
    if number != signal.SIGKILL:
        assert json.loads(output)["interrupted"]


@pytest.mark.slow
@pytest.mark.timeout(120)
def test_a_sweep_keeps_the_best_of_an_unfinished_game(tmp_path):
    pattern = "witnesses/sweep-*.json"
    signalled("sweep matching -a greedy --seconds 900", signal.SIGTERM, tmp_path, pattern)
    (path,) = tmp_path.glob(pattern)
    assert arena.verify(path)[0].valid


@pytest.mark.slow
@pytest.mark.timeout(120)
def test_stopping_the_workers_is_not_taken_for_a_crash(tmp_path):
    (tmp_path / "slow.py").write_text(
        "import time\nfrom algorithms.k_server.lru import Lru\n"
        "class Slow(Lru):\n"
        "    def on_event(self, view): time.sleep(0.01); super().on_event(view)\n"
    )
    command = "attack k-server -a slow.py --seconds 900 --jobs 2 --out w.json"
    signalled(command, signal.SIGINT, tmp_path)
    time.sleep(3)  # A guard needs a moment to write its file.
    assert not list(tmp_path.glob("**/*crash*"))


def test_a_finished_search_removes_its_checkpoint(cli):
    (record,) = cli("attack", "matching", "-a", "greedy", "--seconds", 1, "--json").records
    assert not list(Path("witnesses").glob("*unfinished*"))
    assert Path(record["witness"]).exists()


CRASHES = """
import ctypes, os
from arena.problems import k_server

class Aborts(k_server.Algorithm):
    call_seconds = 0.5
    misses = 0

    def on_event(self, view):
        if not view.covers(view.request.at):
            self.misses += 1
            if self.misses == 3:
                self.fail()
            view.move(view.servers[0], view.request.at)

    def fail(self):
        os.abort()

class Hangs(Aborts):
    def fail(self):
        ctypes.PyDLL(None).sleep(1000)

class Raises(Aborts):
    def fail(self):
        raise RuntimeError
"""


@pytest.mark.parametrize(
    "arguments",
    [
        "-m arena fuzz k-server -a crashes.py:Aborts",
        *(
            pytest.param(case, marks=pytest.mark.slow)
            for case in [
                "-m arena attack k-server -a crashes.py:Hangs",
                "-m arena attack k-server -a crashes.py:Aborts --jobs 2",
                "-m arena solve k-server -a crashes.py:Aborts",
                "-c __import__('arena').check('k-server','crashes.py:Aborts')",
            ]
        ),
    ],
)
def test_a_crash_in_c_leaves_its_input(arguments, tmp_path):
    (tmp_path / "crashes.py").write_text(CRASHES)
    process = python(*arguments.split(), cwd=tmp_path)
    assert process.returncode
    path = next(tmp_path.glob("witnesses/*.crash.json"))
    assert path.name in process.stderr
    assert arena.run(path, f"{tmp_path}/crashes.py:Raises").fault.kind == "exception"


@pytest.mark.parametrize("command", ["run two.json", "play k-server --adversary cruel"])
def test_a_billion_samples_are_refused(command, cli):
    copy_faults("code", Path())
    assert cli(*command.split(), "-a", "marking", "--samples", 10**9).exit_code == 2


@pytest.mark.parametrize("command", ["fuzz", "sweep"])
def test_a_bound_without_a_value_is_refused(command, cli):
    result = cli(command, "k-server", "-a", "lru", "--bound", "9**9**9")
    assert (result.exit_code, "has no value" in result.stderr) == (2, True)
