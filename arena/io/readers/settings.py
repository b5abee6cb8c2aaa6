"""A problem's setting, from a metric and the options."""

from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO
from arena.io.readers import spaces
from arena.io.readers.logs import Log
from arena.io.readers.options import SETTING, Choices, listed
from arena.io.readers.spaces import Space
from arena.model.metrics import Graph, Matrix, Tree, Uniform, matrix
from arena.model.metrics.base import Edge
from arena.model.problem import Problem

# The problems whose setting can be made here, and the options that each takes.
OPTIONS = {
    "matching": (),
    "facility": ("opening", "clairvoyant"),
    "facility-two-sided": ("opening", "facility_waiting"),
    "service": ("k", "start", "clairvoyant"),
    "k-server": ("k", "start"),
    "aggregation": ("root", "clairvoyant"),
    "steiner-leasing": ("root", "leases", "model"),
}
MAX_SERVERS = 1_000_000


def check_options(problem: Problem, choices: Choices) -> None:
    if problem.name not in OPTIONS:
        raise InputError(f"{problem.name} takes its setting from an instance; give --setting FILE")
    for key in SETTING:
        if key in choices and key not in OPTIONS[problem.name]:
            raise InputError(f"--set {key} means nothing to {problem.name}; leave it out")


def _servers(choices: Choices) -> int:
    if "k" in choices:
        return choices.field("k").whole(1, MAX_SERVERS)
    return len(choices.texts("start")) if "start" in choices else 1


def space_of(log: Log, problem: Problem, choices: Choices) -> tuple[Space, list[int]]:
    """The metric that the log itself gives, and each entry's point. First come, first numbered."""
    if not log.entries:
        raise InputError("there is no request below the header, and so no point")
    if log.entries[0].position:
        places = {
            p: i for i, p in enumerate(dict.fromkeys((e.position, e.name) for e in log.entries))
        }
        positions, labels = zip(*places, strict=True)
        space = spaces.from_coordinates(
            positions, labels if any(labels) else (), choices, globe=log.globe
        )
        return space, [places[entry.position, entry.name] for entry in log.entries]

    number = {name: i for i, name in enumerate(dict.fromkeys(e.name for e in log.entries))}
    names, scale = list(number), spaces.scale_of(choices)
    points = [number[entry.name] for entry in log.entries]
    spellings: dict[str, str] = {}
    for name in names:
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            choices.say(f"names that differ in case are different points: {listed([other, name])}")
            break
    if problem.name == "aggregation":
        choices.say(f"the tree is a star with edges of length {scale}; --metric FILE gives another")
        star = Tree(len(names), ((len(names), leaf, scale) for leaf in range(len(names))))
        return Space(star, (*names, choices.text("root") or "(root)")), points
    # Servers and the root may lie where nothing is requested.
    own = [name for key in ("start", "root") if key in choices for name in choices.texts(key)]
    if fresh := [name for name in dict.fromkeys(own) if name not in number]:
        choices.say(f"added {listed(fresh)}, which the log never requests")
    names += fresh
    if "k" in OPTIONS[problem.name] and "start" not in choices:
        names += (f"(start {i + 1})" for i in range(_servers(choices)))
    choices.say(f"any two of the {len(names)} points are {scale} apart; --metric FILE places them")
    if scale == ONE:
        return Space(Uniform(len(names)), tuple(names)), points
    # A star would be smaller, but facilities and leases could use its centre.
    if len(names) > matrix.MAX_POINTS:
        raise InputError(
            f"--set scale takes at most {matrix.MAX_POINTS:,} bare names, not {len(names):,}; "
            "leave it out, and change the unit of time"
        )
    table = Matrix([ZERO if a == b else scale for b in names] for a in names)
    return Space(table, tuple(names)), points


def _point(space: Space, key: str, name: str) -> int:
    if (point := space.point(name)) is None:
        known = listed(space.names) if space.names else f"0 to {space.metric.n - 1}"
        raise InputError(f"--set {key}: no point is called {quote(name)}; choose from {known}")
    return point


