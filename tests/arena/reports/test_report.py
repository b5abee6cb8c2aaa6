"""`arena report`, and the table of a run. Pictures are checked through their elements."""

import json
import math
import os
import random
import sys
from collections import defaultdict
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import Image

import arena
from adversaries import play
from arena import Number
from arena.engine.evaluation import play_once
from arena.io.witness import Violation, witness_of
from arena.model import registry
from arena.model.coin import Coin
from arena.model.problem import Problem
from arena.problems import facility, k_server, matching, service
from arena.problems.hydra.animation import hydra_animation
from arena.reports import drawing
from arena.reports.animation import NoAnimation
from arena.reports.ledger import ledger_of
from arena.reports.marks import shifts_of
from arena.reports.pictures.diagram import diagram
from arena.reports.pictures.output import render
from arena.reports.pictures.sweep import Series, sweep_figure
from arena.reports.replayed_witness import replay_witness
from arena.reports.scales import Scale
from arena.reports.steps import MAX_ROWS, steps_of, steps_table
from arena.toolkit import Drawing, Lane, Spot
from arena.toolkit.counter_animation import counter_animation

from support import PROBLEMS, arrivals, kills, line, servers, tree, waiting, write

HOSTILE = r"$\nope$ <b>&"
KILLS = kills([0, 0, 1, 1, 2, 2, 2], [0, 1, 3, 2])
TWICE = (0, 1, {"deadline": 1}), (2, 1, {"deadline": 3})
EXPLORED = waiting("facility", {"metric": tree((0, 2)), "opening": 4}, *TWICE)
PAIR = arrivals(line(0, 2), (0, 0), (1, 1))


def witness(instance, algorithm, **more):
    return witness_of(arena.run(instance, algorithm), **more)


def played(problem, algorithm=None, **options):
    algorithm = algorithm or registry.problem(problem).default_algorithm
    return play(problem, algorithm, "random", seed=1, **{"requests": 4} | options)


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def animation_of(document):
    replayed = replay_witness(document)
    return replayed.instance.problem.drawing.animation(replayed)


def marks_of(document):
    replayed = replay_witness(document)
    ledger = replayed.runs[0].ledger
    return drawing.marks_of(replayed.instance, ledger, shifts_of(replayed.instance, [ledger]))


def spans(marks, name):
    return [(a.moment, a.lane.key, b.moment, b.lane.key) for a, b in marks.lines[name]]


def labels(animation, step):
    return {
        node: look.text for node, look in next(animation.frames({step})).nodes.items() if look.text
    }


@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_problem_has_a_diagram_and_a_table_that_adds_up(problem):
    result = played(problem)
    replayed = replay_witness(witness_of(result))
    costs = [result.game.cost, *([result.optimum.upper] if result.optimum else ())]
    *panels, _, cumulative = diagram(replayed).axes
    assert len(panels) == len(costs)
    assert all(panel.lines and panel.collections for panel in panels)
    ends = [curve.get_ydata()[-1] for curve in cumulative.lines if curve.get_marker() == "None"]
    assert ends == pytest.approx([float(cost / max(*costs, result.alg)) for cost in costs])

    *rows, _ = steps_of(result.instance, {run.role: run.ledger for run in replayed.runs}).rows
    for column, cost in enumerate(costs, 2):
        prices = [part.split()[0] for row in rows for part in row[column].split(": pays ")[1:]]
        assert sum(map(Number, prices)) == cost


def test_marks_are_where_the_referee_puts_them():
    marks = marks_of(witness(EXPLORED, "explore"))
    assert [spot[:2] for spot in marks.dots["deadline"]] == [(1, ("point", 1)), (3, ("point", 1))]
    assert [(s.moment, s.lane.key) for s in marks.dots["opening"]] == [(1, 0), (3, 0), (3, 1)]
    assert spans(marks, "waiting") == [(0, 1, 1, 1), (2, 1, 3, 1)]
    assert spans(marks, "connection") == [(1, 1, 1, 0), (3, 1, 3, 1)]
    marks = marks_of(witness(servers(3, [0, 1], [0, 2]), "lru"))
    assert spans(marks, "move") == [(2, 1, 2, 2)]
    assert spans(marks, "server") == [(0, 1, 2, 1), (0, 0, None, 0), (2, 2, None, 2)]


