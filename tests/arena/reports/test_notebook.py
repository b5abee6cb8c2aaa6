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


def test_print_shows_the_table_and_str_has_no_side_effects(results, capsys):
    for result in results:
        if not isinstance(result, arena.Instance):
            text = str(result)
            assert "───" in text
            assert len(text) < 10_000
            assert str(result) == f"{result}" == text
    assert capsys.readouterr() == ("", "")
    assert str(results[0]).endswith("\nALG    5000\nOPT    1667\nratio  5000/1667 (2.9994)")
    assert "VIOLATED: ALG = 2 exceeds OPT = 1" in str(results[3])
    assert "no proof" in str(results[5])


def test_print_of_the_results_without_a_table(results, tmp_path):
    assert str(results[4].violation) == "bound: ALG = 2 exceeds OPT = 1"
    arena.save_witness(results[4], tmp_path / "w.json")
    assert str(arena.verify(tmp_path / "w.json")[0]).startswith("valid\n  checked: ")
    assert str(arena.Verification(reason="it is forged")) == "NOT valid: it is forged"
    found = arena.attack("k-server", "lru", k=2, evaluations=50, asymptotic=True)
    assert str(found).endswith("the ratio in the long run is 2 (proved).")


def test_printed_text_has_no_markup_or_control_characters():
    instance = arena.play("k-server", "lru", "cruel", k=1, requests=2).instance
    text = str(arena.run(replace(instance, names=("[bold]a", "\x1b[2J")), "lru"))
    assert "[bold]a" in text
    assert "\x1b" not in text