def _needed(choices: Choices, key: str, what: str, example: str) -> Field:
    if key not in choices:
        raise InputError(f"the file does not say {what}; give it like --set {key}={example}")
    return choices.field(key)


def _starts(problem: Problem, space: Space, choices: Choices) -> list[int]:
    if problem.name == "k-server" and "start" not in choices:
        _needed(choices, "k", "how many servers there are", "3")
    k = _servers(choices)
    if "start" in choices:
        points = [_point(space, "start", name) for name in choices.texts("start")]
        if len(points) not in (1, k):
            raise InputError(f"--set start names {len(points)} points; name one, or k = {k}")
        return points * k if len(points) == 1 else points
    if "(start 1)" in space.names:
        choices.say(f"k = {k}, and each server starts on a point of its own, as in an empty cache")
        return [_point(space, "k", f"(start {i + 1})") for i in range(k)]
    choices.say(f"k = {k}, and servers start on point {space.name(0)}; --set start= names others")
    return [0] * k


def _leases(choices: Choices) -> list[dict[str, str]]:
    given = _needed(choices, "leases", "each lease's duration and cost", "1:1,8:4")
    entries = given.value if isinstance(given.value, list | tuple) else choices.texts("leases")
    pairs = [list(x) if isinstance(x, list | tuple) else str(x).split(":") for x in entries]
    if any(len(pair) != 2 for pair in pairs):
        raise given.error(f"expected DURATION:COST,DURATION:COST, found {quote(given.value)}")
    return [{"duration": duration, "cost": cost} for duration, cost in pairs]


def _tree(space: Space, choices: Choices) -> Tree:
    metric = space.metric
    if not isinstance(metric, Graph | Tree):
        raise InputError("aggregation needs a tree; give its edges as --metric FILE")
    roots = set(range(metric.n)) - {child for _, child, _ in metric.edges}
    if "root" in choices or len(roots) != 1:
        name = _needed(choices, "root", "which node is the root", "NAME").value
        roots = {_point(space, "root", str(name))}
    root = roots.pop()
    links: list[dict[int, Edge]] = [{} for _ in range(metric.n)]
    for index, (u, v, weight) in enumerate(metric.edges):
        links[u][index], links[v][index] = (u, v, weight), (v, u, weight)
    edges: dict[int, Edge] = {}
    reached, stack = {root}, [root]
    while stack:
        for index, (u, v, weight) in links[stack.pop()].items():
            if index not in edges:
                if v in reached:
                    raise InputError(
                        f"the edge from {space.name(u)} to {space.name(v)} closes a cycle, but "
                        "aggregation needs a tree; remove an edge of the cycle"
                    )
                edges[index] = u, v, weight
                reached.add(v)
                stack.append(v)
    choices.say(f"the root is {space.name(root)}")
    return Tree(root, (edges[index] for index in sorted(edges)))


def make(problem: Problem, space: Space, choices: Choices) -> Any:
    takes = OPTIONS[problem.name]
    data: dict[str, Any] = {"metric": space.metric}
    if "opening" in takes:
        data["opening"] = _needed(choices, "opening", "what a facility costs", "100").number(
            least=0
        )
    if "k" in takes:
        data["servers"] = _starts(problem, space, choices)
    if "clairvoyant" in choices:
        data["clairvoyant"] = choices.flag("clairvoyant")
    if "facility_waiting" in choices:
        data["facility_waiting"] = choices.field("facility_waiting").whole(0, 1)
    if "leases" in takes:
        data |= {"leases": _leases(choices), "model": choices.text("model") or "standard"}
        root = _needed(choices, "root", "which point is the root", "NAME").value
        data["root"] = _point(space, "root", str(root))
        choices.say(f"leases follow the {data['model']} model")
    elif "root" in takes:
        data["metric"] = _tree(space, choices).to_json()
    return problem.setting.read(Field(data, "setting"))
