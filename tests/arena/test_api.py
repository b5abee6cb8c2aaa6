"""What `import arena` offers: its names, the forms of its arguments, and parallel work."""

import inspect
import json
import sqlite3
import subprocess
import sys
import textwrap
from contextlib import closing
from importlib import metadata

import pytest
import typer

import arena
from adversaries.search import islands
from arena.base.options import defaults
from arena.cli import app
from arena.model import registry
from properties.fuzzing import shards

LOWEST = """
import arena

class Lowest(arena.problems.k_server.Algorithm):
    designed_for = {"metric": "uniform"}

    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(min(view.servers), view.request.at)
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def instance():
    return arena.play("k-server", "lru", "cruel", k=2, requests=4).instance


def python(tmp_path, source):
    (tmp_path / "script.py").write_text(textwrap.dedent(source))
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def stored_tasks(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("SELECT count(*) FROM results").fetchone()[0]


def test_the_upper_packages_load_on_first_use_even_beside_a_users_module(tmp_path):
    (tmp_path / "properties.py").write_text("MINE = 1")
    source = """
        import sys
        import arena
        print(sorted({"properties", "adversaries", "hypothesis", "numba"} & set(sys.modules)))
        print(arena.fuzz("k-server", "lru", examples=5).violated, "fuzz" in dir(arena))
    """
    assert python(tmp_path, source) == "[]\nFalse True\n"


def test_every_name_resolves_and_no_other():
    assert all(hasattr(arena, name) for name in arena.__all__)
    assert not hasattr(arena, "fuz")
    assert not hasattr(arena.problems, "paging")


def test_version(cli):
    assert arena.__version__ == metadata.version("online-arena")
    assert cli("--version").stdout == f"arena {arena.__version__}\n"


def test_an_instance_may_be_given_in_any_unambiguous_form(instance, tmp_path):
    arena.save(instance, "one.json")
    for given in ("one.json", tmp_path / "one.json", arena.load("one.json"), instance.to_json()):
        assert arena.run(given, "lru").alg == 4
        assert arena.opt(given).cost == 2
        with pytest.raises(AssertionError, match="ALG = 4 exceeds OPT = 2"):
            arena.check_instance(given, "lru", bound="OPT")


@pytest.mark.parametrize("function", ["run", "check_instance"])
def test_any_other_form_gets_a_remedy(function, instance, tmp_path):
    arena.save([instance, instance], "two.json")
    (tmp_path / "log.csv").write_text("time,place\n0,a\n1,b\n")
    for given, message in [
        ("two.json", r"two.json holds 2 instances; pass one of them, such as arena.load\(path\)"),
        ([instance, instance], "the list holds 2 instances"),
        ([], "no instance"),
        ("missing.json", "missing.json"),
        ("log.csv", r"arena.load\(path, problem="),
        (arena.run(instance, "lru"), r"found a Result; pass its \.instance"),
        ([0, 1, 2], "arena.Instance.from_json"),
        (None, "arena.Instance.from_json"),
    ]:
        with pytest.raises(arena.InputError, match=message):
            getattr(arena, function)(given, "greedy")


def test_every_option_of_the_catalogue_is_typed():
    for name in registry.entries("problems"):
        problem = registry.problem(name)
        for function in (problem.regular_setting, problem.draw_setting, problem.draw_requests):
            assert defaults(function).keys() <= arena.Sizes.__optional_keys__
        adversaries = map(registry.load, registry.entries("adversaries", name).values())
        for function in (problem.moves, *adversaries):
            assert defaults(function).keys() <= arena.PlayOptions.__optional_keys__


def test_a_function_gives_what_its_command_gives(cli, monkeypatch):
    monkeypatch.setattr(islands, "EVALUATIONS", 100)
    flags = "--requests 6 --set k=2 --start cruel --evaluations 200 --db a.db --json"
    (record,) = cli("attack", "k-server", "-a", "fifo", *flags.split()).records
    found = arena.attack(
        "k-server", "fifo", requests=6, k=2, start="cruel", evaluations=200, db="a.db"
    )
    assert found.result.instance == arena.load(record["witness"])[0]
    assert stored_tasks("a.db") == 2


@pytest.mark.slow
def test_a_local_class_goes_to_workers_and_the_result_is_that_of_one_process(monkeypatch):
    monkeypatch.setattr(shards, "EXAMPLES", 60)
    pick = max

    class Highest(arena.problems.k_server.Algorithm):
        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(pick(view.servers), view.request.at)

    alone, together = (
        arena.fuzz("k-server", Highest, bound="OPT", examples=120, jobs=jobs) for jobs in (1, 2)
    )
    assert together.instances == alone.instances
    assert together.smallest.instance == alone.smallest.instance


@pytest.mark.slow
def test_a_script_needs_no_guard_and_resumes_until_its_class_changes(tmp_path):
    call = """
