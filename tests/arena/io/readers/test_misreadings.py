"""Logs and edge lists whose plain reading would be wrong."""

import logging

import pytest

import arena

from support import ROOT

SAMPLES = ROOT / "tests" / "faults" / "files"
NEW_YORK = {"problem": "matching", "unit": "minute", "timezone": "America/New_York"}


@pytest.fixture
def read(tmp_path):
    def load(content, **options):
        (tmp_path / "in").write_text(content)
        return arena.load(tmp_path / "in", **options)[0]

    return load


@pytest.mark.parametrize(
    ("name", "options", "opt"),
    [
        ("closed_date.csv", {"problem": "service", "time_column": "Opened"}, "2"),
        (
            "latlon.csv",
            {"problem": "matching", "x_column": "Pickup Lat", "y_column": "Pickup Lon"},
            "11.12",
        ),
        ("due_day.csv", {"problem": "aggregation"}, "1"),
        ("due_today.csv", {"problem": "service"}, "1"),
        ("fall.csv", NEW_YORK, "80"),
        ("spring.csv", NEW_YORK, "16.112"),
    ],
)
def test_the_samples(name, options, opt):
    assert arena.opt(arena.load(SAMPLES / name, **options)).cost == arena.exact(opt)


def test_one_clock_is_mentioned_and_scale_is_not(caplog):
    with caplog.at_level(logging.INFO, "arena"):
        arena.load(SAMPLES / "spring.csv", problem="matching", unit="minute")
    assert "one clock" in caplog.text
    assert "scale" not in caplog.text


def fall(*times):
    return "time,zone\n" + "".join(f"2024-11-03 {time},A\n" for time in times)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ((SAMPLES / "closed_date.csv").read_text(), {}, "'Opened', 'Closed Date' could each be"),
        ("Date,Opened,at\n2024-05-14,2024-05-13,a\n", {}, "'Date', 'Opened' could each be"),
        ("Closed Date,at\n2024-05-13,a\n", {}, "does not seem to hold arrival times"),
        ("cpu_time,at\n5,a\n3,b\n", {}, "line 3: .*time_column=1 sorts"),
        ("at,seconds\na,5\nb,3\n", {"problem": "k-server", "k": 1}, "time_column=none"),
        ("5,a,1\n3,b,2\n", {"point_column": 2}, "line 2: .*time_column=1 sorts"),
        ("5,1\n3,2\n", {"point_column": 1}, "time_column=N"),
        ("t,lat,lat2\n0,1,2\n", {"x_column": "lat", "y_column": "lat2"}, "both latitudes"),
        (fall("01:10", "01:50"), NEW_YORK, "twice"),
        (fall("01:50", "01:10"), NEW_YORK, "twice"),
        (fall("01:50", "01:10", "03:00", "00:10"), NEW_YORK, "twice"),
        ("3 3\n1 2 5\n2 3 4\n", {}, "line 1: .*3 nodes and 2 edges"),
        ("3 2\n2 1\n1 0\n", {}, "line 1: .*first_row=edge or counts"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_questions(read, content, options, message):
    with pytest.raises(arena.InputError, match=message):
        read(content, **{"problem": "service", **options})


@pytest.mark.parametrize(
    ("content", "options", "times"),
    [
        (fall("02:00", "01:05", "01:50", "00:50"), NEW_YORK, [0, 60, 75, 130]),
        (
            fall("01:10", "01:50", "01:05", "01:45"),
            {**NEW_YORK, "repeated_hour": "first"},
            [0, 5, 40, 45],
        ),
        ("pickup_time,at\n5,a\n3,b\n", {}, [3, 5]),
        ("5,a\n3,b\n", {"point_column": 2}, [3, 5]),
        ("Created,Closed Date,at\n9:01,9:05,a\n9:00,9:09,b\n", {}, [0, 60]),
    ],
)
def test_clear_times_sort_the_rows(read, content, options, times):
    instance = read(content, **{"problem": "matching", **options})
    assert [request.t for request in instance.requests] == times


@pytest.mark.parametrize(
    ("arrival", "due", "hours"),
    [
        ("2024-05-13 09:00", "2024-05-13", 15),
        ("20240513T0900", "20240513", 15),
        ("45425.375", "45425", 15),
        ("2024-05-13 09:00", "2024-05-14 00:00", 15),
        ("2024-05-13", "2024-05-14", 24),
    ],
)
def test_due_dates(read, arrival, due, hours):
    instance = read(f"t,due,at\n{arrival},{due},a\n", problem="service", unit="hour")
    assert instance.to_json()["requests"][0]["deadline"] == str(hours)


@pytest.mark.parametrize(
    ("content", "options", "n", "length"),
    [
        ("source,target,travel_time\n1,2,5\n2,3,4\n", {}, 3, 9),
        ("source,target,time\n1,2,5\n2,3,4\n", {"weight_column": "time"}, 3, 9),
        ("3 2\n1 2 5\n2 3 4\n", {}, 3, 9),
        ("3 2\n1 2\n2 3\n", {}, 3, 2),
        ("4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n", {}, 4, 1),
        ("3 2\n2 1\n1 0\n", {"first_row": "counts"}, 3, 2),
        ("3 2\n2 1\n1 0\n", {"first_row": "edge"}, 4, 2),
    ],
)
def test_edge_lists(read, tmp_path, content, options, n, length):
    metric = read(content, **options).setting.metric
    assert (metric.n, metric.dist(0, 2)) == (n, length)
    (tmp_path / "log").write_text("t,at\n0,1\n0,2\n")
    (instance,) = arena.load(
        tmp_path / "log", problem="matching", metric=tmp_path / "in", **options
    )
    assert instance.setting.metric.to_json() == metric.to_json()
