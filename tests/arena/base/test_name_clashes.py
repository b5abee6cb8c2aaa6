"""A user's `algorithms`, `adversaries` or `properties` works beside ours."""

import json

import pytest

from support import python

# Each layout is the files to write, and the user's import. Some names inside are ours too.
LAYOUTS = {
    "module": ({"{}.py": "victim = min\nattack = check = 'mine'"}, "from {} import victim"),
    "package": (
        {
            "{}/__init__.py": "",
            "{}/base.py": "victim = min",
            "{}/k_server.py": "",
            "{}/testing.py": "",
        },
        "from {}.base import victim",
    ),
    "folder": ({"{}/helpers.py": "victim = min"}, "from {}.helpers import victim"),
}
MINE = """
from arena.problems import k_server
from algorithms.k_server.lru import Lru

class Mine(k_server.Algorithm):
    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(victim(view.servers), view.request.at)
"""
USE = """
def test_both():
    import arena
    from properties import check_instance

    result = arena.play("k-server", Lru, "cruel", k=2)
    assert result.ratio == 2
    check_instance(result.instance, Mine)
    assert "lru-rule" in arena.fuzz("k-server", Lru, k=2, examples=10, requests=4).claims
"""
WAYS = ["command", "script", "script, arena first", "pytest"]
CASES = [
    pytest.param(name, layout, way, marks=() if (i + j + k) % 4 == 0 else pytest.mark.slow)
    for i, name in enumerate(["algorithms", "adversaries", "properties"])
    for j, layout in enumerate(LAYOUTS)
    for k, way in enumerate(WAYS)
]


@pytest.mark.parametrize(("name", "layout", "way"), CASES)
def test_both_work(name, layout, way, tmp_path):
    files, statement = LAYOUTS[layout]
    for file, content in files.items():
        path = tmp_path / file.format(name)
        path.parent.mkdir(exist_ok=True)
        path.write_text(content)
    mine = "import arena\n" * ("first" in way) + statement.format(name) + MINE
    if way == "command":
        (tmp_path / "mine.py").write_text(mine)
        arguments = "k-server -a mine.py:Mine --versus lru --evaluations 20 --json"
        process = python("-m", "arena", "attack", *arguments.split(), cwd=tmp_path)
        assert json.loads(process.stdout or "{}").get("ratio"), process.stderr
    elif way == "pytest":
        (tmp_path / "test_mine.py").write_text(mine + USE)
        process = python("-m", "pytest", "-q", "-p", "no:cacheprovider", cwd=tmp_path)
    else:
        (tmp_path / "script.py").write_text(mine + USE + "test_both()")
        process = python("script.py", cwd=tmp_path)
    assert process.returncode == 0, process.stdout + process.stderr


def test_a_name_that_both_have_is_the_users(tmp_path):
    (tmp_path / "adversaries.py").write_text("attack = 'mine'")
    script = (
        "import arena; arena.attack('k-server', 'lru', evaluations=5)\n"
        "from adversaries import attack; print(attack)"
    )
    assert python("-c", script, cwd=tmp_path).stdout == "mine\n"


def test_a_script_of_that_name_is_not_run_again(tmp_path):
    (tmp_path / "algorithms.py").write_text(
        "import arena\nprint(arena.play('k-server', 'lru', 'cruel', k=2).ratio)"
    )
    assert python("algorithms.py", cwd=tmp_path).stdout == "2\n"


def test_a_module_that_comes_on_the_path_late_is_found(tmp_path):
    (tmp_path / "late").mkdir()
    (tmp_path / "late" / "algorithms.py").write_text("victim = 'mine'")
    script = (
        "import sys, algorithms.k_server.lru; sys.path.insert(0, 'late')\n"
        "from algorithms import victim; print(victim)"
    )
    assert python("-c", script, cwd=tmp_path).stdout == "mine\n"
