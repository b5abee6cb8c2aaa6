"""Draw one frame of an animation. Its SVG elements have ids, so that a page can update them."""

from typing import Any

from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arena.reports.animation import Animation, Frame, Node
from arena.reports.pictures.style import GREY, INK, VERMILION, new_figure, styled
from arena.reports.scales import short

_FILLS = {"dead": "#b0b0b0", "asleep": "#ffffff"}
_EDGES = {"dead": "#b0b0b0", "asleep": "#c4c4c4"}
_ROW_HEIGHT, _MOST_ROWS = 0.85, 9
# With more leaves or levels than this, there is no room for numbers.
_MOST_LEAVES, _MOST_LEVELS = 32, 14


def node_style(node: Node) -> tuple[str, str, str, str, bool]:
    """Return a node's fill colour, outline colour, two lines of text, and `ringed`."""
    first, _, second = node.text.partition("\n")
    if isinstance(node.shade, str):
        return _FILLS[node.shade], _EDGES[node.shade], first, second, node.ringed
    return to_hex(colormaps["Blues"](0.08 + 0.5 * node.shade)), INK, first, second, node.ringed


def _layout(animation: Animation) -> dict[int, tuple[float, int]]:
    """Place the nodes: leaves are 1 apart, and a parent is centred above its children."""
    tree, shown = animation.tree, set(animation.shown)
    below = {node: [child for child in tree.children[node] if child in shown] for node in shown}
    leaves = [node for node in animation.shown if not below[node]]
    across = {node: float(x) for x, node in enumerate(leaves)}
    for node in reversed(animation.shown):
        if below[node]:
            across[node] = (across[below[node][0]] + across[below[node][-1]]) / 2
    return {node: (across[node], -tree.depth[node]) for node in animation.shown}


@styled()
def tree_figure(animation: Animation, frame: Frame, *, interactive: bool = False) -> Figure:
    """Draw the tree in the state of one frame.

    An `interactive` figure is for a page with a slider. It has no caption, which the page shows,
    and it has a placeholder for every ring and text, which the page's script updates.
    """
    tree, place = animation.tree, _layout(animation)
    leaves = 1 + max(x for x, _ in place.values())
    levels = 1 - min(y for _, y in place.values())
    labelled = leaves <= _MOST_LEAVES and levels <= _MOST_LEVELS
    lines = [
        animation.remark
        if labelled
        else "The tree is too large for numbers, so it has only shades."
    ]
    if len(animation.shown) < tree.n:
        lines.append(
            f"Of its {tree.n:,} nodes, the {len(animation.shown)} nearest the root are shown."
        )
    height = 0.7 + _ROW_HEIGHT * min(levels, _MOST_ROWS)
    figure = new_figure(height, animation.title, lines if interactive else [frame.caption, *lines])
    axes = figure.add_subplot()
    axes.set_axis_off()
    margin = max(0.6, (5 - leaves) / 2)
    axes.set(xlim=(-margin, leaves - 1 + margin), ylim=(0.4 - levels, 0.35))
    edges = [(place[tree.parent[node]], place[node]) for node in animation.shown[1:]]
    axes.add_collection(LineCollection(edges, color="#c4c4c4", lw=1, zorder=1))

    size = max(3, min(20, 560 / leaves, 260 / levels))
    small: dict[str, Any] = {"size": min(9, max(5.5, 130 / leaves)), "ha": "center", "va": "center"}
    weighted = labelled and any(weight != 1 for weight in tree.weight if weight)
    for node, (x, y) in place.items():
        fill, outline, *texts, ringed = node_style(frame.nodes[node])
        axes.plot(
            x, y, "o", ms=size, mfc=fill, mec=outline, mew=min(1, size / 12), gid=f"node-{node}"
        )
        if ringed or interactive:
            style: dict[str, Any] = {"mfc": "none", "mec": VERMILION, "mew": 2.2, "zorder": 2.5}
            axes.plot(x, y, "o", ms=size + 5, gid=f"ring-{node}", **style)
        if not labelled:
            continue
        axes.annotate(str(node), (x, y), **small)
        for row, text in enumerate(texts):
            style = small | {"textcoords": "offset points", "gid": f"text{row}-{node}"}
            drop = -size / 2 - 9 - 10 * row
            weight = "bold" if row == 0 else None
            # matplotlib writes no element for an empty text.
            label = "-" if interactive and not text else text
            axes.annotate(label, (x, y), (0, drop), weight=weight, **style)
        if weighted and node != tree.root:
            style = small | {"color": "#666666", "style": "italic"}
            style["bbox"] = {"fc": "white", "ec": "none", "pad": 0.5}
            above = place[tree.parent[node]][0]
            axes.text(x + 0.36 * (above - x), y + 0.36, short(tree.weight[node]), **style)
    legend = _legend(animation, weighted)
    axes.legend(legend.values(), legend, loc="lower left", bbox_to_anchor=(0, 1), ncols=6)
    return figure


def _legend(animation: Animation, weighted: bool) -> dict[str, Line2D]:
    def sample(node: Node) -> Line2D:
        fill, outline, *_ = node_style(node)
        return Line2D([], [], ls="", marker="o", ms=11, mfc=fill, mec=outline)

    legend = {words: sample(Node(shade)) for shade, words in enumerate(animation.shades)}
    legend |= {state: sample(Node(state)) for state in animation.states}
    legend[animation.ring] = Line2D(
        [], [], ls="", marker="o", ms=12, mfc="none", mec=VERMILION, mew=2
    )
    if weighted:
        legend["edge, with its weight"] = Line2D([], [], color=GREY, lw=1)
    return legend
