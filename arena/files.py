"""Reading and writing files: text in the encodings that people save, and exact JSON."""

import codecs
import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from arena.errors import InputError, quote
from arena.instance import Instance
from arena.numbers import exact

PathLike = str | os.PathLike[str]


def read_text(path: PathLike) -> str:
    """The text of a file, or of standard input for "-"."""
    try:
        raw = sys.stdin.buffer.read() if str(path) == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if raw.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        raise InputError(f"{path}: this is a compressed file; unpack it first")
    # It tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark, in any text
    # that starts with ASCII.
    encoding = json.detect_encoding(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8" and not raw.startswith(codecs.BOM_UTF8):
            raise InputError(f"{path}: this is not text, or it is cut off") from None
        # A legacy code page. Only notes and comments can hold its letters.
        return raw.decode("cp1252", errors="replace")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        keys = [key for key, _ in pairs]
        twice = next(key for key in found if keys.count(key) > 1)
        raise InputError(f"the key {quote(twice)} appears twice in one object")
    return found


def _integer(digits: str) -> Any:
    # Python refuses to read a very long int.
    return int(digits) if len(digits) < 100 else exact(digits)


def read_documents(path: PathLike) -> list[Any]:
    """The JSON objects of a file, with decimals read exactly."""
    source = read_text(path)
    if not source.strip():
        raise InputError(f"{path}: the file is empty")
    try:
        data = json.loads(source, parse_float=exact, parse_int=_integer, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
        if source.lstrip()[0] not in "{[":
            cause += "; `arena convert` reads other formats"
        elif error.pos >= len(source.rstrip()):
            cause += "; the file seems to be cut off"
        raise InputError(f"{path}: {cause}") from None
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if data == []:
        raise InputError(f"{path}: the list holds no instance")
    return data if isinstance(data, list) else [data]


def place_of(path: PathLike, index: int, count: int) -> str:
    return f"{path}, instance {index + 1}" if count > 1 else str(path)


def load(path: PathLike) -> list[Instance]:
    """The instances in a file, which holds one or a list."""
    documents = read_documents(path)
    instances = []
    for index, document in enumerate(documents):
        try:
            instances.append(Instance.from_json(document))
        except InputError as error:
            raise InputError(f"{place_of(path, index, len(documents))}: {error}") from None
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
    """Write through a temporary file, so that a crash leaves the old file whole."""
    content = layout(data) + "\n"
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_text(content, encoding="utf-8")  # A device or a pipe cannot be replaced.
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_text(content, encoding="utf-8")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
