"""A folder of the worst instances, which later searches try first."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from adversaries.search.scope import Scope
from arena.base.errors import InputError
from arena.base.options import as_json
from arena.io.files import check_writable, load
from arena.io.witness import name_for, write_witness
from arena.model.instance import Instance
from arena.model.problem import Problem

_TAGGED = re.compile(r"\.([0-9a-f]{6})\.json$")


class Corpus:
    """A file's name is tagged with the sizes that it was found under, and is tried under those.

    An instance of another kind might break a bound that was never claimed for it.
    """

    def __init__(self, folder: Path, problem: Problem, scope: Scope) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: a corpus is a folder, and this is a file")
        check_writable(folder / "any.json")
        self.folder, self.problem, self.scope = folder, problem, scope
        sizes = json.dumps(as_json(scope.sizes | scope.kinds), sort_keys=True)
        self._tag = hashlib.sha256(sizes.encode()).hexdigest()[:6]

    def instances(self) -> list[Instance]:
        """Those that lie in the scope. A file from elsewhere needs no tag."""
        found = []
        for path in sorted(self.folder.glob("*.json")):
            tag = _TAGGED.search(path.name)
            if tag[1] == self._tag if tag else not path.name.endswith(".policy.json"):
                found += load(path)
        fitting = (i for i in found if i.problem is self.problem and self.scope.holds(i))
        return list(dict.fromkeys(i for i in fitting if len(i.requests) <= self.scope.requests))

    def keep(self, witness: dict[str, Any], *, tagged: bool = True) -> Path:
        name = name_for(witness) + f".{self._tag}" * tagged
        return write_witness(witness, self.folder / f"{name}.json")