def test_a_problem_from_outside_gets_a_lane_for_each_action():
    replayed = replay_witness(witness(PAIR, "greedy"))
    problem = Problem(**vars(PAIR.problem) | {"name": "mine", "drawing": None})
    instance = arena.Instance(problem, PAIR.setting, PAIR.requests)
    marks = drawing.marks_of(instance, replayed.runs[0].ledger, [0, 0])
    assert marks.lanes() == {("point", 0), ("point", 1), ("action", "match #0 #1")}


class OwnNames(Drawing):
    """Uses names that no built-in problem has, one of them for both dots and lines."""

    def mark(self, marks):
        marks.requests(lambda request: [Lane("point", request.at)], "page")
        marks.lines["never drawn"] = []
        for moment, (_, source, target) in marks.actions:
            start, end = Spot(moment, Lane("point", source)), Spot(moment, Lane("point", target))
            # The two runs meet these names in different orders.
            marks.dots[f"evicts {source}"].append(start)
            marks.lines["swap"].append((start, end))
            marks.own("fetch", end, "fetch")


def test_marks_with_unknown_names_get_distinct_styles_and_legend_entries():
    replayed = replay_witness(witness(servers(3, [0, 1], [2, 0, 1, 2]), "lru"))
    instance = replayed.instance
    problem = Problem(**vars(instance.problem) | {"name": "mine", "drawing": OwnNames()})
    figure = diagram(replace(replayed, instance=replace(instance, problem=problem)))
    *panels, key, _ = figure.axes
    legend = key.get_legend()
    names = [text.get_text() for text in legend.get_texts()]
    dots = ["page", "evicts 0", "fetch", "evicts 1", "evicts 2"]
    assert names == [*dots, "swap", "fetch"]

    markers = dict(zip(dots, (h.get_marker() for h in legend.legend_handles), strict=False))
    assert len(set(markers.values())) == len(dots)
    for panel, run in zip(panels, replayed.runs, strict=True):
        marks = drawing.marks_of(replace(instance, problem=problem), run.ledger, [0] * 4)
        assert [dot.get_marker() for dot in panel.lines] == [markers[name] for name in marks.dots]
        swap, fetch = panel.collections
        assert swap.get_linestyle() != fetch.get_linestyle()
    assert set(names) <= set(texts(render(figure, "svg", "")))


def test_formats(cli, tmp_path):
    write("w.json", witness(KILLS, "herc"))
    (record,) = cli("report", "w.json", "--out", "new/w.PNG", "--json").records
    assert (record["format"], record["kind"], record["steps"]) == ("png", "witness", 4)
    assert Image.open("new/w.PNG").format == "PNG"
    cli("report", "w.json", "--out", "w.svg", "--step", 1)
    shown = texts((tmp_path / "w.svg").read_text())
    assert {"Step 1 of 4: node 0 is killed", "2/5", "3/5", "cost so far"} <= set(shown)


def test_a_list_shows_its_worst_and_names_stay_text(cli, tmp_path):
    instance = servers(3, [0, 1], [2, 0, 1, 2])
    broken = Violation(HOSTILE, "\x1b[2J\ud800", "OPT")
    worst = witness(instance, "lru", violation=broken, rival=arena.run(instance, "marking"))
    worst["witness"] |= {"algorithm": HOSTILE, "params": {"a": "$"}}
    write("w.json", [witness(PAIR, "greedy"), worst])
    result = cli("report", "w.json", "--out", "w.svg")
    assert "witness 2 of 2" in result.stdout
    assert "\x1b" not in result.stdout
    assert {
        f"k-server, 4 requests: {HOSTILE} (a $) versus marking",
        "Violated: ALG = 4 exceeds OPT = 2",
        "bound: 2",
        "rival, expected: 3",
    } <= set(texts((tmp_path / "w.svg").read_text()))

    write("w.json", witness(instance, "lru", violation=Violation(HOSTILE, "\x1b[2J\ud800")))
    cli("report", "w.json", "--out", "w.svg")
    stated = rf"Stated, and not checked here: {HOSTILE}: \x1b[2J\ud800"
    assert stated in texts((tmp_path / "w.svg").read_text())


