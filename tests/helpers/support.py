"""Short ways to write instances, and places that the tests share."""

import inspect
import json
import os
import shutil
import subprocess
import sys
import types
from pathlib import Path

import pytest

from arena import Instance
from arena.model import registry

ROOT = Path(__file__).parents[2]
PROBLEMS = [
    "hydra",
    "generalized-k-server",
    "k-server",
    "matching",
    "facility",
    "facility-two-sided",
    "aggregation",
    "service",
    "steiner-leasing",
    "nonmetric-facility",
    "set-cover",
    "node-steiner",
]
ALGORITHMS = [(p, name) for p in PROBLEMS for name in registry.entries("algorithms", p)]


def copy_faults(folder, target):
    """Copy a folder of `tests/faults`, so that a test may write beside its files."""
    shutil.copytree(ROOT / "tests" / "faults" / folder, target, dirs_exist_ok=True)


def python(*arguments, cwd, timeout=120, **environment):
    """Run Python in a new process, and return it when it has finished."""
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=timeout,
    )


def shared_data(*parts):
    path = ROOT.parent.joinpath("shared", "data", *parts)
    if not path.exists():
        pytest.skip("the third-party data sets are not beside this checkout")
    return path


def make(problem, setting, requests):
    return Instance.from_json({"problem": problem, "setting": setting, "requests": requests})


def line(*points):
    return {"kind": "line", "points": list(points)}


def servers(metric, starts, points):
    metric = {"kind": "uniform", "n": metric} if isinstance(metric, int) else metric
    return make("k-server", {"metric": metric, "servers": starts}, [{"at": p} for p in points])


def arrivals(metric, *requests):
    return make("matching", {"metric": metric}, [{"t": t, "at": at} for t, at in requests])


def tree(*edges):
    """Each edge is a parent and a weight. Its child is the next node."""
    listed = [[parent, child, weight] for child, (parent, weight) in enumerate(edges, 1)]
    return {"kind": "tree", "root": 0, "edges": listed}


def waiting(problem, setting, *requests):
    """A request is a time, a point, and perhaps a dict of its other keys."""
    return make(problem, setting, [{"t": t, "at": at, **dict(*more)} for t, at, *more in requests])


def kills(parents, nodes):
    """`parents` lists the parent of node 1, node 2 and so on."""
    edges = [[parent, child, 1] for child, parent in enumerate(parents, 1)]
    tree = {"kind": "tree", "root": 0, "edges": edges}
    return make("hydra", {"metric": tree}, [{"kill": node} for node in nodes])


def spaces(sizes, requests):
    setting = {"sizes": sizes, "start": [0] * len(sizes)}
    return make("generalized-k-server", setting, [{"at": list(at)} for at in requests])


def write(path, data):
    Path(path).write_text(json.dumps(data.to_json() if isinstance(data, Instance) else data))
    return path


def mutant(problem, name, old, new):
    """An algorithm of the catalogue, with one piece of its file's source replaced."""
    original = registry.lookup("algorithms", problem, name, what="algorithm")
    source = inspect.getsource(sys.modules[original.__module__])
    assert source.count(old) == 1
    module = types.ModuleType(f"mutant_of_{original.__name__}")
    exec(source.replace(old, new), vars(module))
    return getattr(module, original.__name__)


def converted(cli, content, *options):
    Path("in").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("convert", "in", *options, "--json")
