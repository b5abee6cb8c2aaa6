"""The Hydra reduction with the depth-first player (Schmidt 2021, Theorem 5.2)."""

from algorithms.generalized_k_server.hydra_reduction import HydraReduction


class PhaseDfs(HydraReduction):
    """In each phase, stay in the first alive configuration space. It is deterministic.

    This is `hydra-reduction` with the player `dfs`, and has its running time. It pays at most (R +
    1)(OPT + 1), where R is twice the number of edges of the k-factorial tree.

    References:
        Schmidt 2021, section 5.2 and Theorem 5.2.

    Examples:
        It first tries server 0, and then has to move server 1 as well.

        >>> import arena
        >>> setting = {"sizes": [2, 2], "start": [0, 0]}
        >>> requests = [{"at": [1, 1]}, {"at": [0, 1]}]
        >>> data = {"problem": "generalized-k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "phase-dfs")
        >>> print(result.alg, result.opt)
        2 1
    """

    def __init__(self) -> None:
        super().__init__("dfs")