def test_refusals(cli, tmp_path, monkeypatch):
    good = witness(PAIR, "greedy")
    for name in ("good.json", "good.svg"):
        write(name, good)
    os.link("good.json", "link.svg")
    write("plain.json", PAIR)
    write("hydra.json", witness(KILLS, "dfs"))
    write("forged.json", [good, good | {"witness": good["witness"] | {"alg": "1"}}])
    write("policy.json", {"kind": "policy", "problem": "matching", "curve": [{"episodes": 1}]})
    for arguments, message in {
        "good.json --out a.jpg": "must end in .png",
        "good.svg --out good.svg": "the input",
        "good.json --out link.svg": "the input too",
        "plain.json --out a.png": "no `witness` key",
        "forged.json --out a.png --index 1": "instance 2: the witness is not valid",
        "good.json --out a.png --index 2": "last witness is number 1",
        "good.json --out a.png --step 0": "--step is for the trees",
        "hydra.json --out a.png --step 5": "0 to 4",
        "policy.json --out a.png": "curve[0]: the key 'mean' is missing",
    }.items():
        result = cli("report", *arguments.split())
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "plot extra" in cli("report", "good.json", "--out", "a.png").stderr
    assert not (tmp_path / "a.png").exists()
    assert json.loads((tmp_path / "good.svg").read_text()) == good


def test_no_code_that_the_file_names_is_imported(cli, tmp_path):
    (tmp_path / "trap.py").write_text("open('sprung', 'w').close()")
    for names in (
        {"algorithm": "trap.py:Explore"},
        {"algorithm": "embedded", "params": {"algorithm": "trap.py"}},
        {"algorithm": "embedded", "params": {"algorithm": "trap.py:explore"}},
    ):
        document = witness(EXPLORED, "explore")
        document["witness"] |= names
        with pytest.raises(NoAnimation):
            counter_animation(replay_witness(document), lambda *_: 1, "1")
    assert not (tmp_path / "sprung").exists()


def test_counters_are_shown_only_for_a_run_that_explore_repeats():
    animation = animation_of(witness(EXPLORED, "explore"))
    steps = [labels(animation, step)[1] for step in (0, 2, 4, animation.last)]
    assert steps == ["0", "2 of 4\n1 waiting", "4 of 4\n1 waiting", "0 of 4"]
    other = witness(EXPLORED, "immediate")
    other["witness"]["algorithm"] = "explore"
    with pytest.raises(NoAnimation, match="does not repeat this run"):
        animation_of(other)


@pytest.mark.parametrize(
    ("problem", "metric"),
    [("facility", "hst"), ("aggregation", "hst"), ("service", "hst"), ("service", "uniform")],
)
def test_the_last_counters_are_those_of_the_algorithm(problem, metric):
    result = played(problem, "explore", requests=12, metric=metric)
    algorithm = play_once(result.instance, result.factory, Coin(1)).algorithm
    if metric == "uniform":
        algorithm = algorithm.embedded.simulation.game.algorithm
    counters = getattr(algorithm, "exploration", algorithm).counter
    animation = animation_of(witness_of(result))
    shown = {
        node: Number(text.split()[0]) for node, text in labels(animation, animation.last).items()
    }
    assert shown == {node: counters.get(node, 0) for node in shown}
    assert animation.last > 2


def test_the_hydra_distribution_comes_from_branches_a_closed_form_or_samples(monkeypatch):
    by_rank = {4: "1/4", 2: "3/4"}
    assert labels(hydra_animation(replay_witness(witness(KILLS, "herc"))), 3) == by_rank
    monkeypatch.setattr("arena.io.witness.MAX_BRANCHES", 0)
    sampled = witness(KILLS, "herc")
    assert labels(hydra_animation(replay_witness(sampled)), 3) == by_rank
    sampled["witness"]["algorithm"] = "mine.py:Herc"
    shares = defaultdict(Number)
    for run in sampled["witness"]["alg_samples"]:
        shares[[act for act in run if act["after"] <= 3][-1]["action"][1]] += Number(1, 100)
    animation = hydra_animation(replay_witness(sampled))
    assert {node: Number(text) for node, text in labels(animation, 3).items()} == shares
    assert "sampled" in animation.remark


def test_a_large_tree_keeps_all_probability_in_what_is_shown(monkeypatch):
    monkeypatch.setattr("arena.reports.animation.MOST_NODES", 3)
    assert labels(hydra_animation(replay_witness(witness(KILLS, "herc"))), 4) == {
        1: "1/4",
        2: "3/4",
    }


class Idle(service.Algorithm):
    def on_event(self, view):
        pass


class Wild(facility.Algorithm):
    def on_event(self, view):
        view.connect(0, 1)


class Crashes(service.Algorithm):
    def on_event(self, view):
        view.wake_at(1 / (1 - 2 * view.now) / 2)


class Unready(k_server.Algorithm):
    def start(self, view):
        raise KeyError


