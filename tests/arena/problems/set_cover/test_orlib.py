"""Reading OR-Library's facility location and set cover files."""

import pytest

from arena import exact

from support import converted, shared_data

FACILITIES = " 2 3\n 50 7.\n 50 0.\n 4\n 1.5 9\n 6\n 2\n 8.25\n 1\n 3 1\n"
SETS = " 3 4\n 2 3 4\n 9\n 2\n 1 4\n 2\n 2 4\n 3\n 2 3 4\n"


def test_facility_location(cli):
    (found,) = converted(cli, FACILITIES).records
    edges = [[0, 0, "3/2"], [0, 1, "9"], [1, 0, "2"], [1, 1, "33/4"], [2, 0, "3"], [2, 1, "1"]]
    assert found["setting"] == {"opening": ["7", "0"], "clients": 3, "edges": edges}
    assert found["requests"] == [{"client": client} for client in range(3)]
    assert converted(cli, FACILITIES.replace("50", "capacity")).records == [found]


def test_set_cover(cli):
    (found,) = converted(cli, SETS).records
    sets = [("2", [0]), ("3", [1, 2]), ("4", [2]), ("9", [0, 1, 2])]
    assert found["setting"]["sets"] == [{"cost": c, "elements": held} for c, held in sets]
    assert found["requests"] == [{"element": element} for element in range(3)]


def test_set_cover_as_facility_location(cli):
    (found,) = converted(cli, SETS, "--problem", "nonmetric-facility").records
    assert found["setting"]["opening"] == ["2", "3", "4", "9"]
    assert sorted(edge[1:] for edge in found["setting"]["edges"] if edge[0] == 1) == [
        [1, "0"],
        [3, "0"],
    ]
    assert cli("opt", "in", "--problem", "nonmetric-facility", "--json").records[0]["opt"] == "5"


@pytest.mark.parametrize("sample", [FACILITIES, SETS])
@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", ""),
        lambda text: "# a comment\n\n" + text.replace(" ", "\t"),
        lambda text: text.replace("\n ", "\n").strip().replace(" ", ","),
    ],
)
def test_other_ways_to_save_it(cli, sample, change):
    assert converted(cli, change(sample)).records == converted(cli, sample).records != []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FACILITIES.replace(" 3 1\n", " 3\n"), "before the cost of client 3 at facility 2"),
        (FACILITIES + "5\n", "line 11: read as an OR-Library facility location file"),
        (FACILITIES.replace("8.25", "8,25"), "line 8, the cost of client 2 at facility 2"),
        (SETS.replace("1 4", "0 4"), "line 5, a set that holds element 1: must be from 1 to 4"),
        (SETS.replace(" 2\n 1 4", " 0"), "the number of sets that hold element 1"),
        ("999999999 999999999\n1 2 3\n", "it ends on line 2, before the cost of set 4"),
        ("10 2\n3 4\n5 6\n7 8\n", "could mean several things"),
    ],
)
def test_a_damaged_file(cli, content, message):
    result = converted(cli, content)
    assert result.exit_code == 2
    assert message in " ".join(result.output.split())


def test_the_same_numbers_one_a_line_are_a_cache_trace(cli):
    (found,) = converted(cli, "\n".join(SETS.split()), "--set", "k=2").records
    assert found["problem"] == "k-server"


def test_numbers_that_fit_both_formats_need_a_choice(cli):
    both = "1 2\n1 1\n3 1 2 1\n"
    assert "--set problem=" in converted(cli, both).output
    for name in ("nonmetric-facility", "set-cover"):
        assert converted(cli, both, "--set", f"problem={name}").records[0]["problem"] == name


@pytest.mark.parametrize(
    ("folder", "name", "published"),
    [
        ("orlib-uflp", "cap71", "932615.75"),
        ("orlib-uflp", "cap74", "1034976.975"),
        ("orlib-uflp", "cap101", "796648.4375"),
        ("orlib-uflp", "cap131", "793439.5625"),
        ("orlib-scp", "scp41", "429"),
        ("orlib-scp", "scp42", "512"),
    ],
)
def test_published_optima(cli, folder, name, published):
    assert cli("convert", shared_data(folder, f"{name}.txt"), "--out", "it.json").exit_code == 0
    assert exact(cli("opt", "it.json", "--json").records[0]["opt"]) == exact(published)
