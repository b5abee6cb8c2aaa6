"""Whose code a file holds: the arena's, Python's, an installed library's, or the user's."""

import sys
import sysconfig
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

HOME = Path(__file__).parents[2]  # The directory that contains `arena` and its sibling packages.
SIBLINGS = ("algorithms", "adversaries", "properties")

Origin = Literal["arena", "catalogue", "python", "library", "user"]


@cache
def origin_of(file: str) -> Origin:
    """Classify a source file. The catalogue is the three packages beside `arena`."""
    path = Path(file)
    if path.is_relative_to(HOME / "arena"):
        return "arena"
    if any(path.is_relative_to(HOME / name) for name in SIBLINGS):
        return "catalogue"
    if {"site-packages", "dist-packages"} & set(path.parts):
        return "library"
    if file.startswith("<frozen") or path.is_relative_to(sysconfig.get_path("stdlib")):
        return "python"
    return "user"


@lru_cache(maxsize=1024)
def origin_of_module(name: str) -> Origin:
    """Classify an imported module. One without a file, such as a notebook, is the user's."""
    if name.partition(".")[0] in sys.builtin_module_names:
        return "python"
    return origin_of(getattr(sys.modules.get(name), "__file__", None) or "")
