"""Reading Solomon's vehicle-routing files."""

import pytest

from support import converted, shared_data

SAMPLE = """TINY

VEHICLE
NUMBER     CAPACITY
  25         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0     0      0      0    100     0
    1      3     4     10     20     30     9
    2      1     1     10      5      8     9
"""


def test_rows_become_requests_in_order_of_time(cli):
    result = converted(cli, SAMPLE, "--set", "k=2")
    (instance,) = result.records
    assert instance["problem"] == "service"
    assert instance["setting"]["servers"] == [0, 0]
    assert instance["setting"]["metric"]["distances"][0] == ["0", "5", "283/200"]
    assert instance["requests"] == [
        {"t": "5", "at": 2, "deadline": "8"},
        {"t": "20", "at": 1, "deadline": "30"},
    ]
    assert "rounded up to a multiple of 1/1000" in result.stderr


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.lower() + "# the end\n",
        lambda text: "\n".join(",".join(row.split()) + ",," for row in text.split("\n")).replace(
            "CUST,NO", "CUST NO"
        ),
        lambda text: text.replace("3     4", "3.00\t4.0"),
    ],
)
def test_files_as_people_save_them(cli, save):
    (expected,) = converted(cli, SAMPLE).records
    assert converted(cli, save(SAMPLE)).records == [expected]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("8     9", "8", "line 12: a row takes 7 numbers"),
        ("3     4", "3,5   4", "line 11, x: '3,5' is not a number"),
        ("20     30", "20     19", "line 11, due date: 19 is before the ready time, 20"),
        ("5      8", "-5      8", "line 12, ready time: must be at least 0"),
        ("    2      1", "    1      1", "line 12, number: customer 1 is on line 11 already"),
        ("    0      0     0", "    7      0     0", "line 10, number: the first row is the depot"),
        (SAMPLE[SAMPLE.index("    0 ") :], "", "there is no row"),
    ],
)
def test_a_bad_file_is_refused_with_line_and_cause(cli, old, new, message):
    result = converted(cli, SAMPLE.replace(old, new))
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())


@pytest.mark.parametrize("name", ["C101", "R101", "RC201"])
def test_the_published_files(cli, name):
    (instance,) = cli("convert", shared_data("solomon", f"{name}.txt"), "--json").records
    times = [int(request["t"]) for request in instance["requests"]]
    assert times == sorted(times)
    assert sorted(request["at"] for request in instance["requests"]) == list(range(1, 101))
