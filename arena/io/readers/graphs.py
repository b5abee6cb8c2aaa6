"""Read a metric from a graph: a networkx object, node-link JSON, GraphML or GML."""

import re
import warnings
from typing import Any

from arena.base.errors import InputError, quote, unknown
from arena.base.fields import Field
from arena.base.numbers import ONE
from arena.io.readers import spaces
from arena.io.readers.columns import role_of
from arena.io.readers.options import ReadOptions, listed
from arena.io.readers.spaces import Space

# An edge's ends and its attributes.
Link = tuple[Any, Any, dict[Any, Any]]

_GML = re.compile(r"(?m)^[ \t]*graph\s*\[")


def recognizes(source: str) -> bool:
    """Whether the text appears to be GraphML or GML."""
    return "<graphml" in source[:10_000] or _GML.search(source[:10_000]) is not None


def is_node_link(document: Any) -> bool:
    """Whether a JSON document is a graph in networkx's node-link format, and not an instance."""
    return isinstance(document, dict) and "nodes" in document and "problem" not in document


def read(source: str, options: ReadOptions) -> Space:
    """Return the shortest-path metric of a GraphML or GML text."""
    import networkx as nx

    is_xml = "<graphml" in source[:10_000]
    if is_xml and "<!ENTITY" in source:
        raise InputError("XML entities can expand without limit; write the text out instead")
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.parse_graphml(source.lstrip()) if is_xml else nx.parse_gml(source, "id")
    except Exception as error:  # On a damaged file, these parsers raise errors of any kind.
        raise InputError(
            f"not valid {'GraphML' if is_xml else 'GML'}: {str(error)[:200]}; export it again"
        ) from None
    if not is_xml:
        labels = {node: str(data.get("label", node)) for node, data in graph.nodes(data=True)}
        if len(set(labels.values())) == len(labels):
            graph = nx.relabel_nodes(graph, labels)
        else:
            options.say("labels repeat, so nodes are named by their ids")
    return from_graph(graph, options)


def from_graph(graph: Any, options: ReadOptions) -> Space:
    """Return the shortest-path metric of a networkx graph."""
    return _space(list(graph), list(graph.edges(data=True)), options)


def from_node_link(document: Any, options: ReadOptions) -> Space:
    """Return the shortest-path metric of a graph in node-link JSON."""

    def name(data: Field) -> Any:
        # Nodes that were tuples, as in a grid graph, come back from JSON as lists.
        return tuple(data.value) if isinstance(data.value, list) else data.value

    data = Field(document)
    nodes = [name(node["id"]) for node in data["nodes"].items()]
    links = []
    for link in data["links" if "links" in data else "edges"].items():
        u, v = name(link["source"]), name(link["target"])
        rest = {k: x for k, x in link.value.items() if k not in ("source", "target", "key")}
        links.append((u, v, rest))
    return _space(nodes, links, options)


def _weight_key(links: list[Link], options: ReadOptions) -> Any:
    """Return the edge attribute that holds the lengths, or None if every edge has length 1."""
    keys = {str(key): key for _, _, data in links for key in data}
    if (given := options.text("weight_column")) is not None:
        if given not in keys and given != "none":
            raise InputError(f"--set weight_column: {unknown('edge attribute', given, keys)}")
        return keys.get(given)
    found = ["weight"] if "weight" in keys else [k for k in keys if role_of(k)[0] == "weight"]
    if len(found) > 1:
        raise InputError(
            f"{listed(found)} could each be an edge's length; choose with --set weight_column=NAME"
        )
    if keys and not found:
        options.say(f"--set weight_column=NAME takes lengths from one of {listed(keys)}")
    return keys[found[0]] if found else None


def _space(nodes: list[Any], links: list[Link], options: ReadOptions) -> Space:
    names: dict[str, None] = {}
    for name in map(str, nodes):
        if name in names:
            raise InputError(f"two nodes are called {quote(name)}; rename one")
        names[name] = None
    key = _weight_key(links, options)
    options.say("every edge has length 1" if key is None else f"lengths are the edges' {key!r}")
    edges = []
    for u, v, data in links:
        place = f"the edge from {quote(u)} to {quote(v)}"
        if key is not None and key not in data:
            raise InputError(f"{place} has no {key!r}; add it, or give --set weight_column=none")
        length = ONE if key is None else Field(data[key], place).number(least=0)
        edges.append((str(u), str(v), length))
    return spaces.from_edges(edges, options, list(names))
