"""The search varies these inputs as it does one-sided ones, but all waiting stays linear."""

from arena.model.problem import Search
from arena.problems.facility.search import ENLARGEMENTS, MUTATIONS
from arena.problems.facility_two_sided.optimum import quick_solve

SEARCH = Search(MUTATIONS, enlargements=ENLARGEMENTS, quick_solve=quick_solve)
