"""FileReader and writing instance files, and other JSON with exact numbers."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from arena.base.errors import InputError, about, quote
from arena.base.fields import Field
from arena.base.numbers import exact
from arena.io.texts import PathLike as PathLike
from arena.io.texts import decode, read_bytes
from arena.model.instance import Instance

MAX_NESTING = 100


def read_text(path: PathLike) -> str:
    """The text of a file, or of standard input for "-"."""
    with about(str(path)):
        return decode(read_bytes(path))[0]


class _Doubled(dict[str, Any]):
    """An object in which `key` appears twice. It is refused once its place is known."""

    key: str


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        found = _Doubled(found)
        found.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return found


def _decimal(digits: str) -> Any:
    try:
        return exact(digits)
    except InputError:
        return digits  # Whoever reads it as a number refuses it, and knows its place.


def _integer(digits: str) -> Any:
    # Python refuses to read a very long int.
    return int(digits) if len(digits) < 100 else _decimal(digits)


def _is_sound(data: Any) -> bool:
    """Whether `_check` would pass, found several times faster."""
    level = [data]
    for _ in range(MAX_NESTING + 1):
        if not (level := [item for item in level if isinstance(item, dict | list)]):
            return True
        if _Doubled in map(type, level):
            break
        level = list(chain.from_iterable(x.values() if type(x) is dict else x for x in level))
    return False


def _check(data: Field, depth: int = 1) -> None:
    if isinstance(data.value, _Doubled):
        raise data.error(f"the key {quote(data.value.key)} appears twice; keep one of the two")
    if isinstance(data.value, dict | list):
        if depth > MAX_NESTING:
            raise _too_deep(quote(data.place).strip("'"))
        is_list = isinstance(data.value, list)
        for item in data.items() if is_list else (data[key] for key in data.value):
            _check(item, depth + 1)


def _too_deep(place: str) -> InputError:
    return InputError(
        f"{place}: the JSON is nested too deeply; flatten it to at most {MAX_NESTING} levels"
    )


def _deep_line(source: str) -> int:
    depth = 0
    for mark in re.finditer(r'"(?:[^"\\]|\\.)*+"|[][{}]', source):
        depth += (mark[0] in "[{") - (mark[0] in "]}")
        if depth > MAX_NESTING:
            return source.count("\n", 0, mark.start()) + 1
    return 1


def _remedy(source: str, error: json.JSONDecodeError) -> str:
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
    """The JSON objects of a text, with decimals read exactly."""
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
    if not _is_sound(data):
        _check(Field(data))
    if data == []:
        raise InputError("the list holds no instance")
    return data if isinstance(data, list) else [data]


def read_documents(path: PathLike) -> list[Any]:
    source = read_text(path)
    with about(str(path)):
        return parse_documents(source)


def place_of(path: PathLike, index: int, count: int) -> str:
    return f"{path}, instance {index + 1}" if count > 1 else str(path)


def load(path: PathLike) -> list[Instance]:
    """The instances in a file, which holds one or a list."""
    documents = read_documents(path)
    instances = []
    for index, document in enumerate(documents):
        with about(place_of(path, index, len(documents))):
            instances.append(Instance.from_json(document))
    return instances


def save(instances: Instance | Iterable[Instance], path: PathLike) -> None:
    """Write an instance, or a list of them."""
    if isinstance(instances, Instance):
        write_json(instances.to_json(), path)
    else:
        write_json([instance.to_json() for instance in instances], path)


def layout(data: Any, indent: str = "") -> str:
    """JSON for people to read: a line for each key near the top, and for each request or action."""
    inner = indent + " "
    if isinstance(data, dict) and data and len(indent) < 2:
        rows = [f"{inner}{json.dumps(key)}: {layout(item, inner)}" for key, item in data.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(data, list) and data and isinstance(data[0], dict | list):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in data) + f"\n{indent}]"
    return json.dumps(data)


def check_writable(path: PathLike, *, reading: PathLike | None = None) -> None:
    """Fail before a long job, rather than after it. The job's input is never written over."""
    target = Path(path).absolute()
    if reading and target.resolve() == Path(reading).resolve():
        raise InputError(f"{path}: this is the input too; write to another file")
    if target.is_dir():
        raise InputError(f"{path}: this is a folder; name a file")
    folder = next(parent for parent in target.parents if parent.exists())
    if not folder.is_dir() or not os.access(target if target.exists() else folder, os.W_OK):
        raise InputError(f"{path}: cannot be written: {folder} is no writable folder")


def write_json(data: Any, path: PathLike) -> None:
    write_bytes((layout(data) + "\n").encode(), path)


def write_bytes(content: bytes, path: PathLike) -> None:
    """Write through a temporary file, so that a crash leaves the old file whole."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # A device or a pipe cannot be replaced.
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
