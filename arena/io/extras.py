"""Import the optional libraries that some file formats need."""

from importlib import import_module
from typing import Any

from arena.base.errors import InputError


def library(name: str, what: str) -> Any:
    """Import a module of the extra `files`. `what` names the format that needs it."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f'reading {what} needs the extra "files"; run `pip install "online-arena[files]"`'
        ) from None
