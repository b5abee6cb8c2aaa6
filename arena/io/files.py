"""Read and write instance files, and other JSON with exact numbers."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from threading import get_ident
from typing import Any

from arena.base.errors import InputError, about, quote
from arena.base.fields import Field
from arena.base.numbers import exact
from arena.io.arguments import instances_to_save
from arena.io.texts import PathLike as PathLike
from arena.io.texts import decode, read_bytes
from arena.model.instance import Instance

MAX_NESTING = 100


def read_text(path: PathLike) -> str:
    """Return the text of a file, or of standard input for "-"."""
    with about(str(path)):
        return decode(read_bytes(path))[0]


class _DuplicateKey(dict[str, Any]):
    """A JSON object in which `key` appears twice.

    The parser's hook does not know where the object is, so it only marks it. `_check` then rejects
    it with its place in the document.
    """

    key: str


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object, and mark it if it has a duplicate key."""
    found = dict(pairs)
    if len(found) < len(pairs):
        found = _DuplicateKey(found)
        found.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return found


def _decimal(digits: str) -> Any:
    try:
        return exact(digits)
    except InputError:
        return digits  # It is rejected later, by code that knows its place in the document.


def _integer(digits: str) -> Any:
    # Python refuses to read a very long int.
    return int(digits) if len(digits) < 100 else _decimal(digits)


def _passes_check(data: Any) -> bool:
    """Whether `_check` would pass. This is several times faster, but does not locate the error."""
    level = [data]
    for _ in range(MAX_NESTING + 1):
        level = [item for item in level if isinstance(item, dict | list)]
        if not level:
            return True
        if _DuplicateKey in map(type, level):
            break
        level = list(chain.from_iterable(x.values() if type(x) is dict else x for x in level))
    return False


def _check(data: Field, depth: int = 1) -> None:
    """Raise InputError at the first duplicate key, or where the nesting is too deep."""
    if isinstance(data.value, _DuplicateKey):
        raise data.error(f"the key {quote(data.value.key)} appears twice; keep one of the two")
    if isinstance(data.value, dict | list):
        if depth > MAX_NESTING:
            raise _too_deep(quote(data.place).strip("'"))
        is_list = isinstance(data.value, list)
        children = data.items() if is_list else (data[key] for key in data.value)
        for item in children:
            _check(item, depth + 1)


def _too_deep(place: str) -> InputError:
    return InputError(
        f"{place}: the JSON is nested too deeply; flatten it to at most {MAX_NESTING} levels"
    )


def _deep_line(source: str) -> int:
    """Return the line on which the nesting first exceeds the limit."""
    depth = 0
    for mark in re.finditer(r'"(?:[^"\\]|\\.)*+"|[][{}]', source):
        if mark[0] in "[{":
            depth += 1
        elif mark[0] in "]}":
            depth -= 1
        if depth > MAX_NESTING:
            return source.count("\n", 0, mark.start()) + 1
    return 1


def _remedy(source: str, error: json.JSONDecodeError) -> str:
    """Suggest how to fix a JSON syntax error."""
    before, rest = source[: error.pos].rstrip(), source[error.pos :].strip()
    if rest.startswith(("//", "/*", "#")):
        return 'JSON has no comments, so put them under the key "note"'
    if source.lstrip()[0] not in "{[":
        return "`arena convert` reads other formats"
    if error.msg == "Extra data":
        return "several instances go in one list, [{...}, {...}]"
    if not source.rstrip().endswith(("}", "]")) or not rest:
        return "the file seems to be cut off, so save or copy it again"
    if rest[0] in "]}" and before.endswith(","):
        return "remove the comma before the bracket"
    if rest[0] == "/":
        return 'a fraction goes in quotes, as "7/2"'
    return "check the commas, brackets and double quotes there"


def parse_documents(source: str) -> list[Any]:
    """Parse JSON that holds one document or a list of them. Decimals are read exactly."""
    if not source.strip():
        raise InputError("the file is empty")
    try:
        data = json.loads(
            source, parse_float=_decimal, parse_int=_integer, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: "
            f"{error.msg.removesuffix(' at')}; {_remedy(source, error)}"
        ) from None
    except RecursionError:
        raise _too_deep(f"line {_deep_line(source)}") from None
    if not _passes_check(data):
        _check(Field(data))
    if data == []:
        raise InputError("the list holds no instance")
    return data if isinstance(data, list) else [data]


def read_documents(path: PathLike) -> list[Any]:
    """Read a JSON file as `parse_documents` does. Errors name the file."""
    source = read_text(path)
    with about(str(path)):
        return parse_documents(source)


def place_of(path: PathLike, index: int, count: int) -> str:
    """Describe, for a message, the document at `index` in a file that holds `count` of them."""
    return f"{path}, instance {index + 1}" if count > 1 else str(path)


def load(path: PathLike) -> list[Instance]:
    """Read the instances of a JSON file. Unlike `arena.load`, this accepts no other format."""
    documents = read_documents(path)
    instances = []
    for index, document in enumerate(documents):
        with about(place_of(path, index, len(documents))):
            instances.append(Instance.from_json(document))
    return instances


def save(instances: Instance | Iterable[Instance], path: PathLike) -> None:
    """Write one or several instances to a JSON file that `arena.load` and the commands can read.

    Numbers are written exactly. To save a run along with its instance, use `arena.save_witness`.

    Args:
        instances: An instance, or an iterable of instances, which is written as a JSON list.
        path: The file to write. Missing folders are created. An existing file is replaced
            atomically, so it stays intact if writing fails.

    Raises:
        InputError: If an argument is of the wrong kind, there is no instance, or the file cannot
            be written.

    Examples:
        >>> import arena, pathlib, tempfile
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> instance = arena.Instance.from_json(
        ...     {"problem": "k-server", "setting": setting, "requests": [{"at": 2}, {"at": 0}]}
        ... )
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "paging.json")
        ...     arena.save(instance, path)
        ...     arena.load(path) == [instance]
        True
    """
    checked = instances_to_save(instances, path)
    if isinstance(checked, Instance):
        write_json(checked.to_json(), path)
    else:
        write_json([instance.to_json() for instance in checked], path)


def layout(data: Any, indent: str = "") -> str:
    """Format JSON readably, with a line for each key near the top and each request or action."""
    inner = indent + " "
    if isinstance(data, dict) and data and len(indent) < 2:
        rows = [f"{inner}{json.dumps(key)}: {layout(item, inner)}" for key, item in data.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(data, list) and data and isinstance(data[0], dict | list):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in data) + f"\n{indent}]"
    return json.dumps(data)


def check_writable(path: PathLike) -> None:
    """Raise InputError if `path` cannot be written."""
    target = Path(path).absolute()
    if target.is_dir():
        raise InputError(f"{path}: this is a folder; name a file")
    folder = next(parent for parent in target.parents if parent.exists())
    if not folder.is_dir() or not os.access(target if target.exists() else folder, os.W_OK):
        raise InputError(f"{path}: cannot be written: {folder} is no writable folder")


def write_json(data: Any, path: PathLike) -> None:
    """Write JSON atomically, formatted by `layout`."""
    write_bytes((layout(data) + "\n").encode(), path)


def write_bytes(content: bytes, path: PathLike) -> None:
    """Write through a temporary file, so that a crash leaves the old file intact."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # A device or a pipe cannot be replaced.
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{target.name}.{os.getpid()}.{get_ident()}.tmp")
        try:
            temporary.write_bytes(content)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
