"""Reading SteinLib's STP files."""

import pytest

from arena import Instance
from arena.base.errors import InputError
from arena.engine.evaluation import opt
from arena.problems.steiner_leasing import steinlib

from support import shared_data

SAMPLE = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "a hub"
END
SECTION Graph
Nodes 4
Edges 5
E 1 4 2
E 2 4 2
E 3 4 2.5
E 1 2 4
E 2 3 4
END
SECTION Terminals
Terminals 3
T 2
T 1
T 3
END
EOF
"""


@pytest.mark.parametrize(
    ("name", "published"),
    [("oddwheel3", 5), ("design432", 9), ("b01", 82), ("b02", 83), ("b04", 59)],
)
def test_published_optima(name, published):
    source = shared_data("steinlib", f"{name}.stp").read_text()
    assert steinlib.recognizes(source)
    assert opt(steinlib.read(source).instance).cost == published


def test_the_first_terminal_is_the_root():
    instance = steinlib.read(SAMPLE).instance
    assert Instance.from_json(instance.to_json()) == instance
    assert (instance.setting.root, [request.at for request in instance.requests]) == (1, [0, 2])
    assert opt(instance).cost == 6.5
    assert steinlib.read(SAMPLE.replace("T 2", "Root 3\nT 2")).instance.setting.root == 2


@pytest.mark.parametrize(
    "source",
    [
        SAMPLE.lower(),
        SAMPLE.replace("\n", " \r\n\r\n").replace(" ", "\t"),
        SAMPLE[SAMPLE.index("SECTION Graph") :].removesuffix("EOF\n"),
        SAMPLE.replace("E 1 4 2", "# spokes\nE 1 4 2 # the first"),
        SAMPLE.replace("EOF", "SECTION Coordinates\nDD 1 0 0\nEND\nEOF"),
    ],
)
def test_other_spellings(source):
    assert steinlib.recognizes(source)
    assert steinlib.read(source) == steinlib.read(SAMPLE)


def test_other_files_are_not_recognized():
    assert not steinlib.recognizes("1\n2\n3\n")


def test_nodes_without_a_path_to_the_root_are_left_out():
    instance, remarks = steinlib.read(SAMPLE.replace("Nodes 4", "Nodes 6"))
    assert instance == steinlib.read(SAMPLE).instance
    assert "2 of the 6 nodes" in remarks[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E 1 4 2\n", "", "line 7: 5 edges are announced, but 4"),
        ("T 3\n", "", "line 15: 3 terminals are announced, but 2"),
        ("E 1 4 2", "E 1 4", "line 8: expected `E NODE NODE WEIGHT`"),
        ("E 1 4 2", "E 0 4 2", "line 8, node"),
        ("E 1 4 2", "E 1 4 -2", "line 8, weight"),
        ("2.5", "2,5", "line 10, weight"),
        ("E 1 4 2", "A 1 4 2", "line 8: .* directed graph"),
        ("E 1 4 2", "X 1 4 2", "line 8: a line of SECTION Graph starts with"),
        ("T 3", "T 5", "line 18, node"),
        ("T 3", "TP 3 7", "line 18: .* prize-collecting"),
        ("E 3 4 2.5\nE 1 2 4\nE 2 3 4", "E 1 2 4\n" * 3, "no path joins terminal 3"),
        ("Nodes 4\n", "", "no line `Nodes COUNT`"),
        ("END\nEOF\n", "", "line 14: .* cut short"),
        ("4\nEND\n", "4\n", "line 13: SECTION Graph has had no END"),
        ("SECTION Terminals\n", "", "line 15: .* outside any SECTION"),
        ("EOF", "SECTION MaximumDegrees\nEND", "line 20: .* degree limits"),
        ("EOF\n", SAMPLE, "a file holds one problem"),
    ],
)
def test_errors_name_line_and_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        steinlib.read(SAMPLE.replace(old, new))
