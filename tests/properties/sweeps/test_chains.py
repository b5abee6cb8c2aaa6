"""Tests that each search of a sweep starts from the size before it."""

import shutil
from pathlib import Path

import pytest

import arena
from adversaries.search.scope import Scope
from arena.base.fields import Field
from arena.engine.factory import load_algorithm
from arena.workers.store import Store
from arena.workers.sweep_records import lines_of, score_of, stored_games
from properties.sweeps import games
from properties.sweeps.carrying import carried_over
from properties.sweeps.chains import Chains
from properties.sweeps.grid import tasks_of

from support import ROOT

MATCHING = "sweep", "matching", "-a", "budget-balance", "--evaluations", 20, "--json"
LRU = "sweep", "k-server", "-a", "lru", "--adversary", "fuzz", "--json"
SEARCHES = "--adversary", "attack", "--adversary", "fuzz"


def played(result):
    """Return the games that were printed, by their adversary, seed and options."""
    records = [record for record in result.records if record["kind"] == "game"]
    return {(r["adversary"], r["seed"], *r["options"].values()): r for r in records}


def scores(result, *chain, sizes):
    found = played(result)
    return [score_of(found[*chain, size]) for size in sizes]


def paging(k, n, requests):
    setting = {"metric": {"kind": "uniform", "n": n}, "servers": list(range(k))}
    return {"problem": "k-server", "setting": setting, "requests": [{"at": p} for p in requests]}


def test_a_wave_holds_the_next_game_of_every_chain():
    grid = {
        "problem": "k-server",
        "algorithms": "lru",
        "adversaries": ["attack", "cruel"],
        "set": {"k": [3, 2], "requests": [10, 4], "n": [5, 6]},
    }
    waves = Chains(list(tasks_of(Field(grid), Path()))).waves()
    searches = [
        sorted(
            tuple(task.arguments["options"].values()) for task in wave if task.arguments["share"]
        )
        for wave in waves
    ]
    assert searches == [
        [(2, 4, 5), (2, 4, 6)],
        [(2, 10, 5), (2, 10, 6), (3, 4, 5), (3, 4, 6)],
        [(3, 10, 5), (3, 10, 6)],
    ]
    assert len(waves[0]) == 2 + 8  # No game against a scripted adversary waits for another.


@pytest.mark.parametrize(
    ("adversary", "runner"), [("attack", "run_attack"), ("fuzz", "run_campaign")]
)
def test_a_search_is_given_the_worst_instance_before_it(adversary, runner, cli, monkeypatch):
    original, starts = getattr(games, runner), []

    def spy(*arguments, **keywords):
        starts.append(keywords["start"] if "start" in keywords else arguments[1])
        return original(*arguments, **keywords)

    monkeypatch.setattr(games, runner, spy)
    cli(*MATCHING, "--adversary", adversary, "--set", "requests=6,2,4")
    worst = [arena.Instance.from_json(game["witness"]) for game in stored_games("sweep.sqlite")]
    assert starts == [[], [worst[0]], [worst[1]]]


def test_the_ratio_never_falls_along_requests_when_another_axis_is_the_size(cli):
    Path("s.toml").write_text(
        """
        problem = "matching"
        algorithms = "budget-balance"
        adversaries = ["attack", "fuzz"]
        evaluations = 10
        set = {n = [2, 3], requests = [8, 4, 6]}
        """
    )
    result = cli("sweep", "s.toml", "--json")
    for chain in (("attack", 0, 2), ("attack", 0, 3), ("fuzz", 0, 2), ("fuzz", 0, 3)):
        found = scores(result, *chain, sizes=(4, 6, 8))
        assert found == sorted(found)


def test_the_results_do_not_depend_on_order_jobs_interruption_or_extension(cli, monkeypatch):
    def sweep(sizes, database, *flags):
        return cli(*MATCHING, *SEARCHES, "--set", f"requests={sizes}", "--db", database, *flags)

    expected = played(sweep("2,4,6", "plain.db"))
    assert played(sweep("6,2,4", "parallel.db", "--jobs", 2)) == expected

    sweep("2,4", "extended.db")
    extended = sweep("2,4,6", "extended.db")
    assert "4 of 6 games were in" in extended.stderr
    assert played(extended) == expected

    put = Store.put

    def put_and_interrupt(store, task, result):
        put(store, task, result)
        if result["options"] == {"requests": 4}:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Store, "put", put_and_interrupt)
        assert "Interrupted" in sweep("2,4,6", "resumed.db").stderr
    assert played(sweep("2,4,6", "resumed.db")) == expected


