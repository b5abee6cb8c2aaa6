"""`save`, `save_witness` and `verify` say what to pass when given the wrong kind of argument."""

from pathlib import Path
from types import SimpleNamespace

import pytest

import arena

from support import servers

INSTANCE = servers(3, [0, 1], [2, 0])
RESULT = arena.run(INSTANCE, "lru")
# Like the outcome of `attack`, which holds a result.
FINDING = SimpleNamespace(result=RESULT)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (arena.save, ("a.json", INSTANCE), "swapped.*`arena.save(instances, path)`"),
        (arena.save, (Path("a.json"), [INSTANCE]), "swapped"),
        (arena.save, (INSTANCE, None), "must be a str or a pathlib.Path, not None"),
        (arena.save, (RESULT, "a.json"), "not a Result; pass `result.instance`.*save_witness"),
        (arena.save, ([INSTANCE, RESULT], "a.json"), "item 1 is a Result"),
        (arena.save, ([[INSTANCE]], "a.json"), "item 0 is a list"),
        (arena.save, (FINDING, "a.json"), "its attribute `result.instance`"),
        (arena.save, (INSTANCE.to_json(), "a.json"), "not a dict.*Instance.from_json"),
        (arena.save, ("b.json", "a.json"), "not a str.*arena.load"),
        (arena.save, ([], "a.json"), "no instance"),
        (arena.save, (None, "a.json"), "not None"),
        (arena.save_witness, ("a.json", RESULT), "swapped.*`arena.save_witness(result, path)`"),
        (arena.save_witness, (RESULT, 3), "pathlib.Path, not an int"),
        (arena.save_witness, (INSTANCE, "a.json"), "not an Instance.*arena.run.*`arena.save`"),
        (arena.save_witness, ([INSTANCE], "a.json"), "not a list.*arena.run"),
        (arena.save_witness, ([RESULT], "a.json"), "once for each result"),
        (arena.save_witness, (RESULT.optimum, "a.json"), "not an Optimum.*arena.run"),
        (arena.save_witness, (FINDING, "a.json"), "its attribute `result`"),
        (arena.verify, (RESULT,), "not a Result.*arena.save_witness"),
        (arena.verify, ([INSTANCE],), "not a list.*arena.save_witness"),
        (arena.verify, ({"witness": {}},), "not a dict; write the JSON to a file"),
        (arena.verify, (["a.json", "b.json"],), "once for each file"),
        (arena.verify, (None,), "not None"),
    ],
)
def test_a_wrong_argument_gets_a_remedy(function, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pattern = message.replace("(", r"\(").replace(")", r"\)")
    with pytest.raises(arena.InputError, match=pattern):
        function(*arguments)
    assert list(tmp_path.iterdir()) == []


def test_save_takes_any_iterable_of_instances(tmp_path):
    arena.save((INSTANCE for _ in range(2)), str(tmp_path / "a.json"))
    assert arena.load(tmp_path / "a.json") == [INSTANCE, INSTANCE]
