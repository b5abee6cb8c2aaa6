"""Cache traces, web servers' logs, JSON records and compressed files."""

import bz2
import gzip
import logging
import lzma
import struct
import sys
from pathlib import Path

import pytest
import zstandard

import arena
from arena.io import texts

from support import copy_faults

K = "-a", "lru", "--set", "k=2"
KEYS = [7, 8, 9, 7, 8, 9]
PACKERS = [gzip.compress, bz2.compress, lzma.compress, zstandard.compress]


def each(form, head=""):
    return head + "".join(form.format(t=t, key=key) + "\n" for t, key in enumerate(KEYS))


def oracle(times=range(6)):
    return b"".join(struct.pack("<IQIq", t, key, 9, -1) for t, key in zip(times, KEYS, strict=True))


@pytest.fixture
def keys(tmp_path):
    def load(content, **options):
        path = tmp_path / "trace"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        (instance,) = arena.load(path, **{"problem": "k-server", "k": 2, **options})
        return " ".join(instance.names[request.at] for request in instance.requests)

    return load


@pytest.mark.parametrize(
    ("name", "options", "alg", "opt"),
    [
        ("trace3.txt", (), 6, 4),
        ("access.log", (), 4, 3),
        ("block_first.csv", ("--set", "point_column=1"), 6, 4),
        ("iis.log", ("--set", "point_column=cs-uri-stem"), 4, 3),
        ("iis.log", (), 4, 3),
        ("arc.lis", (), 9, 8),
        ("arc.lis", ("--set", "point_column=1", "--set", "count_column=2"), 9, 8),
        ("oracle.bin", (), 6, 4),
        ("list.json", (), 6, 4),
        ("oneline.txt", (), 6, 4),
        ("log.jsonl", (), 2, 2),
    ],
)
def test_the_samples(cli, tmp_path, name, options, alg, opt):
    copy_faults("files", tmp_path)
    (record,) = cli("run", name, *K, *options, "--json").records
    assert (record["alg"], record["opt"]) == (str(alg), str(opt))


ACCESS = '::1 - bob [05/Mar/2024:14:30:0{t} +0000] "GET {key} HTTP/2.0" 200 5'
WITH_SIZES = [
    each("{t} {key} 100"),
    each("170000000{t}.5,{key},1{t}"),
    each("{t} {key} 100", "# time object size\n"),
    each("{t},{key},100", "time,id,size\n"),
    each("{t}, {key}, 737, -1", "# time, object, size, next_access_vtime\n"),
    each("1,563389{t},2a,512,{key}", "version,time,op,size,lbn\n"),
    each(ACCESS),
    each("example.org:443 " + ACCESS + r' "-" "a \"b\", c; d"'),
    oracle(),
    oracle([5, 4, 3, 2, 1, 0]),
]


@pytest.mark.parametrize("content", WITH_SIZES, ids=range(len(WITH_SIZES)))
def test_sizes_are_ignored_with_a_remark(keys, caplog, content):
    with caplog.at_level(logging.INFO, "arena"):
        assert keys(content) == "7 8 9 7 8 9"
    assert "sizes are ignored" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "7,8,9,7,8,9",
        "# keys\n7\t8\t9\t7\t8\t9\n",
        '[\n"7", 8, 9.0,\n7, 8, 9]',
        str([{"page": key} for key in KEYS]).replace("'", '"'),
        str([["t", "page"], *map(list, enumerate(KEYS))]).replace("'", '"'),
        each('{{"ts": {t}.25, "request": {{"uri": {key}}}}}').replace("\n", "\r\n\r\n"),
        each("{t} {key} R", "#Fields: time page op\n"),
        "#Software: IIS\n#Fields: cs-uri-stem sc-status\n7 200\n8 200\n9 200\n"
        "#Fields: s-port cs-uri-stem\n80 7\n80 8\n80 9\n",
        each("{key},{key}", "page,response_time\n"),
    ],
    ids=lambda content: content[:16],
)
def test_other_layouts(keys, content):
    assert keys(content) == "7 8 9 7 8 9"


def test_letters_on_one_line_are_no_header(keys):
    assert keys("a b c d") == "a b c d"


def test_a_key_that_is_also_a_heading_loses_no_request(keys):
    assert keys("a\nb\npage\nc\na\n") == "a b page c a"
    assert keys("My pages\npage\na\nb\n") == "a b"


