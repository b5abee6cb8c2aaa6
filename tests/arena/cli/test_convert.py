import pytest

from support import converted, shared_data

TRACE = "7\n9\n*\n7\n0x10\n\n9\n"
SITES = "# opt\n10\n\n# k\n2\n\n# sites\n1 2\n3 4\n\n# demandes\n0 1 0\n1\n"


def test_a_trace_starts_with_an_empty_cache(cli):
    result = converted(cli, TRACE, "--set", "k=2")
    (instance,) = result.records
    assert instance["setting"] == {"metric": {"kind": "uniform", "n": 5}, "servers": [3, 4]}
    assert [request["at"] for request in instance["requests"]] == [0, 1, 0, 2, 1]
    assert "skipped 1" in result.stderr


def test_sites_gain_the_origin(cli):
    assert converted(cli, SITES, "--out", "a.json").records[0]["requests"] == 4
    assert cli("opt", "a.json", "--json").records[0]["opt"] == "10"


@pytest.mark.parametrize("clean", [TRACE, SITES], ids=["trace", "sites"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", " \t\n  ").upper(),
        lambda text: ("# café\n" + text.rstrip()).encode("cp1252"),
    ],
)
def test_files_as_people_save_them(cli, clean, save):
    wanted = converted(cli, clean, "--set", "k=2").records
    assert converted(cli, save(clean), "--set", "k=2").records == wanted != []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TRACE, "--set k="),
        ("1\n2 3\n", "line 2: expected one block number"),
        ("", "the file is empty"),
        ("# nothing\n", "no block number"),
        (b"\x1f\x8b\x08", "damaged or cut off"),
        (SITES.replace("3 4", "3"), "line 9: a site takes 2 numbers"),
        (SITES + "2", "line 14: must be from 0 to 1"),
        (SITES.replace("# k\n2", ""), "`# k` is missing"),
    ],
)
def test_bad_files(cli, content, message):
    result = converted(cli, content)
    assert (result.exit_code, result.records) == (2, [])
    assert message in result.stderr


@pytest.mark.parametrize(
    ("requests", "opt"),
    [(200, 221), (200, 5166), (250, 4262), (300, 394), (300, 7236), (400, 3683)],
)
def test_published_k_server_optima(cli, requests, opt):
    cli(
        "convert", shared_data("k-server", f"instance_N{requests}_OPT{opt}.inst"), "--out", "a.json"
    )
    assert cli("run", "a.json", "-a", "greedy", "--json").records[0]["opt"] == str(opt)


MISSES = {
    "cpp": "6655 8991 8986, 3369 8209 8078, 1582 2740 4086, 1223 1377 1620",
    "gli": "5874 5961 5961, 5754 5960 5960, 5554 5960 5960, 3954 5958 5958",
    "multi1": "13354 15695 15695, 10073 15472 15372, 8259 12977 13480, 6536 8483 9401",
}


@pytest.mark.parametrize("trace", MISSES)
def test_misses_of_belady_lru_and_fifo_on_real_traces(cli, trace):
    for k, misses in zip((20, 50, 100, 500), MISSES[trace].split(","), strict=True):
        path = shared_data("cache-traces", f"{trace}.trace")
        cli("convert", path, "--set", f"k={k}", "--out", "a.json")
        lru, fifo = (cli("run", "a.json", "-a", a, "--json").records[0] for a in ("lru", "fifo"))
        assert [lru["opt"], lru["alg"], fifo["alg"]] == misses.split()
