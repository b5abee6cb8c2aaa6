"""Request logs, through `arena convert`, `run` and `opt`."""

import gzip
import logging
import random
from pathlib import Path

import pytest

import arena

from support import ROOT, shared_data

LOG = "time,zone\n0.5,Zürich\n1.25,Bern\n3,Zürich\n1200.5,Old Town\n"
PLACES = "name,x,y\nBern,3,4\nZürich,0,0\nOld Town,1,1\n"
MATCHING = "--problem matching"


@pytest.fixture
def convert(cli):
    def run(content, options=MATCHING, metric=None):
        Path("log").write_bytes(content if isinstance(content, bytes) else content.encode())
        Path("map").write_text(metric or "", encoding="utf-8")
        arguments = []
        for word in options.split():
            arguments += ["--set", word] if "=" in word else [word]
        if metric:
            arguments += ["--metric", "map"]
        return cli("convert", "log", *arguments, "--json")

    return run


def requests(result):
    (instance,) = result.records
    names = instance.get("note", {}).get("names", range(99))
    return [(request.get("t"), names[request["at"]]) for request in instance["requests"]]


@pytest.mark.parametrize(
    "content",
    [
        LOG,
        LOG.encode("utf-8-sig"),
        LOG.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        LOG.encode("cp1252"),
        LOG.encode().replace("Zürich".encode(), "Zürich".encode("cp1252"), 1),
        gzip.compress(LOG.encode(), mtime=0),
        LOG.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        "sep=|\n" + LOG.replace(",", "|"),
        LOG.replace("time,zone", " Time (s) , PickupZone ").replace("\n", "\r"),
        "Rides, March\nExported,2024-03-05\n,\n\n" + LOG.replace("\n3", "\n,\n# lunch\n3"),
        LOG.replace("1200.5,Old Town", '"1,200.5" , "Old Town"'),
        LOG.replace("\n3", "\ntime,zone\n3"),
        LOG.replace("ü", "u\u0308"),
        "id,zone,t\n1,Old Town,1200.5\n2,Zürich,3\n3,Zürich,1/2\n4,Bern,1.25\n",
    ],
    ids=lambda content: ascii(content[:12]),
)
def test_a_log_as_people_save_it(convert, content):
    wanted = [("1/2", "Zürich"), ("5/4", "Bern"), ("3", "Zürich"), ("2401/2", "Old Town")]
    assert requests(convert(content)) == wanted


def timed(*times):
    return "t,at\n" + "".join(f'"{time}",a\n' for time in times)


@pytest.mark.parametrize(
    ("first", "second", "option", "gap"),
    [
        ("01/02/2024", "02/02/2024", "dates=dmy", "86400"),
        ("01/02/2024", "02/02/2024", "dates=mdy unit=days", "31"),
        ("01/02/2024 9:00", "01/02/2024 9:01", "", "60"),
        ("2024-03-05T10:00:00+01:00", "2024-03-05T09:00:00.25Z", "", "1/4"),
        ("2024-03-05 10:00", "2024-03-05 10:00Z", "timezone=+01:00", "3600"),
        ("2024-03-31 01:30", "2024-03-31 03:30", "timezone=Europe/Paris", "3600"),
        ("2024-10-27 01:30", "2024-10-27 02:30", "timezone=CET repeated_hour=second", "7200"),
        ("11:59 AM", "12:01 PM", "unit=minute", "2"),
        ("1700000000", "1700000090", "unit=minute", "3/2"),
        ("1700000000000", "1700000090000", "unit=minute", "3/2"),
        ("2024-11-03 01:50 EDT", "2024-11-03 01:10 EST", "timezone=America/New_York", "1200"),
        ("2024-07-01 10:00 EST", "2024-07-01 11:00 EST", "timezone=America/New_York", "3600"),
        ("45356.25", "45356.5", "unit=hour", "6"),
        ("45356.3333333333", "45356.3400462963", "unit=second", "580"),
        ("0", "1,234", "decimal=comma", "617/500"),
        ("0", "1,234", "decimal=point", "1234"),
    ],
)
def test_times(convert, first, second, option, gap):
    assert requests(convert(timed(first, second), f"{MATCHING} {option}")) == [
        ("0", "a"),
        (gap, "a"),
    ]


