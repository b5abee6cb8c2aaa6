"""Online set cover (Alon, Awerbuch, Azar, Buchbinder and Naor 2009).

A universe of elements and a family of sets, each with a cost, are known in advance. Elements are
requested one at a time, and not all of them need be. The algorithm may buy sets, and after each
request some bought set must contain that element. Purchases are permanent. The cost is that of all
bought sets, each paid once. The problem is from Alon, Awerbuch, Azar, Buchbinder and Naor, "The
Online Set Cover Problem" (2009).

Generated inputs take these options, as `--set NAME=VALUE` or as keywords of `arena.fuzz`. The first
default is for the random inputs of `fuzz` and `attack`, and the second for the fixed setting of
`play` and the environments. An algorithm's `designed_for` replaces both defaults.

- `sets`: the number of sets. Default: random from 1 to 7; 4.
- `elements`: the number of elements. Default: random from 1 to 8; one for each subfamily of the
  sets.
- `requests`: the largest number of requests. Default: 10; 12, or the number of elements that lie in
  a set if that is less.
"""

from arena.model.problem import Problem
from arena.problems.set_cover import samples
from arena.problems.set_cover.drawing import SetCoverDrawing
from arena.problems.set_cover.logs import SetCoverLog
from arena.problems.set_cover.model import Request, Set, Setting
from arena.problems.set_cover.moves import ElementMoves
from arena.problems.set_cover.optimum import solve
from arena.problems.set_cover.rules import Algorithm, CoverReferee, View
from arena.problems.set_cover.search import SEARCH

__all__ = ["Algorithm", "Request", "Set", "Setting", "View"]

PROBLEM = Problem(
    name="set-cover",
    summary="Cover each element, as it comes, by buying sets of a known family.",
    setting=Setting,
    algorithm=Algorithm,
    referee=CoverReferee,
    moves=ElementMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=10,
    default_algorithm="potential",
    search=SEARCH,
    repeats_cost=False,
    log_format=SetCoverLog(),
    drawing=SetCoverDrawing(),
)
