"""A folder of the worst instances, which later searches try first."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from adversaries.search.scope import Scope
from arena.base.errors import InputError
from arena.base.options import as_json
from arena.io.files import PathLike, check_writable, load
from arena.io.witness import name_for, write_witness
from arena.model.instance import Instance
from arena.model.problem import Problem

_TAGGED = re.compile(r"\.([0-9a-f]{6})\.json$")


class Corpus:
    """The witnesses in a folder that suit one search.

    Each file's name has a tag for the sizes under which it was found, and the file is tried only
    under those sizes. Another instance might break a bound that was never claimed for it.
    """

    def __init__(self, folder: PathLike, problem: Problem, scope: Scope) -> None:
        folder = Path(folder)
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: a corpus is a folder, and this is a file")
        check_writable(folder / "any.json")
        self.folder, self.problem, self.scope = folder, problem, scope
        sizes = json.dumps(
            as_json(scope.sizes | scope.kinds | scope.ranges.to_json()), sort_keys=True
        )
        self._tag = hashlib.sha256(sizes.encode()).hexdigest()[:6]

    def instances(self) -> list[Instance]:
        """The instances that lie within the scope. Files without a tag are read too."""
        found = []
        for path in sorted(self.folder.glob("*.json")):
            tag = _TAGGED.search(path.name)
            if path.name.endswith(".policy.json") or (tag and tag[1] != self._tag):
                continue
            found += load(path)
        fitting = (i for i in found if i.problem is self.problem and self.scope.holds(i))
        return list(dict.fromkeys(i for i in fitting if len(i.requests) <= self.scope.max_requests))

    def keep(self, witness: dict[str, Any], *, tagged: bool = True) -> Path:
        """Write a witness into the folder."""
        name = name_for(witness)
        if tagged:
            name += f".{self._tag}"
        return write_witness(witness, self.folder / f"{name}.json")
