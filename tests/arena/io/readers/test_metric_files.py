"""Places, edge lists, tables of distances, TSPLIB files and networkx graphs."""

import json
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arena
from arena.model.metrics import Matrix, Points

from support import shared_data


@pytest.fixture
def read(tmp_path):
    def load(content, **options):
        (tmp_path / "map").write_text(content, encoding="utf-8")
        return arena.load(tmp_path / "map", **options)[0]

    return load


def distances(instance):
    """Return the distances of all pairs, with the points sorted by name."""
    points = sorted(range(instance.setting.metric.n), key=instance.names.__getitem__)
    return [instance.setting.metric.dist(a, b) for a, b in combinations(points, 2)]


GRAPH = nx.Graph([("b", "c", {"weight": 5}), ("a", "b", {"weight": 3}), ("a", "c", {"weight": 4})])


def tsp(kind, body, n=3):
    section = "EDGE_WEIGHT" if kind.startswith("EXPLICIT") else "NODE_COORD"
    return f"NAME: t\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE: {kind}\n{section}_SECTION\n{body}\nEOF\n"


def explicit(layout, body, n=3):
    return tsp(f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}", body, n)


@pytest.mark.parametrize(
    "content",
    [
        "City;X;Y\na;0;0\nb;3,0;0\nc;0;4\n",
        "From,To,Length (km)\na,b,3\nb,c,5\nc,a,4\n",
        "# roads\na b 3\nb c 5\na c 4\n",
        "0 1 3\n1 2 5\n0 2 4\n",
        "\n".join(nx.generate_edgelist(GRAPH)),
        "Distances\n,a,b,c\na,0,3,4\nb,3,0,5\nc,4,5,0\n",
        "C,B,A,\n4,3,0,a\n0,5,4,c\n5,0,3,b\n",
        "km,a,b,c,Remarks\na,-,,,port\nb,3,-\nc,4,5,-\n",
        "  a b c\na 0 3 4\nb 3 0 5\nc 4 5 0\n",
        ",0,1,2\n0,0,3,4\n1,3,0,5\n2,4,5,0\n",
        "a,b,c\n0,3,4\n3,0,5\n4,5,0\n",
        "0 3 4\n3 0 5\n4 5 0\n",
        json.dumps(nx.node_link_data(GRAPH, edges="edges")),
        json.dumps(nx.node_link_data(GRAPH, edges="links")),
        "\n".join(nx.generate_graphml(GRAPH)),
        "\n".join(nx.generate_gml(GRAPH)),
        tsp("EUC_2D", "1 0 0\n2 3 0\n3 0 4"),
        tsp("CEIL_2D", "1 0 0\n2 2.5 0\n3 0 3.5"),
        tsp("ATT", "1 0 0\n2 9 0\n3 0 12"),
        explicit("UPPER_ROW", "3 4\n5"),
        explicit("LOWER_DIAG_ROW", "0 3 0 4\n5 0"),
        explicit("FULL_MATRIX", "99 3 4 3 99 5 4 5 99"),
    ],
    ids=lambda content: content[:20],
)
def test_one_triangle_in_every_format(read, content):
    assert distances(read(content)) == [3, 4, 5]


def test_names_that_look_like_headings_lose_no_edge(read):
    assert read("a b\nb c\nc d\nd w\nw x\n").names == tuple("abcdwx")
    assert read("u v\nv w\n").names == tuple("uvw")


def test_a_graph_object(tmp_path):
    assert distances(arena.load(GRAPH)[0]) == [3, 4, 5]
    (tmp_path / "log").write_text('t,at\n0,"(0, 0)"\n1,"(2, 1)"\n')
    (instance,) = arena.load(tmp_path / "log", problem="matching", metric=nx.grid_2d_graph(3, 3))
    assert arena.opt(instance).cost == 4