def test_the_table_shows_an_exception_and_not_what_would_follow_from_it():
    instance = waiting("service", {"metric": line(0, 1), "servers": [0]}, (0, 1), (5, 1))
    times, _, alg, _ = (
        [cell.plain for cell in column.cells]
        for column in steps_table(arena.run(instance, Crashes)).columns
    )
    assert {time: cell for time, cell in zip(times, alg, strict=True) if cell} == {
        "1/2": "exception",
        "total": "0 until then",
    }


def test_faults_are_marked_where_the_run_stops():
    late = waiting("service", {"metric": line(0, 1), "servers": [0]}, *TWICE)
    for instance, algorithm, moment, words in (
        (late, Idle, 1, "missed deadline: request 0 was due at 1"),
        (EXPLORED, Wild, 0, "connect 0 1: illegal"),
        (late, Crashes, Number(1, 2), "exception"),
        (servers(2, [0], [0, 1]), Unready, 0, "exception"),
    ):
        replayed = replay_witness(witness(instance, algorithm))
        assert replayed.runs[0].ledger.objection[1:] == (moment, words)
        assert diagram(replayed).axes[0].get_title("left") == "ALG pays 0 until its fault"


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        (arrivals(line(0)), "no requests"),
        (arrivals(line(0, "1e400"), (0, 0), ("1e-400", 1)), "point 1 (x = 1e+400)"),
        (arrivals(line(0, 1), (10**12, 0), (10**12 + 1, 1)), "time since 1000000000000"),
    ],
)
def test_empty_huge_and_tiny(instance, expected):
    assert expected in texts(
        render(diagram(replay_witness(witness(instance, "greedy"))), "svg", "")
    )


def test_crowded_times_are_spaced_evenly():
    crowded = Scale([Number(10) ** -k for k in range(9)], allow_ordinal=True)
    assert [crowded(value) for value in crowded.values] == [k / 8 for k in range(9)]
    assert not Scale(map(Number, range(5000)), allow_ordinal=True).ordinal


def test_a_long_run_gives_a_small_page(cli, tmp_path):
    pages = random.Random(0).choices(range(47), k=2000)  # They have no loop to fold.
    write("w.json", witness(servers(50, [0, 1], pages), "lru"))
    assert cli("report", "w.json", "--out", "w.html").exit_code == 0
    page = (tmp_path / "w.html").read_text()
    assert "1,600 rows left out" in page
    assert len(page) < 1_000_000


def test_the_learning_curve(cli, tmp_path):
    cli("train", "k-server", "-a", "lru", "--requests", 4, "--episodes", 1, "--out", "w.json")
    result = cli("report", "w.policy.json", "--out", "c.svg", "--json")
    assert result.records[0]["kind"] == "training"
    shown = texts((tmp_path / "c.svg").read_text())
    assert {"k-server: learning an adversary against lru", "best policy so far"} <= set(shown)


def test_a_sweep_with_an_infinite_ratio_and_a_loose_bound():
    series = Series(f"_{HOSTILE}", [(4, 3.0), (2, 1.5), (8, math.inf)], [(2, 9e3), (8, 9e4)])
    figure = sweep_figure([series], title=HOSTILE, x_label="$k$")
    assert [axes.get_yscale() for axes in figure.axes] == ["linear", "log"]
    assert figure.axes[0].get_ylim()[1] < 4
    expected = {series.label, HOSTILE, "$k$", "10000", "infinite, or above 1e100"}
    assert expected <= set(texts(render(figure, "svg", "")))
    assert len(sweep_figure([], title="").axes) == 1


class AtFour(matching.Algorithm):
    def on_event(self, view):
        if view.now == 4:
            view.match(*view.pending)
        else:
            view.wake_at(4)


def test_the_table_shows_what_a_check_by_hand_needs():
    def words(result):
        return " ".join(str(result).split())

    assert "pays 9 = 2 + waiting 4 + 3" in words(arena.run(PAIR, AtFour))
    assert "now on [1, 2]" in words(arena.run(servers(3, [0, 1], [2]), "lru"))
    leasing = words(played("steiner-leasing", "shortest-lease"))
    assert all(part in leasing for part in ("1 t 0, at", "until 1", "0: (duration 1, cost 1)"))


def test_a_long_table_keeps_its_fault_and_its_sum():
    instance = servers(200, [0], [*range(1, 200), 0])
    ledger = ledger_of(instance, arena.run(instance, "lru").solution[:120])
    cells = [row[2] for row in steps_of(instance, {"ALG": ledger}).rows]
    assert len(cells) == MAX_ROWS + 3
    assert "81 actions: pay 81" in cells
    assert cells[-3].startswith("request never served")
    assert cells[-1] == "120 until then"
