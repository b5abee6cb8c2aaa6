"""Reads SteinLib's STP files as instances of Steiner tree leasing.

A file has lines `E u v weight` in SECTION Graph, and lines `T v` in SECTION Terminals.
"""

import re
from collections import defaultdict

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.io.readers.file_format import FileFormat
from arena.io.readers.lines import Converted, rows
from arena.model.instance import Instance
from arena.model.metrics import Graph
from arena.model.metrics.base import Edge
from arena.problems import steiner_leasing

_MARK = re.compile(r"(?i)33D32945\b|section\s+(graph|terminals)\b")
# For each section that is read: its keywords, and what follows each.
_LINES: dict[str, dict[str, tuple[str, ...]]] = {
    "graph": {"nodes": ("count",), "edges": ("count",), "e": ("node", "node", "weight")},
    "terminals": {"terminals": ("count",), "t": ("node",), "root": ("node",)},
}
# Keywords and sections that belong to other Steiner problems, which are rejected.
_VARIANTS = {
    "a": "a directed graph",
    "arcs": "a directed graph",
    "tp": "a prize-collecting problem",
    "rootp": "a prize-collecting problem",
    "obstacles": "a problem with obstacles",
    "maximumdegrees": "a problem with degree limits",
    "nodeweights": "a node-weighted problem",
}

# For each keyword, the number and the cells of each line that starts with it.
Lines = dict[str, list[tuple[int, list[Field]]]]


def recognizes(source: str) -> bool:
    """Return whether the text has the STP magic number or a known section near its start."""
    return any(_MARK.match(text) for _, text in rows(source[:10_000]))


def read(source: str) -> Converted:
    """Convert a file to an instance with one lease, of cost 1, that outlasts all requests.

    OPT is then the weight of a minimum Steiner tree.
    """
    lines = _lines(source)
    for count, keyword in (("edges", "e"), ("terminals", "t")):
        for line, (stated,) in lines[count]:
            if stated.whole() != len(lines[keyword]):
                raise InputError(
                    f"line {line}: {stated.whole()} {count} are announced, but "
                    f"{len(lines[keyword])} `{keyword.upper()}` lines follow"
                )
    if not lines["nodes"]:
        raise InputError("SECTION Graph has no line `Nodes COUNT`")
    _, (node_count,) = lines["nodes"][0]
    n = node_count.whole(1)
    edges = [(u.whole(1, n), v.whole(1, n), w.number(least=0)) for _, (u, v, w) in lines["e"]]
    terminals: dict[int, Field] = {}
    for _, (cell,) in lines["root"] + lines["t"]:
        terminals.setdefault(cell.whole(1, n), cell)
    if not terminals:
        raise InputError("there is no terminal: SECTION Terminals needs a line `T NODE`")

    root, *others = terminals
    point = {node: number for number, node in enumerate(sorted(_component(edges, root)))}
    for node in others:
        if node not in point:
            raise terminals[node].error(f"no path joins terminal {node} to terminal {root}")
    graph = Graph((point[u], point[v], weight) for u, v, weight in edges if u in point)
    lease = steiner_leasing.Lease(Number(1 << len(others).bit_length()), ONE)
    setting = steiner_leasing.Setting(graph, point[root], (lease,), "interval")
    requests = (steiner_leasing.Request(Number(t), point[node]) for t, node in enumerate(others))
    remarks = [
        f"terminal {root} is the root; the others are requested in the order of the file",
        "one lease of cost 1 outlasts all requests, so OPT is the least Steiner tree",
    ]
    if len(point) == n:
        remarks.append("node v is point v - 1")
    else:
        remarks.append(
            f"{n - len(point)} of the {n} nodes have no path to the root and were left out; "
            "the others are numbered from 0 in their order"
        )
    return Converted(Instance(steiner_leasing.PROBLEM, setting, tuple(requests)), remarks)


def _lines(source: str) -> Lines:
    """Return the lines of the sections Graph and Terminals, grouped by keyword."""
    found: Lines = defaultdict(list)
    section, opened = "", dict[str, int]()
    for line, text in rows(source):
        if not (words := text.partition("#")[0].split()):
            continue
        keyword = words[0].lower()
        if keyword == "section":
            if section in _LINES:
                raise InputError(f"line {line}: SECTION {section.title()} has had no END")
            section = keyword = "".join(words[1:]).lower()
            if section in _LINES and opened.setdefault(section, line) != line:
                raise InputError(
                    f"line {line}: SECTION {section.title()} is on line {opened[section]} "
                    "already; a file holds one problem"
                )
        elif keyword == "end":
            section = ""
            continue
        elif not section and keyword in ("e", "t"):
            raise InputError(f"line {line}: {quote(text)} stands outside any SECTION")
        elif section not in _LINES:
            continue
        elif keyword not in _VARIANTS:
            found[keyword].append((line, _cells(line, words, section)))
        if keyword in _VARIANTS:
            raise InputError(
                f"line {line}: {quote(text)} belongs to {_VARIANTS[keyword]}; "
                "only the undirected Steiner tree problem is read"
            )
    if section in _LINES:
        raise InputError(
            f"line {opened[section]}: SECTION {section.title()} has no END; is the file cut short?"
        )
    for section in _LINES:
        if section not in opened:
            raise InputError(f"there is no SECTION {section.title()}")
    return found


def _cells(line: int, words: list[str], section: str) -> list[Field]:
    """Return the values that follow a line's keyword, or raise InputError if it is malformed."""
    names = _LINES[section].get(words[0].lower())
    if names is None:
        known = ", ".join(keyword.title() for keyword in _LINES[section])
        raise InputError(
            f"line {line}: a line of SECTION {section.title()} starts with {known} or END, "
            f"not {quote(words[0])}"
        )
    if len(words) != len(names) + 1:
        form = " ".join([words[0], *map(str.upper, names)])
        raise InputError(f"line {line}: expected `{form}`, found {quote(' '.join(words))}")
    return [
        Field(word, f"line {line}, {name}") for word, name in zip(words[1:], names, strict=True)
    ]


def _component(edges: list[Edge], root: int) -> set[int]:
    """Return the nodes that the edges connect to the root."""
    neighbours = defaultdict(list)
    for u, v, _ in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    reached, stack = set(), [root]
    while stack:
        node = stack.pop()
        reached.add(node)
        stack += neighbours.pop(node, ())
    return reached


FORMAT = FileFormat(("steiner-leasing",), recognizes, read)