DETOUR = ",a,b,c\na,0,1,9\nb,1,0,2\nc,9,2,0\n"
ONE_WAY = ",a,b\na,0,1\nb,2,0\n"
TWICE = "name,x\na,0\nb,1\nb,2\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DETOUR, "'a' to 'c' is 9, but only 3 by way of 'b'.*--set shortest_paths=true"),
        (ONE_WAY, "'a' to 'b' is 1, but the way back is 2.*--set asymmetric="),
        (TWICE, "lines 3, 4: 'b' has different coordinates.*--set repeated="),
        (DETOUR.replace("\nc", "\nk"), "line 4: .* the row 'k' has no column"),
        (DETOUR.removesuffix("c,9,2,0\n"), "line 1: .* the column 'c' has no row"),
        ("a b 1\nc d 1\n", "no path leads from 'a' to 'c'"),
        ("a b 1\nb c -1\n", "line 2, column 3: must be at least 0"),
        ("from,to,toll\na,b,1\n", "--set weight_column="),
        (tsp("EUC_2D", "1 0 0", 10**12), "line 2, DIMENSION: .* but holds 3"),
        (explicit("UPPER_ROW", "1", 10**12), "at most 2,000 points"),
        (tsp("XRAY1", "1 0 0", 1), "line 3, EDGE_WEIGHT_TYPE: unknown value"),
        ("\n".join(nx.generate_graphml(GRAPH))[:-30], "not valid GraphML"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("graph [" + " a [" * 5000, "not valid GML"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(read, content, message):
    with pytest.raises(arena.InputError, match=f"map: .*{message}"):
        read(content)


def test_the_options_that_refusals_name(read):
    assert distances(read(DETOUR, shortest_paths=True)) == [1, 3, 2]
    assert distances(read(ONE_WAY, asymmetric="mean")) == distances(read(TWICE, repeated="mean"))
    assert distances(read(TWICE, repeated="last")) == [2]


def test_shortest_paths_for_a_json_matrix(read):
    metric = {"kind": "matrix", "distances": [[0, 0.5, 9], [0.5, 0, 2], [9, 2, 0]]}
    source = json.dumps({"problem": "matching", "setting": {"metric": metric}, "requests": []})
    with pytest.raises(arena.InputError, match=r"0 to 2 is 9, .* by way of 1.*shortest_paths"):
        read(source)
    assert read(source, shortest_paths=True).setting.metric.dist(0, 2) == arena.exact("5/2")


@given(st.lists(st.tuples(*[st.fractions(0, 1, max_denominator=5000)] * 2), min_size=3, max_size=3))
def test_rounded_euclidean_distances_are_a_metric(points):
    dist = Points([map(arena.exact, point) for point in points], "l2").dist
    square = sum((x - y) ** 2 for x, y in zip(*points[:2], strict=True))
    assert dist(0, 1) <= dist(0, 2) + dist(2, 1)
    assert dist(0, 1) ** 2 >= square
    assert dist(0, 1) == 0 or (dist(0, 1) - arena.exact("1/1000")) ** 2 < square


def test_the_shortest_tour_of_burma14():
    dist = arena.load(shared_data("tsplib", "burma14.tsp"))[0].setting.metric.dist
    # The Held-Karp dynamic program, over the set of visited points and the last of them.
    best = {(1 << last, last): dist(0, last) for last in range(1, 14)}
    for _ in range(12):
        longer = {}
        for (seen, last), length in best.items():
            for new in (point for point in range(1, 14) if not seen >> point & 1):
                key = seen | 1 << new, new
                longer[key] = min(longer.get(key, 10**9), length + dist(last, new))
        best = longer
    assert min(length + dist(last, 0) for (_, last), length in best.items()) == 3323


@pytest.mark.parametrize(("name", "pairs"), [("bayg29", 0), ("gr17", 37), ("eil51", 108)])
def test_tsplib_files_that_break_the_triangle_inequality(name, pairs, monkeypatch):
    path = shared_data("tsplib", f"{name}.tsp")
    closed = arena.load(path, norm="tsplib", shortest_paths=True)[0].setting.metric
    monkeypatch.setattr(Matrix, "check_triangles", lambda *_: None)
    table = arena.load(path, norm="tsplib")[0].setting.metric
    points, d = range(table.n), table.dist
    broken = (any(d(a, v) + d(v, b) < d(a, b) for v in points) for a, b in combinations(points, 2))
    assert sum(broken) == pairs
    assert closed == table.repaired()