def test_a_broken_first_line_of_json_lines_is_named(tmp_path):
    (tmp_path / "a.jsonl").write_text('// pages\n{"page": 1}\n')
    with pytest.raises(arena.InputError, match="line 1: not valid JSON Lines"):
        arena.load(tmp_path / "a.jsonl", problem="k-server", k=2)


def test_a_trace_needs_no_problem(keys):
    assert keys(each("{t} {key} 1"), problem=None) == keys(oracle(), problem=None) == "7 8 9 7 8 9"


def test_wide_text_is_no_binary_trace(keys):
    assert keys("a\nb\na\n".encode("utf-32-le") * 2) == "a b a a b a"


RANGES = {"point_column": 1, "count_column": 2}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (oracle()[:-5], {}, "cut off inside a record"),
        (each(ACCESS) + "oops\n", {}, "line 7: 'oops' is not in the common"),
        (each(ACCESS).replace("GET 8 HTTP/2.0", "-"), {}, "line 2: .*incomplete=drop"),
        ("#Fields: cs-uri-stem sc-status\n/a\n", {}, "line 2: 1 cells"),
        ('{"page": 1}\n\n{"page": 2', {}, "line 3: not valid JSON Lines"),
        ('{"page": 1}\n{"page": 2, "page": 3}', {}, "line 2: .*appears twice"),
        ("[1, [2]]", {}, "item 2: .* is a row"),
        ("[1, null]", {}, "line 2: .*incomplete=drop"),
        ("time,page,size,op\n", {}, "no request below the header"),
        ("1 4 0 0\n5 2 0 1\n", {}, "count_column=N if a row stands for"),
        ("9 a 1\n3 b 1\n4 a 1\n", {}, "not connected.*if it is a log.*point_column=N"),
        ("--- ---\n", {}, "there is no request"),
        ("7,R\n9,W\n8,R\n", {}, "point_column=N"),
        ("1 99999999999\n", RANGES, "the limit is 10,000,000"),
        ("1 2\n3 0\n", RANGES, "line 2, column 2: '0' is no number of blocks"),
        ("1 2\nx 1\n", RANGES, "line 2: a range starts with a block number"),
        ("Request ID time page\n1 0 a\n", {}, "put quotes around each heading"),
        (gzip.compress(bz2.compress(b"7\n")), {}, "packed twice"),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_refusals(keys, content, options, message):
    with pytest.raises(arena.InputError, match=f"trace: .*{message}"):
        keys(content, **options)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("0 1 1\n0 2 1\n1 2 1\n", "--set time_column=1 --set point_column=2"),
        ("source,target\na,b\n", "--set point_column=NAME"),
        ("0 3\n3 0\n", "--metric"),
    ],
)
def test_no_algorithm_runs_on_a_metric(cli, content, advice):
    Path("in").write_text(content)
    result = cli("run", "in", *K)
    assert result.exit_code == 2
    assert advice in result.stderr
    with pytest.raises(arena.InputError, match="no requests to run"):
        arena.run("in", "greedy")
    # An instance file may be without requests.
    assert cli("convert", "in", "--problem", "k-server", *K[2:], "--out", "a.json").exit_code == 0
    assert cli("run", "a.json", "-a", "greedy", "--json").records[0]["alg"] == "0"
    Path("log").write_text("t,at\n")
    assert "nothing to run" in cli("run", "log", "--setting", "a.json", "-a", "greedy").stderr


def test_options_settle_whether_rows_are_edges(keys):
    assert keys("0 1 1\n0 2 1\n1 2 1\n", time_column=1, point_column=2) == "1 2 2"
    assert keys("source,target\na,b\n", point_column="target") == "b"
    assert keys("0 1 5\n1 2 5\n2 0 5\n3 1 5\n", weight_column=3) == ""


@pytest.mark.parametrize("pack", PACKERS)
def test_compression(keys, monkeypatch, pack):
    assert keys(pack(oracle())) == keys(pack(b"7 8 9 ") + pack(b"7 8 9")) == "7 8 9 7 8 9"
    with pytest.raises(arena.InputError, match="damaged or cut off"):
        keys(pack(oracle())[:-3])
    monkeypatch.setattr(texts, "MAX_BYTES", 10**6)
    with pytest.raises(arena.InputError, match="more than 1 MB"):
        keys(pack(b"7 8 9 " * 2000) * 100)


def test_a_missing_library_is_named(keys, monkeypatch):
    monkeypatch.setitem(sys.modules, "zstandard", None)
    with pytest.raises(arena.InputError, match=r"online-arena\[files\]"):
        keys(zstandard.compress(b"7\n"))