LEASING = "--problem steiner-leasing leases=1:1,8:4 root=a"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (timed("01/02/2024", "02/02/2024"), "", "line 3, column 't': '02/02/2024' is 2024-02-02"),
        (timed("13/02/2024", "02/13/2024"), "", "line 3, column 't': '02/13/2024' is no date in"),
        (timed("2024-02-30", "2024-03-01"), "", "line 2, column 't': '2024-02-30' is no date"),
        (timed("2024-03-05 10:00", "2024-03-05 10:00Z"), "", "--set timezone="),
        (timed("2024-10-27 02:30"), f"{MATCHING} timezone=CET", "--set repeated_hour="),
        (timed("2024-03-31 02:30"), f"{MATCHING} timezone=CET", "skipped"),
        (timed("2024-03-05 10:00 EST", "2024-03-05 10:00 PST"), f"{MATCHING} timezone=UTC", "-05"),
        ("t,lon,lat\n0,8,47\n1,9,47\n2,999,999\n3,8,46\n", "", "except for 999, 999"),
        (timed("2024-03-31"), f"{MATCHING} timezone=Mars", "'Mars' is unknown"),
        ("t;at\n0;a\n1.234;a\n", "", "line 3, column 't': '1.234' is 1.234 with --set decimal="),
        (timed("0", "1,234"), "", "1234 with --set decimal=point"),
        (timed("0.5", "1,5"), "", "line 3, column 't': '1,5' has no decimal point"),
        (timed(1, 2), f"{MATCHING} unit=hour", "leave out --set unit"),
        (timed(1, "1/0"), "", "line 3, column 't': '1/0' divides by zero"),
        (timed(1, 2, "NaN"), "", "line 4: column 't' holds 'NaN'; --set incomplete=drop"),
        (timed(1, 3, 2), "", "line 3: a matching needs an even number"),
        (timed(1, 1), LEASING, "line 3: the same time as line 2"),
        ("t,at\n0,a\n1,5,b\n", "", "line 3: 3 cells, but the header has 2"),
        ('t,at\n0,"a\n1,b\n', "", "line 2: a quote is misplaced or never closed"),
        ("start_time,end_time,at\n0,1,a\n", "", "choose with --set time_column=NAME"),
        ("t,shop\n0,a\n", "", "--set point_column=NAME"),
        ("t,at,deadline\n5,a,2\n", "--problem service", "line 2, column 'deadline': '2' is before"),
        (LOG, "unit=hour", "--problem with one of"),
        (LOG, "--problem facility", "--set opening="),
        (LOG, "--problem k-server", "--set k="),
        (LOG, "--problem hydra", "--setting FILE"),
        (LOG, f"{MATCHING} opening=1", "means nothing to matching"),
        (LOG, f"{MATCHING} date=dmy", "did you mean 'dates'"),
    ],
)
def test_refusals_name_the_place_and_the_remedy(convert, content, options, message):
    result = convert(content, options or MATCHING)
    assert (result.exit_code, result.records) == (2, [])
    assert result.stderr.startswith("error: log: ")
    assert message in result.stderr


def test_a_unit_in_the_heading_beats_a_guess(convert):
    log = "seconds,zone\n36000,a\n36060,a\n"
    assert requests(convert(log, f"{MATCHING} unit=minute")) == [("0", "a"), ("1", "a")]


def test_columns_about_other_things_are_not_taken(convert):
    log = "t,city,RateCodeID,amount_due,long_description,page_size\n0,a,5,9,1,3\n"
    (instance,) = convert(log, "--problem facility opening=1").records
    assert instance["requests"] == [{"t": "0", "at": 0}]
    assert instance["setting"]["metric"]["kind"] == "uniform"


def test_a_first_line_that_is_taken_for_a_request_is_named(convert):
    paging = "--problem k-server k=2"
    assert len(requests(convert("url\n/a\n/b\n/a\n", paging))) == 3
    assert "line 1, 'sku', is a request" in convert("sku\nab\ncd\nab\n", paging).stderr


@pytest.mark.parametrize(("rule", "cost"), [("min", 5), ("max", 9), ("mean", 7)])
def test_the_two_directions_of_an_edge(convert, rule, cost):
    edges = "source,target,weight\na,b,5\nb,a,9\nb,c,1\n"
    (instance,) = convert("t,at\n0,a\n0,b\n", f"{MATCHING} asymmetric={rule}", edges).records
    assert arena.opt(arena.Instance.from_json(instance)).cost == cost


def test_the_table_and_the_picture_call_places_by_their_names(cli):
    Path("log.csv").write_text(LOG.replace("Bern", "[b]$x^$"), encoding="utf-8")
    table = cli("run", "log.csv", "-a", "budget-balance", "--steps", "--out", "w.json").stdout
    assert "[b]$x^$, point 1" in table
    cli("report", "w.json", "--out", "w.svg")
    assert ">[b]$x^$ (1)<" in Path("w.svg").read_text(encoding="utf-8")


def test_dropped_rows_are_reported(convert):
    log = LOG + "1300,Nowhere\n,Bern\n1400,bern\n"
    options = f"{MATCHING} incomplete=drop odd=drop"
    assert "line 6: the metric has no point 'Nowhere'" in convert(log, options, PLACES).stderr
    result = convert(log, f"{options} unknown=drop", PLACES)
    assert requests(result) == requests(convert(LOG))
    reported = [line[-6:] for line in result.stderr.splitlines() if "left out" in line]
    assert reported == ["line 7", "line 6", "line 8"]


