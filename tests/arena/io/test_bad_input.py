"""Any content of a file or a bound gives either a result or an InputError."""

import csv
import gzip
import io
import json
import math
from datetime import datetime
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arena
from arena.base.intervals import Undefined
from arena.io import texts
from arena.model.bounds import Bound
from properties.strategies import instances

from support import PROBLEMS, line, servers


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("input") / "file"

    def load(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return arena.load(path, **options)[0]

    return load


SPELLINGS = {
    "%Y-%m-%d %H:%M:%S": None,
    "%Y-%m-%dT%H:%M:%S.000Z": None,
    "%Y/%m/%d %H:%M:%S +0530": None,
    "%Y%m%dT%H%M%S": None,
    "%Y%m%d%H%M%S": None,
    "%d.%m.%Y %H:%M:%S": "dmy",
    "%m/%d/%y %I:%M:%S %p": "mdy",
    "%d-%b-%Y %H:%M:%S": None,
    "%B %d, %Y at %I:%M:%S %p": None,
    "%a, %d %b %Y %H:%M:%S GMT": None,
    "%a %b %d %H:%M:%S %Y": None,
    "[%d/%b/%Y:%H:%M:%S -0700]": None,
}
MOMENTS = st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1))
NAMES = st.sampled_from(["Zürich", "a, b", 'the "Ritz"', "x;y", "007", "7", "two\nlines", "t"])


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(MOMENTS, NAMES, st.integers(-(10**7), 10**7)), min_size=1, max_size=5),
    spelling=st.sampled_from(list(SPELLINGS)),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
    title=st.sampled_from(["", "Rides\r\n\r\n"]),
)
def test_a_log_survives_its_spelling(read, rows, spelling, delimiter, encoding, marks, title):
    rows = [(when.replace(microsecond=0), name, abs(cents) + 1) for when, name, cents in rows]
    saved = io.StringIO()
    writer = csv.writer(saved, delimiter=delimiter)
    writer.writerow(["Timestamp", "Place", "Rate"])
    for when, name, cents in rows:
        rate = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
        writer.writerow([when.strftime(spelling), name, rate])
    content = (title + saved.getvalue()).encode(encoding)
    instance = read(content, problem="facility", opening=1, dates=SPELLINGS[spelling])
    rows.sort(key=lambda row: row[0])
    assert [(r.t, instance.names[r.at], r.delay.rate * 100) for r in instance.requests] == [
        (int((when - rows[0][0]).total_seconds()), name, cents) for when, name, cents in rows
    ]


GRAPH = nx.Graph([("a", "b", {"weight": 1.5}), ("b", "c", {"weight": 2})])
FACILITY = {"problem": "facility", "opening": 1}
TSP = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: "
SAMPLES = [
    ("t,at,deadline\n0.5,a,3\n1,b,4\n", FACILITY),
    ("Date;Time;lon;lat;rate\n13.03.2024;9:00;1,5;2;1\n14.03.2024;10:00;3;4;2\n", FACILITY),
    ("t,at\n2024-03-05T10:00+01:00,a\n5 Mar 2024 1:00 PM,b\n", FACILITY | {"timezone": "CET"}),
    ("t,at\n0,a\n1,b\n", {"problem": "steiner-leasing", "leases": "1:1", "root": "a"}),
    ("page\na\nb\n", {"problem": "k-server", "k": 2}),
    ("name,x,y\na,0,0\nb,1,1\n", {}),
    ("parent,child,weight\nr,a,1\nr,b,2\n", {"problem": "aggregation"}),
    ("a b 1\nb c 2\n", {}),
    (",a,b\na,0,1\nb,1,0\n", {}),
    ("0 1\n1 0\n", {}),
    (TSP + "GEO\nNODE_COORD_SECTION\n1 1.5 2\n2 3 4\n", {}),
    (TSP + "EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1\n", {}),
    (json.dumps(nx.node_link_data(GRAPH, edges="edges")), {}),
    ("\n".join(nx.generate_gml(GRAPH)), {}),
    ("\n".join(nx.generate_graphml(GRAPH)), {}),
    ("1\n2\n*\n1\n", {"k": 1}),
    ("# k\n1\n# sites\n1 2\n# demandes\n0 0\n", {}),
    ("CUST NO. XCOORD.\n0 0 0 0 0 9 0\n1 3 4 0 1 5 0\n", {}),
    ("2 2\n1 1\n1 1\n2 1 2\n", {"problem": "set-cover"}),
    ("1 1\n5 5\n1 2\n", {"problem": "nonmetric-facility"}),
    ("SECTION Graph\nNodes 2\nE 1 2 1\nEND\nSECTION Terminals\nT 1\nT 2\nEND\n", {}),
]
FRAGMENTS = [
    *',;\t\n" #-.:/[{0a\0²é',
    *("", "\r", "NaN", "1/0", "-1", "1e999", "9" * 5000, "0000", "99", "x", "t", "name", "\n\n"),
]
EDITS = st.tuples(
    st.integers(0, 999), st.sampled_from([0, 1, 1, 2, 5, 999]), st.sampled_from(FRAGMENTS)
)


def test_the_unedited_samples_load(read):
    for content, options in SAMPLES:
        instance = read(content, **options)
        assert arena.Instance.from_json(instance.to_json()) == instance


