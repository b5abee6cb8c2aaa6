"""Local processes and a real Dask cluster on loopback, with workers and the parent being killed."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import pytest

from adversaries.search import islands
from adversaries.search.budget import Budget
from properties.fuzzing import shards

# Each game logs its size. With the file `die` there, the first game of size 4 kills its process,
# and with `wait` there, games from size 4 up stall.
ALGORITHM = """
import os, signal, time
from pathlib import Path
from arena.problems import k_server
from beside import HOME

class Logged(k_server.Algorithm):
    call_seconds = 600
    designed_for = {"metric": "uniform"}

    def start(self, view):
        with open(HOME / "log", "a") as log:
            print(view.setting.k, os.getpid(), file=log)
        if view.setting.k == 4 and (HOME / "die").exists():
            (HOME / "die").unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        while view.setting.k >= 4 and (HOME / "wait").exists():
            time.sleep(0.05)

    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(view.servers[0], view.request.at)
"""
SWEEP = [
    "sweep",
    "k-server",
    "-a",
    "mine.py:Logged",
    "--adversary",
    "cyclic",
    "--set",
    "k=2,3,4,5",
    "--json",
]


@pytest.fixture
def mine(cli, tmp_path, monkeypatch):
    """Write the user's algorithm and the modules it imports. Return a serial sweep's records."""
    for name in ("beside", "below", "below.place"):
        monkeypatch.delitem(sys.modules, name, raising=False)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("below").mkdir()
    Path("below/place.py").write_text(f"from pathlib import Path\nHOME = Path({str(tmp_path)!r})")
    Path("beside.py").write_text("from below import place\nHOME = place.HOME")
    Path("mine.py").write_text(f"{ALGORITHM}# {tmp_path.name}")
    alone = cli(*SWEEP, "--db", "alone.db").records
    Path("log").unlink()
    return alone


def logged():
    """Return the sizes of the games that were played, and the ids of the processes that did it."""
    rows = [line.split() for line in Path("log").read_text().splitlines()]
    return [int(k) for k, _ in rows], {int(pid) for _, pid in rows}


def until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("waited a minute in vain")


def stored():
    """Return the number of results in the sweep's database."""
    try:
        return (
            sqlite3.connect("file:sweep.sqlite?mode=ro", uri=True)
            .execute("SELECT count(*) FROM results")
            .fetchone()[0]
        )
    except sqlite3.OperationalError:
        return 0


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return bool(state.strip()) and b"Z" not in state


def test_after_kill_9_a_rerun_loses_and_repeats_nothing(mine, cli):
    Path("wait").touch()
    parent = subprocess.Popen([sys.executable, "-m", "arena", *SWEEP, "--jobs", "2"])
    try:
        until(lambda: stored() == 2 and {4, 5} <= set(logged()[0]))
    finally:
        parent.kill()
        parent.wait()
    until(lambda: not any(map(is_running, logged()[1])))
    Path("wait").unlink()
    Path("log").unlink()
    assert cli(*SWEEP).records == mine
    assert set(logged()[0]) == {4, 5}


def test_a_lost_local_worker_is_replaced(mine, cli):
    Path("die").touch()
    assert cli(*SWEEP, "--jobs", 2).records == mine
    assert not Path("die").exists()
    assert os.getpid() not in logged()[1]


@pytest.fixture
def cluster(tmp_path):
    """Start a Dask cluster in a folder without the user's files, and yield its address."""
    pytest.importorskip("distributed", reason="needs the cluster extra")
    elsewhere, processes = tmp_path / "elsewhere", []
    elsewhere.mkdir()

    def dask(*arguments):
        common = ["--host", "127.0.0.1", "--scheduler-file", "s.json", "--no-dashboard"]
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            *common,
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        processes.append(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL))

    try:
        dask("scheduler", "--port", "0")
        for _ in range(2):
            dask("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        until(lambda: (file := elsewhere / "s.json").exists() and file.read_text().endswith("}"))
        yield json.loads((elsewhere / "s.json").read_text())["address"]
    finally:
        for process in processes:
            process.send_signal(signal.SIGKILL)
            process.wait()


def test_a_cluster_gets_the_users_files_and_survives_a_lost_worker(cluster, mine, cli):
    Path("die").touch()
    assert cli(*SWEEP, "--cluster", cluster).records == mine
    assert not Path("die").exists()
    assert os.getpid() not in logged()[1]
    Path("log").unlink()
    assert cli(*SWEEP, "--cluster", cluster).records == mine
    assert not Path("log").exists()

    # The surviving worker must not keep using the old version of a module that it imported.
    Path("below/place.py").write_text(Path("below/place.py").read_text() + " / 'elsewhere'")
    search = "k-server", "-a", "mine.py:Logged", "--set", "k=2", "--cluster", cluster, "--json"
    assert cli("fuzz", *search, "--examples", 30, "--bound", "OPT").records[0]["violated"]
    assert cli("attack", *search, "--evaluations", 30).records[0]["evaluations"] == 30
    assert Path("elsewhere/log").exists()


@pytest.mark.parametrize(
    "command",
    [
        "attack matching -a budget-balance --requests 4 --evaluations 800",
        "fuzz k-server -a lfu --bound k*OPT --requests 8 --examples 120",
    ],
)
def test_a_budget_of_evaluations_gives_one_result_for_any_number_of_jobs(command, cli, monkeypatch):
    monkeypatch.setattr(islands, "EVALUATIONS", 100)
    monkeypatch.setattr(shards, "EXAMPLES", 60)
    alone = cli(*command.split(), "--json").records
    assert cli(*command.split(), "--json", "--jobs", 2, "--db", "d.db").records == alone
    assert cli(*command.split(), "--json", "--jobs", 3, "--db", "d.db").records == alone
    assert sqlite3.connect("d.db").execute("SELECT count(*) FROM results").fetchone()[0] in (2, 8)


@pytest.mark.parametrize("total", [1, 39, 40, 161, 10_007])
def test_the_shares_add_up_to_the_budget(total):
    waves = islands.shares(Budget(None, total), 7, 20, 4)
    assert sum(share.evaluations for wave in waves for share in wave) == total
    assert waves == islands.shares(Budget(None, total), 1, 20, 4)


def test_a_budget_of_seconds_is_given_to_each_worker():
    assert islands.shares(Budget(30, None), 3, 20, 4) == [[(15, None)] * 3] * 2
