"""Expands the description of a sweep, from a TOML file or from flags, into a task per game."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

from adversaries.match import find_adversary
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Number, exact
from arena.engine import loading
from arena.engine.factory import load_algorithm
from arena.io.configuration import read_setting
from arena.io.files import read_text
from arena.model import registry
from arena.model.bounds import Bound
from arena.workers.tasks import WorkerTask

# The names that stand for a search, where a scripted adversary would be named.
SEARCHES = ("attack", "fuzz")
# The default budget of each search.
EVALUATIONS = 2000
MAX_GAMES = 1_000_000

_KEYS = (
    "problem",
    "algorithms",
    "adversaries",
    "set",
    "setting",
    "size",
    "seeds",
    "evaluations",
    "seconds",
    "bound",
)


def read_grids(path: Path) -> list[WorkerTask]:
    """Read a TOML file, and return the tasks of all its grids.

    The file is either one grid, or holds several as `[[sweep]]` tables. In the second case its
    top-level keys are defaults for every grid.
    """
    try:
        top = Field(tomllib.loads(read_text(path), parse_float=exact)).only(*_KEYS, "sweep")
        shared = {key: value for key, value in top.value.items() if key != "sweep"}
        grids = top["sweep"].items(least=1) if "sweep" in top else [Field({})]
        tasks: list[WorkerTask] = []
        for grid in grids:
            with_defaults = Field(shared | grid.only(*_KEYS).value, grid.place)
            tasks.extend(tasks_of(with_defaults, path.parent))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
    except InputError as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from None
    return tasks


def files_of_grid(what: str) -> list[Path]:
    """Return the setting files that a grid names, if `what` is a valid TOML file."""
    if not what.lower().endswith(".toml"):
        return []
    top = tomllib.loads(read_text(what))
    grids = [top, *top.get("sweep", ())]
    return [Path(what).parent / grid["setting"] for grid in grids if "setting" in grid]


def tasks_of(grid: Field, folder: Path) -> Iterator[WorkerTask]:
    """Check one grid, and yield a task for each game. File names are relative to `folder`."""
    problem = registry.problem(grid["problem"].text())
    defaults = {"algorithms": list(registry.entries("algorithms", problem.name))}
    listed = Field(defaults | grid.value, grid.place)["algorithms"]
    algorithms = [_named(entry, folder) for entry in _as_list(listed)]
    adversaries = [_named(entry, folder) for entry in _as_list(grid["adversaries"])]
    # Load everything now, so that a wrong name is reported before any game is played.
    for algorithm in algorithms:
        load_algorithm(problem, *algorithm)
    for name, _ in adversaries:
        if name == "human":
            raise InputError("a person cannot play in a sweep")
        if name not in SEARCHES:
            find_adversary(problem, name)

    axes = _axes(grid)
    size = _size(grid, axes)
    fixed = {}
    if "setting" in grid:
        fixed["setting"] = read_setting(problem, folder / grid["setting"].text()).to_json()
    bound = Bound(grid["bound"].text(), problem).source if "bound" in grid else None
    seeds, budget = _seeds(grid), _budget(grid)
    if math.prod(map(len, (algorithms, adversaries, seeds, *axes.values()))) > MAX_GAMES:
        raise InputError(f"the grid has more than {MAX_GAMES:,} games")
    for algorithm, adversary, seed, *values in product(
        algorithms, adversaries, seeds, *axes.values()
    ):
        arguments = {
            "problem": problem.name,
            "algorithm": algorithm,
            "adversary": adversary,
            "options": dict(zip(axes, values, strict=True)) | fixed,
            "seed": seed,
            "share": budget if adversary[0] in SEARCHES else None,
            "bound": bound,
            "size": size,
        }
        yield WorkerTask("properties.sweeps.games:game", arguments)


def _axes(grid: Field) -> dict[str, list[Any]]:
    """Return the values that each option under `set` takes."""
    sizes = grid["set"] if "set" in grid else Field({})
    if not isinstance(sizes.value, Mapping):
        raise sizes.error("expected an object, such as {k = [2, 3, 4]}")
    axes = {}
    for key, value in sizes.value.items():
        if key == "gaps":  # A single value of this option is itself a list.
            axes[key] = [value]
        else:
            axes[key] = [each.value for each in _as_list(sizes[key])]
    return axes


def _as_list(data: Field) -> list[Field]:
    """Return the items of a list, or a single value as a list of one."""
    return data.items(least=1) if isinstance(data.value, list) else [data]


def _named(entry: Field, folder: Path) -> tuple[str, dict[str, Any]]:
    """Read a name, or a table with a `name` and parameters, as (name, parameters)."""

    def resolved(value: Any) -> Any:
        """Make a reference such as `file.py:Class` relative to `folder`."""
        return str(folder / value) if isinstance(value, str) and loading.file_of(value) else value

    if not isinstance(entry.value, Mapping):
        return resolved(entry.text()), {}
    params = {key: resolved(value) for key, value in entry.value.items() if key != "name"}
    return resolved(entry["name"].text()), params


def _size(grid: Field, axes: dict[str, list[Any]]) -> str | None:
    """Return the axis against which growth is fitted: by default the first with several numbers."""
    numeric = [
        key
        for key, values in axes.items()
        if len(values) > 1 and all(type(value) in (int, Number) for value in values)
    ]
    return grid["size"].one_of(numeric) if "size" in grid else next(iter(numeric), None)


def _seeds(grid: Field) -> range | list[int]:
    """Return the seeds to play. The key `seeds` is either a list of them, or their number."""
    if "seeds" in grid and isinstance(grid["seeds"].value, list):
        return [seed.whole() for seed in grid["seeds"].items(least=1)]
    return range(grid["seeds"].whole(1, MAX_GAMES) if "seeds" in grid else 1)


def _budget(grid: Field) -> tuple[Number | None, int | None]:
    """Return the budget of each search as (seconds, evaluations), where None means no limit."""
    seconds = grid["seconds"].number(above=0) if "seconds" in grid else None
    if "evaluations" in grid:
        return seconds, grid["evaluations"].whole(1)
    if seconds:
        return seconds, None
    return None, EVALUATIONS