def test_columns_by_option_and_in_pairs(convert):
    wanted = [("0", "007"), ("86460", "7")]
    assert requests(convert("Date,Time,Site\n2024-03-05,9:00,007\n2024-03-06,9:01,7\n")) == wanted
    options = f"{MATCHING} time_column=2 point_column=1"
    assert requests(convert("007,0\n7,86460\n", options)) == wanted
    options = f"{MATCHING} time-column=Zeit point-column=Ort encoding=cp1251"
    log = "Zeit;Ort\n0;Омск\n1;Тверь\n".encode("cp1251")
    assert requests(convert(log, options)) == [("0", "Омск"), ("1", "Тверь")]


@pytest.mark.parametrize(
    ("options", "log", "metric", "opt"),
    [
        (MATCHING, "t,x,y\n0,0,0\n1,3,4\n", None, "6"),
        (f"{MATCHING} norm=l1 scale=2", "t,x,y\n0,0,0\n1,3,4\n", None, "15"),
        # A degree of the equator.
        (MATCHING, "t,lat,lon\n0,0,0\n0,0,1\n", None, "55597/500"),
        (f"{MATCHING} scale=7", "t,at\n0,a\n1,b\n", None, "8"),
        ("--problem facility opening=9 scale=4", "t,at\n0,a\n0,b\n0,c\n", None, "17"),
        ("--problem facility opening=9", "t,x,due\n0,0,5\n4,2,6\n", None, "11"),
        ("--problem facility-two-sided opening=9", "t,x\n0,0\n4,2\n", None, "15"),
        ("--problem service start=Zürich", "t,at,rate\n0,Bern,2\n", PLACES, "5"),
        ("--problem k-server k=2", "page\nx\ny\nz\nx\n", None, "3"),
        ("--problem k-server k=1", "x,y\n0,0\n3,4\n0,0\n", None, "10"),
        ("--problem aggregation", "time\n0\n0.25\n", None, "5/4"),
        ("--problem aggregation root=r", "t,at\n0,a\n0,b\n", "m r 5\nm a 1\nb m 2\n", "8"),
        (f"{LEASING} ties=spread", "t,at\n0,b\n0,c\n", "a b 2\nb c 3\n", "5"),
    ],
)
def test_each_problem(cli, convert, options, log, metric, opt):
    (document,) = convert(log, options, metric).records
    assert arena.opt(arena.Instance.from_json(document)).cost == arena.exact(opt)


def test_a_converted_metric_serves_as_a_setting(cli, convert):
    convert(PLACES, "--problem facility opening=3 --out setting.json")
    direct = convert(LOG, "--problem facility opening=3", PLACES).records
    assert convert(LOG, "--setting setting.json").records == direct != []
    assert "fixes" in convert(LOG, "--setting setting.json opening=4").stderr


def test_a_setting_lets_any_list_of_requests_be_a_log(convert):
    sets = '{"elements": 3, "sets": [{"cost": 1, "elements": [0, 2]}]}'
    Path("s.json").write_text(f'{{"problem": "set-cover", "setting": {sets}, "requests": []}}')
    (document,) = convert("element\n2\n0\n", "--setting s.json").records
    assert document["requests"] == [{"element": 2}, {"element": 0}]


def test_run_opt_and_python_read_a_log_alike(cli, caplog):
    rides, places = ROOT / "examples/rides.csv", ROOT / "examples/places.csv"
    given = rides, "--metric", places, "--set", "unit=minute", "--json"
    with caplog.at_level(logging.INFO, "arena"):
        (instance,) = arena.load(rides, problem="matching", metric=places, unit="minute")
    assert "sorted the rows" in caplog.text
    opt = str(arena.opt(instance).cost)
    assert cli("opt", *given, "--problem", "matching").records[0]["opt"] == opt
    for algorithm in ("budget-balance", ROOT / "examples/patient.py"):
        assert cli("run", *given, "-a", algorithm, "--out", "w.json").records[0]["opt"] == opt
    assert arena.load("w.json")[0].names[3] == "Café Nord"
    assert cli("verify", "w.json").exit_code == 0
    assert "--problem with one of" in cli("run", *given, "-a", "greedy").stderr


def test_a_metric_is_never_written_over(convert):
    assert "input too" in convert(LOG, f"{MATCHING} --out map", PLACES).stderr


def test_many_distinct_points(tmp_path):
    rng = random.Random(0)
    rows = (f"{t},{rng.random() * 99:.4f},{t / 100}\n" for t in range(10_000))
    (tmp_path / "log.csv").write_text("t,x,y\n" + "".join(rows))
    (instance,) = arena.load(tmp_path / "log.csv", problem="matching")
    assert instance.setting.metric.n == len(instance.requests) == 10_000


def test_the_taxi_log():
    log, zones = (shared_data("nyc-taxi", f"{n}.csv") for n in ("pickups", "taxi_zone_centroids"))
    options = {}
    for key, value in (("repeated", "mean"), ("unknown", "drop"), ("odd", "drop")):
        with pytest.raises(arena.InputError, match=f"--set {key}="):
            arena.load(log, metric=zones, problem="matching", **options)
        options[key] = value
    (instance,) = arena.load(log, metric=zones, problem="matching", **options)
    assert (len(instance.requests), instance.setting.metric.n) == (6500 - 31 - 1, 260)
