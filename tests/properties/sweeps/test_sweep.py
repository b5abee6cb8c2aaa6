"""Tests of `arena sweep`: grids, the league table, growth fits, the database and the corpus."""

import csv
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

import arena
from arena.workers.sweep_records import lines_of, stored_games

from support import ROOT, line, servers, write

PAGING = "sweep", "k-server", "-a", "lru", "-a", "marking", "--adversary", "cruel"


def of_kind(result, kind):
    """Return the JSON records of one kind (`game`, `league` or `growth`) that were printed."""
    return [record for record in result.records if record["kind"] == kind]


def test_the_league_and_the_growth(cli):
    result = cli(*PAGING, "--set", "k=2,3,4,5", "--csv", "t.csv", "--json")
    league = [(row["algorithm"], row["worst"], row["at"]) for row in of_kind(result, "league")]
    assert league == [("marking", "137/60", {"k": 5}), ("lru", "5", {"k": 5})]
    fits = [(fit["shape"], round(fit["slope"], 1)) for fit in of_kind(result, "growth")]
    assert fits == [("k", 1), ("log k", 0.6)]
    # The first four games are those of lru, which meets its bound k OPT exactly.
    assert all(game["bound"] == game["alg"] for game in of_kind(result, "game")[:4])
    rows = list(csv.DictReader(Path("t.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["worst"] for row in rows] == ["2.28333333333", "5"]
    assert "lru against cruel: 0 + 1 k" in cli(*PAGING, "--set", "k=2,3,4,5").stdout


def test_the_picture_of_a_sweep(cli):
    cli(*PAGING, "--set", "k=2,3")
    cli("sweep", "hydra", "-a", "dfs", "--adversary", "likeliest", "--set", "k=2,3")
    lru, marking, dfs = lines_of(stored_games("sweep.sqlite"))
    assert (lru.points, lru.bound, marking.bound[0]) == ([(2, 2), (3, 3)], lru.points, (2, 3))
    assert (dfs.measure, dfs.points) == ("cost", [(2, 6), (3, 27)])
    assert cli("report", "sweep.sqlite", "--out", "p.svg", "--index", 2).exit_code == 0
    assert "dfs against likeliest" in Path("p.svg").read_text()
    assert "no number 3" in cli("report", "sweep.sqlite", "--out", "p.svg", "--index", 3).stderr


def test_a_rerun_plays_only_what_is_new(cli):
    first = cli(*PAGING, "--set", "k=2,3", "--json")
    again = cli(*PAGING, "--set", "k=2,3,4", "--json")
    assert "4 of 6 games were in sweep.sqlite" in again.stderr
    assert of_kind(again, "game")[:2] == of_kind(first, "game")[:2]
    assert len(stored_games("sweep.sqlite")) == 6


def test_an_edited_algorithm_is_played_again_and_its_name_is_escaped_in_csv(cli):
    def worst(victim):
        Path("=x.py").write_text(
            "from arena.problems import k_server\nclass A(k_server.Algorithm):\n"
            "  def on_event(self, v):\n"
            "    if not v.covers(v.request.at):\n"
            f"      v.move(v.servers[{victim}], v.request.at)"
        )
        grid = "k-server", "-a", "=x.py:A", "--adversary", "cyclic", "--csv", "t.csv"
        return of_kind(cli("sweep", *grid, "--json"), "league")[0]["worst"]

    figures = worst(0), worst(-1)
    assert figures[0] != figures[1]
    assert ",'=x.py:A," in Path("t.csv").read_text()
    drawn = [
        (line.label[-9:], line.points[0][1]) for line in lines_of(stored_games("sweep.sqlite"))
    ]
    assert drawn == [(f"version={i}", float(arena.exact(x))) for i, x in enumerate(figures, 1)]


USES_A_HELPER = """
from pathlib import Path
from arena.problems import k_server
class A(k_server.Algorithm):
    def on_event(self, v):
        from helpers.rule import PLACE
        assert Path(__file__).with_name("weights.txt").exists()
        if not v.covers(v.request.at):
            v.move(v.servers[PLACE], v.request.at)
"""


def test_workers_see_the_users_folder_and_notice_an_edited_import(cli, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    Path("helpers").mkdir()
    files = {"m.py": USES_A_HELPER, "weights.txt": "", "helpers/rule.py": "from .place import *"}
    for name, content in files.items():
        Path(name).write_text(content)

    def worst(place):
        Path("helpers/place.py").write_text(f"PLACE = {place}")
        grid = "k-server", "-a", "m.py:A", "--adversary", "cyclic", "--jobs", 2
        return of_kind(cli("sweep", *grid, "--json"), "league")[0]["worst"]

    assert len({worst(0), worst(-1)} - {None}) == 2


def test_seeds_alone_give_no_growth(cli):
    grid = "k-server", "-a", "lfu", "--evaluations", 30, "--seeds", 6, "--set", "k=2"
    result = cli("sweep", *grid, "--json")
    assert len({game["requests"] for game in of_kind(result, "game")}) > 2
    assert not of_kind(result, "growth")


def test_an_infinite_ratio_is_also_checked_against_the_bound(cli):
    grid = "generalized-k-server", "-a", "phase-dfs", "--evaluations", 200, "--set", "k=2"
    assert of_kind(cli("sweep", *grid, "--json"), "league")[0]["worst"] != "inf"
    result = cli("sweep", *grid, "--bound", "1000*OPT", "--json")
    assert (result.exit_code, of_kind(result, "league")[0]["worst"]) == (1, "inf")


def test_a_file_with_several_grids(cli):
    Path("deep").mkdir()
    write("deep/s.json", servers(line(0, 1, 9), [0, 2], []))
    Path("deep/s.toml").write_text(
        """
        seeds = [3, 4]
        evaluations = 40
        [[sweep]]
        problem = "k-server"
        algorithms = "greedy"
        adversaries = ["attack", "fuzz"]
        setting = "s.json"
        set = {requests = [4, 6]}
        [[sweep]]
        problem = "service"
        algorithms = ["levels", {name = "preemptive", literal = true}]
        adversaries = [{name = "late-deadlines", weight = 1}, "rotation"]
        """
    )
    result = cli("sweep", "deep/s.toml", "--json")
    assert [(row["algorithm"], row["adversary"]) for row in of_kind(result, "league")] == [
        ("greedy", "attack"),
        ("greedy", "fuzz"),
        ("preemptive literal=True", "rotation"),
        ("levels", "rotation"),
    ]
    assert "not played: levels against late-deadlines weight=1: levels looks" in result.stderr


def test_a_broken_bound_gives_status_1_and_a_witness(cli):
    result = cli(*PAGING, "--bound", "2*OPT", "--json")
    (game,) = (game for game in of_kind(result, "game") if game["violated"])
    assert (result.exit_code, game["algorithm"]) == (1, "lru")
    assert "exceeds 2*OPT" in arena.verify(game["witness_file"])[0].checked[-1]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("problem = ", "s.toml: not valid TOML"),
        ('problem = "hydra"\nadversary = "random"', "did you mean 'adversaries'"),
        ('problem = "hydra"\nadversaries = ["cruel"]', "unknown hydra adversary"),
        ('problem = "hydra"\nadversaries = "human"', "a person cannot"),
        ('problem = "hydra"\nadversaries = "random"\nset = {q = 1}', "unknown option 'q'"),
        ('problem = "hydra"\nadversaries = "random"\nset = 3', "set: expected an object"),
        ('[[sweep]]\nproblem = "hydra"\nadversaries = "random"\nseeds = 0', "sweep[0].seeds"),
    ],
)
def test_a_bad_grid(source, message, cli):
    Path("s.toml").write_text(source)
    result = cli("sweep", "s.toml")
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


def test_a_db_file_of_another_format_is_refused_and_unchanged(cli):
    Path("notes.txt").write_text("my notes " * 50)
    sqlite3.connect("theirs.db").execute("CREATE TABLE t (x)").connection.commit()
    shutil.copy(ROOT / "tests/stored/campaign-format-1.sqlite", "newer.db")
    sqlite3.connect("newer.db").execute("PRAGMA user_version = 2")
    for name, message in (
        ("notes.txt", "not a database"),
        ("theirs.db", "no campaign"),
        ("newer.db", "upgrade"),
    ):
        before, result = Path(name).read_bytes(), cli(*PAGING, "--db", name)
        assert (result.exit_code, message in result.stderr) == (2, True)
        assert Path(name).read_bytes() == before


def test_a_database_in_format_1_can_still_be_read(tmp_path):
    shutil.copy(ROOT / "tests/stored/campaign-format-1.sqlite", tmp_path / "c.db")
    games = stored_games(tmp_path / "c.db")
    assert [game["ratio"] for game in games] == ["2", "3"]
    assert arena.verify(write(tmp_path / "w.json", games[1]["witness"]))[0].valid


def test_the_corpus_is_tried_first(cli):
    game = "k-server", "-a", "lru", "--set", "k=3", "--corpus", "c", "--json"
    assert cli("attack", *game, "--evaluations", 300).records[0]["ratio"] == "3"
    assert cli("attack", *game, "--evaluations", 1, "--seed", 9).records[0]["ratio"] == "3"
    assert cli("fuzz", *game, "--examples", 1, "--bound", "2.9*OPT").exit_code == 1
    swept = cli("sweep", *game, "--evaluations", 20, "--seed", 5)
    assert of_kind(swept, "league")[0]["worst"] == "3"
    # The corpus was found with k=3, so it is not tried with k=2, where this bound is true.
    two_servers = "k-server", "-a", "lru", "--set", "k=2", "--corpus", "c", "--json"
    assert cli("fuzz", *two_servers, "--examples", 5, "--bound", "2*OPT").exit_code == 0
    assert all("witness" in json.loads(path.read_text()) for path in Path("c").iterdir())


@pytest.mark.parametrize(
    "command",
    ["fuzz --examples 1", "sweep --evaluations 8", "sweep --adversary fuzz --evaluations 1"],
)
def test_a_corpus_that_is_newer_than_the_database_is_tried(command, cli):
    name, *budget = command.split()
    game = "matching", "-a", "budget-balance", "--set", "requests=4", "--corpus", "c"
    judged = name, *game, *budget, "--bound", "5.9*OPT", "--db", "d.db"
    assert cli(*judged).exit_code == 0
    cli("attack", *game, "--evaluations", 1500)
    Path("c/w.policy.json").write_text('{"kind": "policy"}')
    assert cli(*judged).exit_code == 1
