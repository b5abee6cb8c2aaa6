"""How the search varies a leasing input."""

from arena.model.problem import Search
from arena.problems.steiner_leasing import menus, reshaping, timing
from arena.problems.steiner_leasing.optimum import quick_lower_bound

SEARCH = Search(
    [
        *timing.MOVES,
        *[menus.change_cost] * 2,
        *[menus.change_duration, menus.change_count, menus.change_model],
        *[reshaping.change_length] * 2,
        *[reshaping.change_edges, reshaping.rescale, reshaping.change_kind, reshaping.move_root],
    ],
    lower_bound=quick_lower_bound,
)
