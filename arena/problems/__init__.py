"""The built-in problems. A problem's folder holds everything that is special to it.

| file | holds |
|---|---|
| `__init__.py` | the problem's statement, and the `Problem` that ties the parts together |
| `model.py` | `Setting` and `Request` |
| `rules.py` | the referee, and the `View` and `Algorithm` that users program against |
| `optimum.py` | the offline solver |
| `moves.py` | the adversary's numbered actions, and its observations |
| `samples.py` | regular and random settings, and random requests |
| `search.py` | the mutations that a search may apply |
| `logs.py` | optional: how an instance is built from a user's log |
| `drawing.py` | how a run is drawn |
| `seat.py` | optional: what a learning agent sees and does as the algorithm |
"""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    """Load a problem on first use, so that `import arena` reaches `arena.problems.matching`."""
    if name.isidentifier() and not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
