"""The code that a result depends on: a user's files, and the installed catalogue."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from arena.model import registry


class Source(NamedTuple):
    """A file that the user `named`, or one that it imports, at `place` below the same folder."""

    named: str
    place: str
    content: bytes

    @property
    def path(self) -> Path:
        return Path(self.named).resolve().parent / self.place


def sources_of(named: str) -> list[Source]:
    """The file, then the modules in or below its folder that its import statements lead to."""
    first = Path(named).resolve()
    found, left = dict[Path, bytes](), [first]
    while left:
        if (file := left.pop()) not in found and file.is_file():
            found[file] = file.read_bytes()
            for level, parts in _imports(found[file]) if file.suffix == ".py" else ():
                folder = file.parents[min(level, len(file.parents)) - 1] if level else first.parent
                for part in parts if folder.is_relative_to(first.parent) else ():
                    folder /= part
                    left += [folder / "__init__.py", folder.with_suffix(".py")]
    return [Source(named, f.relative_to(first.parent).as_posix(), found[f]) for f in found]


@lru_cache(maxsize=256)
def _imports(source: bytes) -> list[tuple[int, list[str]]]:
    """Each name that may be a module, with the number of its leading dots."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return []  # Importing it will say so.
    names = [(0, a.name) for node in nodes if isinstance(node, ast.Import) for a in node.names]
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            names += [(node.level, f"{node.module or ''}.{alias.name}") for alias in node.names]
    found = [(level, name.strip(".").split(".")) for level, name in names]
    # Beside a checkout, these would be the arena's own files.
    return [(level, parts) for level, parts in found if level or parts[0] not in _packages()]


@cache
def _packages() -> dict[str, Path]:
    """Where each package lies that adds to the catalogue."""
    places = {}
    for name in sorted(registry.packages()):
        if (home := registry.HOME / name).is_dir():
            places[name] = home
        elif (spec := find_spec(name)) and spec.origin:
            file = Path(spec.origin)
            places[name] = file.parent if spec.submodule_search_locations else file
    return places


@cache
def catalogue_digest() -> str:
    """A version number would miss an edit to a package that is installed in place."""

    def files() -> Iterator[Path]:
        for place in _packages().values():
            yield from sorted(place.rglob("*.py")) if place.is_dir() else [place]

    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files())).hexdigest()
