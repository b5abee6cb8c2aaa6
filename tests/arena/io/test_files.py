"""Instance files: round trips, encodings, malformed input and failed writes."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arena
from arena.io.files import layout
from properties.strategies import instances

from support import PROBLEMS, arrivals, kills, line, servers, spaces, write

TEXT = """{"format": 1, "problem": "matching", "note": "café",
 "setting": {"metric": {"kind": "line", "points": [0, 0.10000000000000000001]}},
 "requests": [{"t": 0, "at": 0}, {"t": "1/2", "at": 1}]}"""


@given(st.sampled_from(PROBLEMS).flatmap(instances))
def test_an_instance_survives_its_file(instance):
    assert arena.Instance.from_json(json.loads(layout(instance.to_json()))) == instance


def test_a_list_survives_its_file(tmp_path):
    saved = [kills([0], [0]), servers(2, [0], [1]), spaces([2], [])]
    arena.save(saved, tmp_path / "new" / "list.json")
    assert arena.load(tmp_path / "new" / "list.json") == saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_exact_decimals(tmp_path, encoding):
    (tmp_path / "a.json").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    (instance,) = arena.load(tmp_path / "a.json")
    assert arena.opt(instance).cost == arena.exact("0.60000000000000000001")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2, "new": 0', "format: this release reads up to 1, not 2"),
        ('"matching"', '"matchings"', "did you mean 'matching'"),
        ('"requests"', '"request"', "unknown key 'request'"),
        ('"at": 1', '"at": 2', r"requests\[1\].at: must be from 0 to 1, found 2"),
        ('"at": 1', '"at": 0.5', "expected a whole number"),
        ('"at": 1', '"at": true', "True is not a number"),
        ('"at": 1', '"at": 1, "rate": 2', "unknown key 'rate'"),
        ('"at": 1', '"at": 1, "at": 0', "appears twice"),
        ('"t": 0', '"t": 1', "earlier than the request before it"),
        ('"t": 0', '"t": -1', "must be at least 0"),
        ('"t": 0', '"t": NaN', r"requests\[0\].t: 'nan' is not a number"),
        ('"t": 0', '"t": 1e999999999', "exponent"),
        ('"1/2"', '"1/0"', "divides by zero"),
        ('{"t": 0, "at": 0}, ', "", "even number"),
        ("]}", "", "not valid JSON"),
        (TEXT, TEXT[:-2], "cut off"),
        (TEXT, "", "empty"),
        (TEXT, "[" * 100_000, "nested too deeply"),
        (TEXT, f"[{TEXT}, 3]", "instance 2: expected an object"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files(tmp_path, old, new, message):
    (tmp_path / "a.json").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(arena.InputError, match=f"a.json.*{message}"):
        arena.load(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: kills([0, 0], [1]), "node 1 is asleep"),
        (lambda: kills([0, 0], [0, 0]), r"requests\[1\].kill: node 0 is dead"),
        (lambda: kills([0, 0], [0, 1, 2]), "last leaf"),
        (lambda: spaces([2, 1], []), "must be at least 2"),
        (lambda: spaces([2, 2], [(0,)]), "list of length 2"),
        (lambda: servers(2, [], []), "at least 1"),
    ],
)
def test_inputs_against_the_rules(build, message):
    with pytest.raises(arena.InputError, match=message):
        build()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(path, content):
        path.write_text("{")
        raise OSError(28, "No space left on device")

    path = write(tmp_path / "a.json", old := arrivals(line(0)))
    monkeypatch.setattr(type(path), "write_bytes", full_disk)
    with pytest.raises(arena.InputError, match="No space"):
        arena.save(servers(1, [0], []), path)
    assert (arena.load(path), list(tmp_path.iterdir())) == ([old], [path])
