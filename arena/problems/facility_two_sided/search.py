"""The search varies these inputs as it does one-sided ones, but all waiting stays linear."""

from arena.model.problem import Search
from arena.problems.facility.search import MUTATIONS

SEARCH = Search(MUTATIONS)
