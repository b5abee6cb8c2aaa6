"""One frame of a animation. Its parts have ids, by which the page's slider changes them."""

from typing import Any

from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arena.reports.animation import Animation, Frame, Node
from arena.reports.pictures.style import GREY, INK, VERMILION, sheet, styled
from arena.reports.scales import short

_FILLS = {"dead": "#b0b0b0", "asleep": "#ffffff"}
_EDGES = {"dead": "#b0b0b0", "asleep": "#c4c4c4"}
_ROW_HEIGHT, _MOST_ROWS = 0.85, 9
# With more leaves or levels than this, there is no room for numbers.
_MOST_LEAVES, _MOST_LEVELS = 32, 14


def paint(node: Node) -> tuple[str, str, str, str, bool]:
    """The colours of its inside and its rim, the two lines below it, and whether it has a ring."""
    first, _, second = node.text.partition("\n")
    if isinstance(node.shade, str):
        return _FILLS[node.shade], _EDGES[node.shade], first, second, node.ringed
    return to_hex(colormaps["Blues"](0.08 + 0.5 * node.shade)), INK, first, second, node.ringed


def _layout(animation: Animation) -> dict[int, tuple[float, int]]:
    tree, shown = animation.tree, set(animation.shown)
    below = {node: [child for child in tree.children[node] if child in shown] for node in shown}
    across = {node: float(x) for x, node in enumerate(n for n in animation.shown if not below[n])}
    for node in reversed(animation.shown):
        if below[node]:
            across[node] = (across[below[node][0]] + across[below[node][-1]]) / 2
    return {node: (across[node], -tree.depth[node]) for node in animation.shown}


@styled()
def tree_figure(animation: Animation, frame: Frame, *, live: bool = False) -> Figure:
    """If it is `live`, the page shows the caption, and each text is there to be replaced."""
    tree, place = animation.tree, _layout(animation)
    leaves = 1 + max(x for x, _ in place.values())
    levels = 1 - min(y for _, y in place.values())
    roomy = leaves <= _MOST_LEAVES and levels <= _MOST_LEVELS
    lines = [
        animation.remark if roomy else "The tree is too large for numbers, so it has only shades."
    ]
    if len(animation.shown) < tree.n:
        lines.append(
            f"Of its {tree.n:,} nodes, the {len(animation.shown)} nearest the root are shown."
        )
    height = 0.7 + _ROW_HEIGHT * min(levels, _MOST_ROWS)
    figure = sheet(height, animation.title, lines if live else [frame.caption, *lines])
    axes = figure.add_subplot()
    axes.set_axis_off()
    margin = max(0.6, (5 - leaves) / 2)
    axes.set(xlim=(-margin, leaves - 1 + margin), ylim=(0.4 - levels, 0.35))
    edges = [(place[tree.parent[node]], place[node]) for node in animation.shown[1:]]
    axes.add_collection(LineCollection(edges, color="#c4c4c4", lw=1, zorder=1))

    size = max(3, min(20, 560 / leaves, 260 / levels))
    small: dict[str, Any] = {"size": min(9, max(5.5, 130 / leaves)), "ha": "center", "va": "center"}
    weighted = roomy and any(weight != 1 for weight in tree.weight if weight)
    for node, (x, y) in place.items():
        fill, rim, *texts, ringed = paint(frame.nodes[node])
        axes.plot(x, y, "o", ms=size, mfc=fill, mec=rim, mew=min(1, size / 12), gid=f"node-{node}")
        if ringed or live:
            look: dict[str, Any] = {"mfc": "none", "mec": VERMILION, "mew": 2.2, "zorder": 2.5}
            axes.plot(x, y, "o", ms=size + 5, gid=f"ring-{node}", **look)
        if not roomy:
            continue
        axes.annotate(str(node), (x, y), **small)
        for row, text in enumerate(texts):
            look = small | {"textcoords": "offset points", "gid": f"text{row}-{node}"}
            drop = -size / 2 - 9 - 10 * row
            axes.annotate(text or "-" * live, (x, y), (0, drop), weight=("bold", None)[row], **look)
        if weighted and node != tree.root:
            look = small | {"color": "#666666", "style": "italic"}
            look["bbox"] = {"fc": "white", "ec": "none", "pad": 0.5}
            above = place[tree.parent[node]][0]
            axes.text(x + 0.36 * (above - x), y + 0.36, short(tree.weight[node]), **look)

    def sample(node: Node) -> Line2D:
        fill, rim, *_ = paint(node)
        return Line2D([], [], ls="", marker="o", ms=11, mfc=fill, mec=rim)

    legend = {words: sample(Node(shade)) for shade, words in enumerate(animation.shades)}
    legend |= {state: sample(Node(state)) for state in animation.states}
    legend[animation.ring] = Line2D(
        [], [], ls="", marker="o", ms=12, mfc="none", mec=VERMILION, mew=2
    )
    if weighted:
        legend["edge, with its weight"] = Line2D([], [], color=GREY, lw=1)
    axes.legend(legend.values(), legend, loc="lower left", bbox_to_anchor=(0, 1), ncols=6)
    return figure
