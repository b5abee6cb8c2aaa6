"""Collects the mutations with which the search varies a leasing input."""

from arena.model.problem import Search
from arena.problems.steiner_leasing import lease_mutations, metric_mutations, request_mutations
from arena.problems.steiner_leasing.optimum import quick_lower_bound

# A mutation that is listed several times is chosen more often.
SEARCH = Search(
    [
        *request_mutations.MUTATIONS,
        *[lease_mutations.change_cost] * 2,
        *[
            lease_mutations.change_duration,
            lease_mutations.change_count,
            lease_mutations.change_model,
        ],
        *[metric_mutations.change_length] * 2,
        *[
            metric_mutations.change_edges,
            metric_mutations.rescale,
            metric_mutations.change_kind,
            metric_mutations.move_root,
        ],
    ],
    lower_bound=quick_lower_bound,
)
