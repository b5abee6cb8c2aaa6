"""Find the code that a result depends on: the user's files, and the installed catalogue.

The catalogue is the set of problems, algorithms and adversaries registered as entry points.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from arena.base.origins import HOME
from arena.model import registry


class Source(NamedTuple):
    """A file that the user named, or a module that such a file imports.

    Attributes:
        named: The path that the user gave.
        place: The path of this file, relative to the folder of `named`.
        content: The bytes of this file.
    """

    named: str
    place: str
    content: bytes

    @property
    def path(self) -> Path:
        return Path(self.named).resolve().parent / self.place


def sources_of(named: str) -> list[Source]:
    """Return the named file, then all modules in or below its folder that it imports.

    Import statements are followed transitively, without running any code.
    """
    first = Path(named).resolve()
    found: dict[Path, bytes] = {}
    left = [first]
    while left:
        file = left.pop()
        if file in found or not file.is_file():
            continue
        found[file] = file.read_bytes()
        if file.suffix == ".py":
            left += _imported_files(file, found[file], first.parent)
    return [Source(named, f.relative_to(first.parent).as_posix(), found[f]) for f in found]


def _imported_files(file: Path, content: bytes, root: Path) -> Iterator[Path]:
    """Yield the paths below `root` that the file's imports could refer to. Some may not exist."""
    for level, parts in _imports(content):
        folder = file.parents[min(level, len(file.parents)) - 1] if level else root
        # The catalogue's packages would count as the user's if the file is in a checkout.
        is_catalogue = not level and _packages().get(parts[0]) in (
            root / parts[0],
            root / f"{parts[0]}.py",
        )
        if is_catalogue or not folder.is_relative_to(root):
            continue
        for part in parts:
            folder /= part
            yield folder / "__init__.py"
            yield folder.with_suffix(".py")


@lru_cache(maxsize=256)
def _imports(source: bytes) -> list[tuple[int, list[str]]]:
    """Return each imported name as its number of leading dots and its dot-separated parts."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return []  # The error is reported when the file is imported.
    names = [(0, a.name) for node in nodes if isinstance(node, ast.Import) for a in node.names]
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            names += [(node.level, f"{node.module or ''}.{alias.name}") for alias in node.names]
    return [(level, name.strip(".").split(".")) for level, name in names]


@cache
def _packages() -> dict[str, Path]:
    """Return the folder, or the single file, of each package that adds to the catalogue."""
    places = {}
    for name in sorted(registry.packages()):
        if (home := HOME / name).is_dir():
            places[name] = home
        elif (spec := find_spec(name)) and spec.origin:
            file = Path(spec.origin)
            places[name] = file.parent if spec.submodule_search_locations else file
    return places


@cache
def catalogue_digest() -> str:
    """Hash the catalogue's source. A version number would miss edits to an editable install."""

    def files() -> Iterator[Path]:
        for place in _packages().values():
            yield from sorted(place.rglob("*.py")) if place.is_dir() else [place]

    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files())).hexdigest()
