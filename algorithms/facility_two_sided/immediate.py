"""The baseline for two-sided delay that serves every request on arrival."""

from algorithms.facility import immediate
from arena.problems import facility_two_sided


class Immediate(immediate.Immediate, facility_two_sided.Algorithm):
    """Serve each request on arrival, from a new facility or an old one, whichever is cheaper.

    An old facility costs the distance plus the waiting cost for the time since it opened. A request
    takes time linear in the number of sites. It is a baseline, and comes from no paper.

    Examples:
        The second client pays 1 to use the facility that opened one time unit earlier.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0]}, "opening": 4}
        >>> requests = [{"t": 0, "at": 0}, {"t": 1, "at": 0}]
        >>> data = {"problem": "facility-two-sided", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "immediate")
        >>> print(result.alg, result.opt)
        5 5
    """