print(arena.attack("k-server", Lowest, k=2, requests=6, evaluations=200, jobs=2, db="a.db").ratio)
"""
    assert python(tmp_path, LOWEST + call) == python(tmp_path, LOWEST + call)
    assert stored_tasks("a.db") == 1
    python(tmp_path, LOWEST.replace("min", "max") + call)
    assert stored_tasks("a.db") == 2


def test_a_class_that_cannot_be_sent_gets_a_remedy():
    class Holder(arena.problems.k_server.Algorithm):
        numbers = (number for number in range(3))

    with pytest.raises(arena.InputError, match="Holder cannot be sent to workers"):
        arena.fuzz("k-server", Holder, examples=10, jobs=2)


def test_a_corpus_is_tried_first():
    game = "matching", "budget-balance"
    assert arena.fuzz(*game, bound="4*OPT", examples=300, corpus="kept").violated
    assert not arena.fuzz(*game, bound="4*OPT", examples=1).violated
    with pytest.raises(AssertionError, match=r"exceeds 4\*OPT"):
        arena.check(*game, bound="4*OPT", examples=1, corpus="kept")


def test_the_witness_of_a_search_holds_what_the_command_would_write(tmp_path):
    report = arena.fuzz("k-server", "lru", bound="OPT", k=2, examples=100)
    found = arena.attack("k-server", "fifo", versus="lru", k=2, requests=5, evaluations=100)
    for outcome, key in ((report, "violation"), (report.worst, "violation"), (found, "versus")):
        arena.save_witness(outcome, "w.json")
        assert key in json.loads((tmp_path / "w.json").read_text())["witness"]
        assert arena.verify("w.json")[0].valid
    with pytest.raises(arena.InputError, match="no violation"):
        arena.save_witness(arena.fuzz("k-server", "lru", examples=5), "w.json")


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (arena.problems.k_server, "pass 'k-server', not the module arena.problems.k_server"),
        (json, "not by the module json; choose from: .*k-server"),
        (arena.problems.k_server.Algorithm, "not by the class Algorithm"),
        (None, "not by a value of type NoneType"),
    ],
)
def test_a_problem_that_is_not_a_name(problem, message):
    with pytest.raises(arena.InputError, match=message):
        arena.fuzz(problem, "lru")


# The flags that docs/python.md maps to something other than a keyword.
NOT_KEYWORDS = {"set", "out", "policy", "steps", "json"}
RENAMED = {"param": "params", "versus_param": "versus_params", "no_opt": "with_opt"}


@pytest.mark.parametrize(
    "name", ["fuzz", "attack", "solve", "play", "train", "run", "opt", "verify"]
)
def test_each_flag_of_a_command_is_a_keyword_of_its_function(name):
    command = typer.main.get_command(app.build([name])).commands[name]
    flags = [flag for p in command.params for flag in p.opts if flag.startswith("--")]
    wanted = {flag[2:].replace("-", "_") for flag in flags}
    assert "json" in wanted
    keywords = set(inspect.signature(getattr(arena, name)).parameters)
    if "options" in keywords:
        keywords |= {"setting", "requests"}
    if "instance" in keywords:
        keywords |= set(inspect.signature(arena.load).parameters)
    assert {RENAMED.get(flag, flag) for flag in wanted - NOT_KEYWORDS} <= keywords


@pytest.mark.parametrize(("problem", "algorithm"), [("k-server", "lru"), ("hydra", "dfs")])
def test_the_witness_of_solve_is_that_of_the_command(problem, algorithm, cli, tmp_path):
    cli("solve", problem, "-a", algorithm, "--set", "k=2", "--out", tmp_path / "command.json")
    arena.save_witness(arena.solve(problem, algorithm, k=2), tmp_path / "function.json")
    assert (tmp_path / "function.json").read_text() == (tmp_path / "command.json").read_text()
    assert arena.verify(tmp_path / "function.json")[0].valid


def test_a_training_is_saved_as_its_best_episode(tmp_path):
    training = arena.train("k-server", "lru", k=2, requests=4, episodes=1)
    arena.save_witness(training, tmp_path / "w.json")
    assert arena.load(tmp_path / "w.json") == [training.result.instance]


def test_play_logs_the_remark_of_the_adversary(caplog):
    with caplog.at_level("INFO", logger="arena"):
        arena.play("generalized-k-server", "herc", "confine", k=3, requests=1)
    assert "the requests ran out" in caplog.text