@pytest.fixture
def finds(monkeypatch):
    """Replace the fuzzer: `finds[limit]` is the one instance that it tries at that limit."""
    instances, run_campaign = {}, games.run_campaign

    def try_one(judge, scope, budget, progress, start):
        instance = arena.Instance.from_json(instances[scope.max_requests])
        return run_campaign(judge, scope, None, start=[instance])

    monkeypatch.setattr(games, "run_campaign", try_one)
    return instances


def test_a_size_that_is_added_below_a_stored_game_raises_it(cli, finds):
    finds.update({4: paging(2, 3, [2, 0]), 6: paging(2, 3, [2]), 8: paging(2, 3, [2])})
    assert scores(cli(*LRU, "--set", "requests=6,8"), "fuzz", 0, sizes=(6, 8)) == [1, 1]
    after = cli(*LRU, "--set", "requests=4,6,8")
    assert "2 of 3 games were in" in after.stderr
    assert scores(after, "fuzz", 0, sizes=(4, 6, 8)) == [2, 2, 2]
    (line,) = lines_of(stored_games("sweep.sqlite"))
    assert (line.points, len(stored_games("sweep.sqlite"))) == ([(4, 2), (6, 2), (8, 2)], 3)


def test_a_counterexample_with_a_lower_ratio_is_reported_and_the_ratio_stays(cli, finds):
    # ALG and OPT are 3 and 1, then 6 and 3, then 1 and 1. Only the second breaks the bound.
    finds[4], finds[8] = paging(3, 4, [3, 0, 1]), paging(2, 3, [2, 0, 1] * 2)
    finds[9] = paging(2, 3, [2])
    result = cli(*LRU, "--set", "requests=4,8,9", "--bound", "OPT+2")
    assert scores(result, "fuzz", 0, sizes=(4, 8, 9)) == [3, 3, 3]
    assert [game["violated"] for game in played(result).values()] == [None, "bound", "bound"]
    witness = played(result)["fuzz", 0, 8]["witness_file"]
    assert "exceeds OPT+2" in arena.verify(witness)[0].checked[-1]


PICKY = """
import arena
from arena.problems import k_server
class A(k_server.Algorithm):
    def on_event(self, v):
        if len(v.servers) == 2:
            raise arena.Unsupported("not two")
        if len(v.servers) != 3 and not v.covers(v.request.at):
            v.move(v.servers[0], v.request.at)
"""


def test_a_chain_goes_on_after_a_refusal_and_a_fault(cli):
    Path("picky.py").write_text(PICKY)
    grid = "k-server", "-a", "picky.py:A", "--set", "k=1,2,3,4", "--evaluations", 20
    one, two, three, four = played(cli("sweep", *grid, "--json")).values()
    assert "not two" in two["refusal"]
    assert [bool(game["fault"]) for game in (one, three, four)] == [False, True, False]


def test_the_same_requests_and_servers_are_tried_at_the_new_size():
    scope = Scope.of(load_algorithm("k-server", "lru"), {"k": 2, "n": 5})
    carried = carried_over({"n": paging(2, 3, [2, 0, 1, 2])}, scope, 0)
    assert carried
    for instance in carried:
        assert (instance.size("n"), list(instance.setting.servers)) == (5, [0, 1])
        assert [request.at for request in instance.requests] == [2, 0, 1, 2]


def test_requests_that_fit_no_setting_of_the_new_size_are_dropped():
    scope = Scope.of(load_algorithm("k-server", "lru"), {"k": 3, "n": 4})
    assert carried_over({"k": paging(2, 9, [8, 0])}, scope, 0) == []


def test_a_size_that_no_bound_names_is_kept_to(cli):
    cli(
        "sweep",
        "set-cover",
        "-a",
        "greedy",
        "--adversary",
        "fuzz",
        "--set",
        "sets=2,3,5",
        "--evaluations",
        1,
    )
    instances = [arena.Instance.from_json(game["witness"]) for game in stored_games("sweep.sqlite")]
    assert [instance.size("S") for instance in instances] == [2, 3, 5]


def test_a_sweep_goes_on_in_a_database_of_format_1(cli):
    shutil.copy(ROOT / "tests/stored/campaign-format-1.sqlite", "sweep.sqlite")
    old = stored_games("sweep.sqlite")
    result = cli(*MATCHING, "--set", "requests=2,4")
    assert [row["games"] for row in result.records if row["kind"] == "league"] == [2]
    assert stored_games("sweep.sqlite")[:2] == old
    assert len(lines_of(stored_games("sweep.sqlite"))) == 2