@settings(max_examples=400)
@given(st.sampled_from(SAMPLES), st.lists(EDITS, min_size=1, max_size=3))
def test_a_mangled_file_is_an_instance_or_an_input_error(read, sample, edits):
    content, options = sample
    for place, length, fragment in edits:
        place %= len(content) + 1
        content = content[:place] + fragment + content[place + length :]
    try:
        instance = read(content, **options)
    except arena.InputError as error:
        message = str(error)
    else:
        assert arena.Instance.from_json(json.loads(json.dumps(instance.to_json()))) == instance
        return
    assert "file" in message.partition(": ")[0]
    assert len(message) < 1000


def places(data):
    """Yield every position in nested JSON, as a container and a key."""
    for key in range(len(data)) if isinstance(data, list) else data:
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


ODD_VALUES = [
    None,
    True,
    -1,
    0,
    7,
    0.5,
    10**30,
    "9" * 5000,
    math.nan,
    "1/0",
    "",
    [],
    {},
    [[]],
    "\ud800",
]


@pytest.mark.parametrize("problem", PROBLEMS)
@settings(max_examples=5)
@given(data=st.data())
def test_any_value_in_any_place_of_an_instance(problem, data):
    document = data.draw(instances(problem)).to_json()
    rng = data.draw(st.randoms(use_true_random=True))
    spots = list(places(document))
    for holder, key in rng.sample(spots, min(len(spots), 12)):
        original = holder[key]
        for value in ODD_VALUES:
            holder[key] = value
            try:
                instance = arena.Instance.from_json(document)
            except arena.InputError as error:
                message = str(error)
            else:
                assert arena.Instance.from_json(instance.to_json()) == instance
                continue
            assert len(message) < 1000
        holder[key] = original
        if isinstance(holder, dict):
            holder[key + "x"] = holder.pop(key)
            with pytest.raises(arena.InputError, match=f"key '{key}x?'"):
                arena.Instance.from_json(document)
            holder[key] = holder.pop(key + "x")


def noted(note):
    return json.dumps(servers(2, [0], [1]).to_json())[:-1] + f',\n"note": {note}}}'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (noted("[" * 100 + "]" * 100), r"note\[0\].*at most 100 levels"),
        (noted("[" * 10**5 + "]" * 10**5), "line 2: .*at most 100 levels"),
        (noted('[{"a": 1, "a": 2}]'), r"note\[0\]: the key 'a' appears twice"),
        (noted(0).replace('"at": 1', '"at": ' + "1" * 1_000_001), r"\[0\].at: .*1,000,000 digits"),
        (noted(0).replace('"at": 1', '"at": 1e10000'), r"requests\[0\].at: the exponent"),
        (noted(0).replace('"n": 2', '"n": 1e30'), "setting.metric.n: must be from 1 to"),
        (noted("1/2"), "line 2, .*a fraction goes in quotes"),
        (noted("[1,]"), "line 2, .*remove the comma"),
        (noted(0) * 2, "go in one list"),
        (noted('"abc"')[:-3], "cut off"),
        (gzip.compress(noted(0).encode(), mtime=0)[:-9], "gzip file is damaged or cut off"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    ],
    ids=lambda value: ascii(value[-16:]),
)
def test_limits_and_remedies(read, content, message):
    with pytest.raises(arena.InputError, match=f"file: .*{message}"):
        read(content)


def test_nesting_up_to_the_limit(read):
    assert read(noted("[" * 99 + "]" * 99)) == servers(2, [0], [1])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_on_size_counts_unpacked_bytes(read, monkeypatch, pack):
    monkeypatch.setattr(texts, "MAX_BYTES", 10**6)
    with pytest.raises(arena.InputError, match="more than 1 MB"):
        read(pack(b" " * 2 * 10**6))


INSTANCE = servers(line(0, 1, 5, 9), [0, 1, 2], [3, 0])
OPERATIONS = {
    "({} + {})": lambda a, b: a + b,
    "({}-{})": lambda a, b: a - b,
    "({} * {})": lambda a, b: a * b,
    "({}/(1 + ({})^2))": lambda a, b: a / (1 + b**2),
    "min({}, {})": min,
    "max(-{}, {})": lambda a, b: max(-a, b),
    "(floor({}) + ceil({}))": lambda a, b: Fraction(math.floor(a) + math.ceil(b)),
}
ATOMS = {"OPT": "10", "k": "3", "n": "4", "0": "0", "0.1": "1/10", "2e1": "20", "H(k)": "11/6"}


def joined(form, a, b):
    return form.format(a[0], b[0]), OPERATIONS[form](a[1], b[1])


def limit(source):
    return Bound(source, INSTANCE.problem).limit(INSTANCE, arena.Number(10))


@given(
    st.recursive(
        st.sampled_from([(text, Fraction(value)) for text, value in ATOMS.items()]),
        lambda parts: st.builds(joined, st.sampled_from(list(OPERATIONS)), parts, parts),
        max_leaves=8,
    )
)
def test_a_bound_has_the_value_that_fractions_give(expression):
    assert limit(expression[0]) == expression[1]


FUNCTIONS = ["log", "ln", "sqrt", "H", "factorial", "floor", "ceil", "-"]


@settings(max_examples=200)
@given(
    st.recursive(
        st.sampled_from(["0", "1", "0.5", "k", "OPT", "9999", "1e9999", "1e-9999"]),
        lambda parts: (
            st.builds("{}({})".format, st.sampled_from(FUNCTIONS), parts)
            | st.builds("({}{}{})".format, parts, st.sampled_from("+-*/^"), parts)
        ),
        max_leaves=6,
    )
)
def test_a_well_formed_bound_has_a_value_or_is_undefined(source):
    try:
        value = limit(source)
    except (Undefined, arena.InputError) as error:
        value = error
    assert isinstance(value, arena.Number | Undefined) or "has no value" in str(value)
