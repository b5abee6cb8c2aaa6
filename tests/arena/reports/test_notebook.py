"""How results show themselves at a prompt and in Jupyter."""

import builtins
from dataclasses import replace

import pytest
from IPython.core.formatters import DisplayFormatter

import arena


@pytest.fixture(scope="module")
def results():
    long = arena.play("k-server", "lru", "cruel", k=3, requests=5000)
    report = arena.fuzz("k-server", "lru", bound="OPT", k=2, examples=100)
    return [
        long,
        long.instance,
        long.optimum,
        report,
        report.smallest,
        arena.fuzz("k-server", "lru", examples=5),
        arena.attack("k-server", "fifo", versus="lru", k=2, requests=5, evaluations=100),
        arena.solve("k-server", "lru", k=3),
        arena.solve("hydra", "dfs", k=2),
        arena.train("k-server", "lru", k=2, requests=4, episodes=300),
    ]


def test_each_has_a_short_repr_and_a_table(results):
    for result in results:
        shown, _ = DisplayFormatter().format(result)
        assert shown["text/plain"] == repr(result)
        assert repr(result).startswith(f"<{type(result).__name__} ")
        assert len(repr(result)) < 120
        assert "<table" in shown["text/html"]
        assert len(shown["text/html"]) < 30_000


def test_str_rebuilds_an_instance_of_any_length(results):
    assert eval(str(results[1]), {"Instance": arena.Instance}) == results[1]


def test_users_text_stays_text():
    instance = arena.play("k-server", "lru", "cruel", k=1, requests=2).instance
    page = arena.run(replace(instance, names=("<b>a", "<script>")), "lru")._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


def test_str_of_a_finding_keeps_its_table_in_jupyter_and_displays_nothing(
    results, monkeypatch, capsys
):
    outside = str(results[4])
    shell = type("ZMQInteractiveShell", (), {})()  # Rich recognizes Jupyter by this name.
    monkeypatch.setattr(builtins, "get_ipython", lambda: shell, raising=False)
    assert str(results[4]) == outside
    assert "total" in outside
    assert capsys.readouterr().out == ""
