"""The baseline for online set cover."""

from arena.problems import set_cover


class Greedy(set_cover.Algorithm):
    """Cover each uncovered element by the cheapest set that contains it.

    Its ratio can be as large as the number of sets. A request looks at the sets that contain its
    element. It is a baseline, and comes from no paper.

    Examples:
        It buys three small sets, where the one large set is cheaper.

        >>> import arena
        >>> sets = [{"cost": 2, "elements": [element]} for element in range(3)]
        >>> setting = {"elements": 3, "sets": [*sets, {"cost": 3, "elements": [0, 1, 2]}]}
        >>> requests = [{"element": element} for element in range(3)]
        >>> data = {"problem": "set-cover", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "greedy")
        >>> print(result.alg, result.opt)
        6 3
    """

    def on_event(self, view: set_cover.View) -> None:
        element, sets = view.request.element, view.setting.sets
        if not view.covers(element):
            view.buy(min(view.setting.holding[element], key=lambda number: sets[number].cost))
