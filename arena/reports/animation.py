"""A tree whose nodes change from step to step."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from arena.model.metrics import Tree

MOST_NODES = 400

State = Literal["dead", "asleep"]


class NoAnimation(Exception):
    """A run should have an animation, but it cannot be made. The message says why."""


class Node(NamedTuple):
    """`shade` runs from 0 to 1, and `text` stands below the node."""

    shade: float | State
    text: str = ""
    ringed: bool = False


class Frame(NamedTuple):
    step: int
    caption: str
    nodes: dict[int, Node]


@dataclass(frozen=True)
class Animation:
    """`frames` makes those of the given steps, which run from 0 to `last`, for the `shown` nodes.

    The other texts say what the picture, the shades 0 and 1, and a ring mean.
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
    """In preorder, the nodes nearest to the root: whole levels, if the first of them fits."""
    by_depth = sorted(tree.preorder, key=tree.depth.__getitem__)
    kept = set(by_depth[:MOST_NODES])
    if tree.n > MOST_NODES and (cut := tree.depth[by_depth[MOST_NODES]]) > 2:
        kept = {node for node in kept if tree.depth[node] < cut}
    return [node for node in tree.preorder if node in kept]
