"""Correct algorithms, written as people write them, are never accused."""

import itertools
import json
import textwrap
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arena

from support import copy_faults, make, python, write

# Each part of a paging algorithm can be written in several ways. Every combination is a marking
# algorithm, so each of its runs costs at most k * OPT + k.
HOMES = {
    "attribute": ("", "self.marks"),
    "nested object": ("self.state = types.SimpleNamespace()", "self.state.marks"),
    "dict entry": ("self.state = {}", "self.state['marks']"),
    "class": ("", "type(self).SHARED['marks']"),
    "module": ("", "SHARED['marks']"),
}
# How to make the container, and how to add a key.
CONTAINERS = {
    "set": ("set()", "{marks}.add({key})"),
    "list": ("[]", "{marks}.append({key})"),
    "deque": ("collections.deque()", "{marks}.appendleft({key})"),
    "counter": ("collections.Counter()", "{marks}[{key}] += 1"),
    "timestamps": ("{}", "{marks}[{key}] = time.time()"),
}
KEYS = {"int": "{}", "tuple": "({}, 0)", "float": "float({})", "numpy": "np.int64({})"}
DETERMINISTIC = ["free[0]", "max(free)", "next(iter(set(free)))", "np.array(free).min()"]
RANDOM = [
    "random.choice(free)",
    "choice(free)",
    "np.random.choice(free)",
    "free[int(random.random() * len(free))]",
    "self.rng.choice(free)",
    "view.coin.choice(free)",
]
EXTRAS = ["", "log.debug('page %s', page)", "view.trace('request')", "self.last = lambda: page"]

TEMPLATE = """
import collections, logging, random, time, types
from random import choice
import numpy as np
from arena.problems import k_server

log, SHARED = logging.getLogger(__name__), {{}}

class Paging(k_server.Algorithm):
    designed_for = {{"metric": "uniform"}}
    SHARED = {{}}

    def start(self, view):
        {prepare}
        {marks} = {empty}

    def on_event(self, view):
        page = view.request.at
        {extra}
        if not view.covers(page):
            free = [each for each in view.servers if {key_of_each} not in {marks}]
            if not free:
                {marks} = {empty}
                free = list(view.servers)
            view.move({pick}, page)
        {mark}
"""
NUMBERS = itertools.count()


