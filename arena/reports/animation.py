"""The data of an animation: a tree whose nodes change their shade and label at each step."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from arena.model.metrics import Tree

MOST_NODES = 400

# States of a node in the hydra game, which are drawn with fixed colours instead of a shade.
State = Literal["dead", "asleep"]


class NoAnimation(Exception):
    """A run should have an animation, but it cannot be made. The message says why."""


class Node(NamedTuple):
    """How a node looks in one frame.

    Attributes:
        shade: A number from 0 (light) to 1 (dark), or a state with a colour of its own.
        text: Up to two lines that are shown below the node.
        ringed: Whether the node is highlighted by a ring.
    """

    shade: float | State
    text: str = ""
    ringed: bool = False


class Frame(NamedTuple):
    """The state of the tree at one step: a caption, and how each shown node looks."""

    step: int
    caption: str
    nodes: dict[int, Node]


@dataclass(frozen=True)
class Animation:
    """A tree that changes from step to step. Its frames are computed on demand.

    Attributes:
        tree: The tree.
        shown: The nodes that are drawn, in preorder.
        last: The number of the last step. The first is 0.
        frames: Yields the frames of the given steps, in order.
        title: The title of the picture.
        remark: A line below the title that explains the nodes' labels.
        shades: What the shades 0 and 1 mean, for the legend.
        ring: What a ring means, for the legend.
        states: The states that the legend lists.
    """

    tree: Tree
    shown: list[int]
    last: int
    frames: Callable[[Collection[int]], Iterator[Frame]]
    title: str
    remark: str
    shades: tuple[str, str]
    ring: str
    states: tuple[State, ...] = ()


def top_of(tree: Tree) -> list[int]:
    """Return up to `MOST_NODES` nodes nearest to the root, in preorder.

    A level that fits only in part is left out, unless it is one of the first two below the root.
    """
    by_depth = sorted(tree.preorder, key=tree.depth.__getitem__)
    kept = set(by_depth[:MOST_NODES])
    if tree.n > MOST_NODES and (cut := tree.depth[by_depth[MOST_NODES]]) > 2:
        kept = {node for node in kept if tree.depth[node] < cut}
    return [node for node in tree.preorder if node in kept]
