"""The depth-first player (Schmidt 2021, section 5.2)."""

from arena.problems import hydra


class Dfs(hydra.Algorithm):
    """Stand on the first alive node in preorder.

    It traverses each edge at most twice, so it pays at most 2(n - 1) on a tree of n nodes. A move
    takes the time to list the alive nodes.

    References:
        Schmidt 2021, section 5.2.

    Examples:
        It moves from the root to leaf 1, and from there to leaf 2.

        >>> import arena
        >>> tree = {"kind": "tree", "root": 0, "edges": [[0, 1, 1], [0, 2, 1]]}
        >>> setting = {"metric": tree}
        >>> requests = [{"kill": 0}, {"kill": 1}]
        >>> data = {"problem": "hydra", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "dfs")
        >>> print(result.alg)
        3
    """

    def on_event(self, view: hydra.View) -> None:
        view.move(view.alive[0])
