"""What was written for release 0.1 keeps working."""

import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from arena import moved

HERE = Path(__file__).parent
MODULES = (HERE / "modules-0.1.txt").read_text().split()


def test_a_program_for_it_runs(tmp_path):
    command = [sys.executable, "-W", "error::DeprecationWarning", HERE / "program_for_0_1.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "all done\n", done.stderr


def test_each_of_its_modules_is_the_module_at_the_new_path():
    for name in MODULES:
        module = import_module(name)
        assert module.__name__ == (moved.new_path(name) or name)
        assert module is sys.modules[module.__name__]


def test_the_table_lists_only_modules_that_it_had():
    assert set(moved.MOVED) <= set(MODULES)


def test_the_names_in_stored_campaigns_and_environment_specs_resolve():
    for name in (
        "properties.sweeps.games:game",
        "properties.shards:shard",
        "adversaries.search.islands:island",
        "arena.environments.single:ArenaEnv",
        "arena.environments.vector:make_vector",
    ):
        assert callable(pkgutil.resolve_name(name))
