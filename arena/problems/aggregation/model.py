"""The setting of multilevel aggregation: a tree. Its requests are timed, and lie at leaves."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.model import problem
from arena.model.clairvoyance import clairvoyance_json, read_clairvoyance
from arena.model.metrics import Tree
from arena.model.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]

# Two classic special cases: the trees with one edge at the root, of depth 1 and of depth 2.
CLASSICS = ("tcp", "joint-replenishment")


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    """What an aggregation algorithm knows in advance: the tree.

    A bound may use the names `n` (nodes), `m` (requests) and `h` (the depth of the tree).

    Attributes:
        metric: The rooted tree. It has a `root`, the `leaves`, and for each node `parent[node]`,
            `children[node]`, `weight[node]` (of the edge above it) and `path_to(node)`.
        clairvoyant: Whether the algorithm sees a request's deadline or delay function on arrival.

    Examples:
        >>> import arena
        >>> edges = [[0, 1, 4], [1, 2, 1], [1, 3, 1]]
        >>> tree = arena.Instance.from_json({
        ...     "problem": "aggregation",
        ...     "setting": {"metric": {"kind": "tree", "root": 0, "edges": edges}},
        ...     "requests": [],
        ... }).setting.metric
        >>> print(list(tree.leaves), tree.path_to(3), tree.weight[1])
        [2, 3] [0, 1, 3] 4
    """

    metric: Tree
    clairvoyant: bool = True

    shapes = "tree"
    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "h": lambda setting, requests: max(setting.metric.depth),
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form.

        Args:
            data: The value of the key `setting` in an instance file.

        Returns:
            The setting.

        Raises:
            InputError: If a key is missing, unknown or invalid.
        """
        data.only("metric", "clairvoyant")["metric"]["kind"].one_of(["tree"])
        return cls(Tree.read(data["metric"]), read_clairvoyance(data))

    def price_places(self, count: int) -> Iterable[int]:
        """The prices are the weights of the edges at the root."""
        root = self.metric.root
        return [place for place, edge in enumerate(self.metric.edges) if root in edge[:2]]

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        return {"metric": self.metric.to_json(), **clairvoyance_json(self.clairvoyant)}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form.

        Args:
            data: One entry of the list `requests` in an instance file.

        Returns:
            The request.

        Raises:
            InputError: If the entry is not a valid request in this setting.
        """
        request = Request.read(data, self.metric.n, waiting=True)
        if self.metric.children[request.at]:
            raise data["at"].error(f"node {request.at} is no leaf")
        return request

    def check(self, requests: Sequence[Request]) -> None:
        """Check that all requests lie at leaves.

        Args:
            requests: All requests of an instance.

        Raises:
            InputError: If one lies at an inner node.
        """
        if any(self.metric.children[request.at] for request in requests):
            raise InputError("requests: each must lie at a leaf")

    def fits(self, shapes: object) -> bool:
        """Tell whether the tree is of a kind that the option `metric` allows.

        Args:
            shapes: The value of that option, which may also be "tcp" or "joint-replenishment".

        Returns:
            True if the option allows this tree.
        """
        if shapes not in CLASSICS:
            return super().fits(shapes)
        tree = self.metric
        max_depth = 1 if shapes == "tcp" else 2
        return len(tree.children[tree.root]) == 1 and max(tree.depth) <= max_depth

    def trimmed(
        self, requests: Sequence[Request], *, merge: bool = False
    ) -> tuple[Self, list[Request]]:
        """Remove the branches of the tree that lead to no request.

        Args:
            requests: The requests.
            merge: Ignored: nodes at distance 0 are never merged.

        Returns:
            The smaller setting, and the requests with their leaves renumbered.
        """
        tree, old = self.metric.pruned(request.at for request in requests)
        return self.on(tree), [request._replace(at=old.index(request.at)) for request in requests]

    def smaller(self, requests: Sequence[Request]) -> Iterator[tuple[Self, list[Request]]]:
        """Propose a version of an input with fewer nodes, for shrinking a counterexample.

        Args:
            requests: The requests.

        Yields:
            The `trimmed` setting and its requests.
        """
        yield self.trimmed(requests)
