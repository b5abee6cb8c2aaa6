"""Algorithms that loop, print, keep global state or cannot be copied, under each command."""

import json
import os
import subprocess
import sys
from pathlib import Path

import gymnasium
import pytest

import arena
from arena.engine import loading
from properties import check

from support import servers, write

SOURCE = """
import os, random, threading
from arena.problems import k_server

CALLS = []

class Plain(k_server.Algorithm):
    call_seconds = 0.1
    designed_for = {"metric": "uniform"}

    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(self.victim(view), view.request.at)

    def victim(self, view):
        return view.servers[0]

class Loops(Plain):
    def victim(self, view):
        while True:
            try:
                view.move(view.servers[0], view.servers[0])
            except BaseException:
                pass

class NeverMade(Plain):
    def __init__(self):
        while True:
            pass

class Patient(Plain):
    call_seconds = 60

class Prints(Patient):
    def victim(self, view):
        print("a line")
        os.write(1, b"" if CALLS else b"past sys.stdout")
        CALLS.append(0)
        return view.servers[0]

class Global(Patient):
    def victim(self, view):
        CALLS.append(0)
        return view.servers[int(len(CALLS) ** 1.5) % len(view.servers)]

class Random(Patient):
    def victim(self, view):
        return random.choice(view.servers)

class Counts(Patient):
    uses = {}

    def on_event(self, view):
        super().on_event(view)
        self.uses[view.request.at] = self.uses.get(view.request.at, 0) + 1

    def victim(self, view):
        return min(view.servers, key=lambda page: self.uses.get(page, 0))

class SharedCache(Patient):
    pages = []

    def start(self, view):
        self.pages[:] = view.servers

    def victim(self, view):
        self.pages.remove(page := view.coin.choice(self.pages))
        self.pages.append(view.request.at)
        return page

class OldPages(Patient):
    pages = []

    def start(self, view):
        self.pages.extend(view.servers)

    def victim(self, view):
        return self.pages[0]

class Locked(Patient):
    def start(self, view):
        self.lock = threading.Lock()

    def victim(self, view):
        return view.coin.choice(view.servers)
"""
COMMANDS = {
    "run": ["i.json"],
    "play": ["k-server", "--adversary", "cyclic"],
    "fuzz": ["k-server", "--examples", 40],
    "attack": ["k-server", "--requests", 8, "--evaluations", 60],
    "solve": ["i.json"],
    "train": ["k-server", "--episodes", 1],
}


@pytest.fixture
def mine(cli):
    Path("algorithms.py").write_text(SOURCE)
    write("i.json", servers(4, [0, 1, 2], [3, 0, 1, 2] * 6))

    def run(command, name):
        algorithm = "--algorithm", f"algorithms.py:{name}"
        return cli(command, *COMMANDS[command], *algorithm, "--json", "--out", "w.json")

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_a_hang_is_cut_off_and_its_instance_saved(command, mine):
    assert mine(command, "Loops").exit_code == 1
    witness = json.loads(Path("w.json").read_text())["witness"]
    assert witness["fault"]["kind"] == "hang"
    assert "(algorithms.py, line 2" in witness["fault"]["cause"]
    assert len(witness["alg_solution"]) <= 100
    assert arena.verify("w.json")[0].valid


def test_a_hang_in_a_test_in_the_constructor_and_on_import(mine, monkeypatch):
    with pytest.raises(AssertionError, match="raise call_seconds"):
        check("k-server", "algorithms.py:Loops")
    assert "was not made within 0.1 s" in mine("run", "NeverMade").stderr
    monkeypatch.setattr(loading, "IMPORT_SECONDS", 0.1)
    Path("algorithms.py").write_text("while True:\n    pass")
    assert "did not load within" in mine("run", "Any").stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_one_that_calls_random_is_a_randomized_algorithm(command, mine):
    result = mine(command, "Random")
    if command == "solve":
        assert (result.exit_code, "draws at random" in result.stderr) == (2, True)
    else:
        assert (result.exit_code, result.records[0]["exact"]) == (0, True)


@pytest.mark.parametrize("command", COMMANDS)
def test_one_that_does_not_repeat_gets_no_cost(command, mine):
    result = mine(command, "Global")
    assert result.exit_code == (1 if command == "fuzz" else 2)
    assert "only from view.coin" in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("command", "name"),
    [("attack", "Counts"), *((c, "SharedCache") for c in ("run", "play", "fuzz", "attack"))],
)
def test_state_on_the_class_is_named_as_the_cause(command, name, mine):
    result = mine(command, name)
    assert (result.exit_code, result.records) == (2, [])
    assert "attributes of self" in result.stderr


def test_the_fuzzer_says_that_a_fault_may_come_from_an_earlier_run(mine):
    result = mine("fuzz", "OldPages")
    assert (result.exit_code, "may come from an earlier run" in result.stderr) == (1, True)


def test_one_that_cannot_be_copied_is_sampled_and_told_why(mine, cli):
    (record,) = mine("run", "Locked").records
    assert (record["exact"], "cannot be copied" in record["advice"]) == (False, True)
    assert "plain data" in cli("run", "i.json", "--algorithm", "algorithms.py:Locked").stdout
    assert "plain data" in mine("fuzz", "Locked").stderr
    assert "plain data" in mine("solve", "Locked").stderr


def test_json_stays_clean_in_a_real_process_beside_files_with_our_names(mine):
    Path("properties.py").write_text(SOURCE)
    arguments = "fuzz k-server --set k=3 --examples 100 --algorithm properties.py:Prints --json"
    done = subprocess.run([sys.executable, "-m", "arena", *arguments.split()], capture_output=True)
    assert json.loads(done.stdout)["violated"] is False
    assert (done.stderr.count(b"a line"), done.stderr.count(b"past sys.stdout")) == (30, 1)


def test_a_script_that_imports_its_own_algorithms_still_gets_ours(mine):
    script = "import algorithms, arena; i = arena.load('i.json')[0]\n"
    script += "print(arena.run(i, algorithms.Patient).alg, arena.run(i, 'lru').alg)"
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"13", b"24"]


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_a_closed_pipe_changes_neither_the_status_nor_the_witness(form, mine):
    command = [
        sys.executable,
        "-m",
        "arena",
        "play",
        "k-server",
        "-a",
        "lru",
        "--adversary",
        "cruel",
    ]
    read, written = os.pipe()
    os.close(read)
    done = subprocess.run(
        [*command, "--out", "w.json", *form], stdout=written, stderr=subprocess.PIPE
    )
    os.close(written)
    assert (done.returncode, done.stderr, arena.verify("w.json")[0].valid) == (0, b"", True)


def test_an_environment_does_not_call_a_cost_exact_that_does_not_repeat(mine):
    env = gymnasium.make("arena/KServer-v0", algorithm="algorithms.py:Global", k=3, requests=20)
    env.reset(seed=0)
    with pytest.warns(UserWarning, match="only from view.coin"):
        *_, info = [env.step(action) for action in (3, 0, 1, 2) * 5][-1]
    assert info["exact"] is False
