"""The examples in the README and the docs work as written."""

import re
import shlex

import pytest

import arena
from arena.model import registry
from properties import check

from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
BUDGETS = {
    "fuzz": ("--examples", 300),
    "attack": ("--evaluations", 300),
    "train": ("--episodes", 1),
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def pages_with(language):
    # The tutorial writes files of its own, so test_tutorial.py follows it.
    found = [page for page in PAGES if blocks(page, language) and page.name != "tutorial.md"]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


@pages_with("python")
@pytest.mark.slow
def test_python(page, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_added", dict(registry._added))
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    names = {"__name__": "example"}
    exec("\n".join(blocks(page, "python")), names)
    for name, test in list(names.items()):
        if name.startswith("test_"):
            test()


@pages_with("sh")
@pytest.mark.slow
def test_commands(page, cli, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "arena":
            result = cli(*arguments, *BUDGETS.get(arguments[0], ()), stdin="0\n")
            assert result.exit_code == (arguments[0] == "fuzz"), line


@pages_with("json")
def test_instances(page, tmp_path):
    for source in blocks(page, "json"):
        (tmp_path / "a.json").write_text(source)
        assert arena.load(tmp_path / "a.json")


@pages_with("toml")
def test_sweeps(page, cli, tmp_path):
    for source in blocks(page, "toml"):
        (tmp_path / "s.toml").write_text(source)
        assert cli("sweep", "s.toml").exit_code == 0


def test_the_files_and_claims_that_the_docs_name_exist(cli):
    for page in PAGES:
        folders = "adversaries|algorithms|arena|benchmarks|examples|properties|tests"
        for path in re.findall(rf"`((?:{folders})/[\w/.-]+[/.]\w*)`", page.read_text()):
            assert (ROOT / path).exists(), (page.name, path)
    claims = {record["name"] for record in cli("list", "--json").records}
    cells = re.findall(r"(?m)\.py` \| (`.*`) \| `", (ROOT / "docs/theorems.md").read_text())
    assert claims > set(re.findall("`(.*?)`", "".join(cells))) > {"det-cost"}


def test_links():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / path).read_text("latin-1"))
            slugs = (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings)
            assert anchor in ["", *slugs], (page, path)


def test_each_row_of_a_table_has_all_its_cells():
    for page in PAGES:
        for table in re.findall(r"(?m)(?:^\|.*\n)+", page.read_text()):
            widths = {len(re.findall(r"(?<!\\)\|", row)) for row in table.splitlines()}
            assert len(widths) == 1, (page.name, table)


def test_the_example_player_works_in_the_reduction():
    player = f"{ROOT}/examples/nearest_head.py:NearestHead"
    check("generalized-k-server", "hydra-reduction", params={"player": player}, examples=60)


def test_the_output_in_the_readme_is_real(cli, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    page = ROOT / "README.md"
    assert blocks(page, "python")[0] in (ROOT / "examples/patient.py").read_text()
    printed = cli(*shlex.split(blocks(page, "sh")[1])[1:]).stdout
    # Which of the equally small instances is found depends on the version of Hypothesis.
    for line in blocks(page, "text")[0].splitlines():
        if line.startswith(("matching:", "OPT", "ratio", "witness:")):
            assert line in printed