@st.composite
def paging_sources(draw):
    home = draw(st.sampled_from(list(HOMES)))
    prepare, marks = HOMES[home]
    empty, mark = draw(st.sampled_from(list(CONTAINERS.values())))
    key = draw(st.sampled_from(list(KEYS.values())))
    # Random runs are played side by side, so they cannot share their state.
    pick = draw(st.sampled_from(DETERMINISTIC + RANDOM * (home not in ("class", "module"))))
    if "rng" in pick:
        prepare = f"self.rng = np.random.default_rng(); {prepare}"
    return TEMPLATE.format(
        prepare=prepare,
        marks=marks,
        empty=empty,
        extra=draw(st.sampled_from(EXTRAS)),
        key_of_each=key.format("each"),
        pick=pick,
        mark=mark.format(marks=marks, key=key.format("page")),
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("styles")


def is_not_accused(folder, source):
    path = folder / f"paging_{next(NUMBERS)}.py"
    path.write_text(source)
    options = {"bound": "k*OPT + k", "k": 2, "requests": 7, "examples": 25}
    return not arena.fuzz("k-server", str(path), **options).violations


@pytest.fixture(scope="module")
def sources():
    """The fuzzer runs Hypothesis itself, so the sources are drawn beforehand."""
    drawn = []

    @settings(max_examples=60)
    @given(paging_sources())
    def collect(source):
        drawn.append(source)

    collect()
    return drawn


@pytest.mark.parametrize(
    "number", [*range(50, 60), *(pytest.param(n, marks=pytest.mark.slow) for n in range(20, 50))]
)
def test_no_style_of_a_correct_algorithm_is_accused(number, sources, folder):
    assert is_not_accused(folder, sources[number]), sources[number]


def test_the_same_check_accuses_a_wrong_algorithm(sources, folder):
    assert not is_not_accused(folder, sources[0].replace("if not view.covers(page):", "if page:"))


@pytest.fixture
def code(cli):
    copy_faults("code", Path())
    return cli


def test_shared_state_is_named_by_the_solver(code):
    result = code("solve", "k-server", "-a", "class_lru.py:LRU", "--set", "k=2")
    assert (result.exit_code, "order is shared state" in result.stderr) == (2, True)


def test_a_cost_that_depends_on_the_hash_seed_is_never_exact(code):
    requests = [{"at": page} for page in (3, 0, 1, 2, 4, 0, 1, 3)]
    write(
        "i.json",
        make("k-server", {"metric": {"kind": "uniform", "n": 5}, "servers": [0, 1, 2]}, requests),
    )
    (record,) = code("run", "i.json", "-a", "strset.py", "--json", "--out", "w.json").records
    assert (record["exact"], "hash seed" in record["advice"]) == (False, True)
    assert code("verify", "w.json").exit_code == 0
    assert "hash seed" in code("solve", "k-server", "-a", "strset.py", "--set", "k=2").stderr

    Path("sorted.py").write_text(
        Path("strset.py").read_text().replace("(c - self.m).pop()", "min(c - self.m)")
    )
    assert code("run", "i.json", "-a", "sorted.py", "--json").records[0]["exact"]


@pytest.mark.parametrize("scale", [1, 10**6, 10**17])
@pytest.mark.parametrize("start", [0, 10**9])
def test_float_rounding_is_named_at_any_magnitude(scale, start, code):
    setting = {"metric": {"kind": "tree", "root": 0, "edges": [[0, 1, f"{scale}/3"]]}}
    instance = make("aggregation", setting, [{"t": start * scale, "at": 1}] * 7)
    result = arena.run(instance, "tcp_float.py:Tcp")
    # Whichever way the timer is rounded, this bound is below the cost by a tiny share.
    bound = f"OPT * ({result.ratio}) * (1 - 2**-50)"
    with pytest.raises(AssertionError, match=r"^bound-by-rounding"):
        arena.check_instance(instance, "tcp_float.py:Tcp", bound=bound)
    with pytest.raises(AssertionError, match=r"^bound:"):
        arena.check_instance(instance, "tcp_float.py:Tcp", bound="1.99 * OPT")


@pytest.mark.parametrize("expression", ["f'{x:.2f}'", "statistics.mean([x, x])", "np.sqrt(x)"])
def test_a_library_that_fails_on_exact_numbers_is_blamed_on_the_users_line(expression, code):
    source = f"""
        import statistics
        import numpy as np
        from arena.problems import matching
        class Uses(matching.Algorithm):
            def on_event(self, view):
                x = view.now + 1 / view.dist(0, 0).__add__(3)
                {expression}
    """
    Path("uses.py").write_text(textwrap.dedent(source))
    (record,) = code("run", "pair.json", "-a", "uses.py", "--json").records
    assert "(uses.py, line 8)" in record["fault"]["cause"]
    assert "float(x)" in record["fault"]["cause"]


def test_a_hang_has_a_line(code):
    Path("hang.py").write_text(
        Path("hang_line.py").read_text().replace("seconds = 1", "seconds = 0.1")
    )
    (record,) = code("run", "pair.json", "-a", "hang.py", "--json").records
    assert any(f"line {number})" in record["fault"]["cause"] for number in range(9, 13))


def test_a_claim_that_needs_a_trace_is_skipped_with_a_note(code):
    arguments = "-a", "claims_trace.py", "--claims", "double-cover", "--examples", 40, "--json"
    result = code("fuzz", "k-server", *arguments)
    assert result.exit_code == 0
    assert "double-cover-potential" not in result.records[0]["claims"]
    assert "skipped the claim double-cover-potential" in result.stderr


def test_a_usual_variant_of_lfu_passes_and_lru_does_not(code):
    options = {"claims": "lfu", "examples": 60, "requests": 12}
    assert not arena.fuzz("k-server", "warm_start.py", **options).violated
    assert "lfu-rule" in arena.fuzz("k-server", "class_lru.py", **options).violations


def test_a_neighbour_wins_over_an_installed_package(code):
    import cachetools

    instance = json.loads(Path("two.json").read_text())
    assert "the working copy is broken" in arena.run(instance, "working_copy/wrap.py").fault.cause
    assert cachetools.LRUCache(1).maxsize == 1


def test_a_module_named_algorithms_keeps_the_hang_guard(tmp_path):
    (tmp_path / "algorithms").mkdir()
    (tmp_path / "algorithms" / "__init__.py").touch()
    (tmp_path / "algorithms" / "spin.py").write_text(
        "from arena.problems import k_server\n"
        "class Spin(k_server.Algorithm):\n"
        "    call_seconds = 0.1\n"
        "    def on_event(self, view):\n"
        "        while True: pass\n"
    )
    script = (
        "import arena; from algorithms.spin import Spin\n"
        "print(arena.play('k-server', Spin, 'cruel').fault.kind)"
    )
    assert python("-c", script, cwd=tmp_path).stdout == "hang\n"
