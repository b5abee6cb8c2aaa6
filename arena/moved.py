"""Keeps the module paths of release 0.1 importable. An old path gives the very same module."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# The entry of a package also covers its modules that have no entry of their own.
MOVED = {
    "adversaries.contest": "adversaries.match",
    "adversaries.exact.hydra_game": "arena.problems.hydra.worst_game",
    "adversaries.exact.hydra_leaves": "arena.problems.hydra.worst_leaf_order",
    "adversaries.exact.hydra_lookups": "arena.problems.hydra.worst_deterministic",
    "adversaries.exact.longest": "arena.problems.hydra.longest_play",
    "adversaries.exact.state_graph": "adversaries.exact.game_graph",
    "adversaries.learned.acting": "adversaries.policies.acting",
    "adversaries.learned.policy": "adversaries.policies.policy",
    "adversaries.rehearsal": "adversaries.lookahead",
    "adversaries.search.cell": "adversaries.search.region",
    "adversaries.search.hunt": "adversaries.search.state",
    "adversaries.search.trees": "adversaries.search.tree_search",
    "algorithms.service.levels_books": "algorithms.service.levels_state",
    "algorithms.service.outlook": "algorithms.service.major_edges",
    "arena.batching": "arena.toolkit.grouping",
    "arena.batching.task": "arena.toolkit.grouping.model",
    "arena.bounds": "arena.model.bounds",
    "arena.branches": "arena.engine.branches",
    "arena.buying": "arena.toolkit.covering",
    "arena.campaigns": "arena.workers",
    "arena.campaigns.crew": "arena.workers.pool",
    "arena.campaigns.games": "arena.workers.sweep_records",
    "arena.cli.crew_flags": "arena.cli.worker_flags",
    "arena.cli.prints": "arena.base.printing",
    "arena.coin": "arena.model.coin",
    "arena.compiled": "arena.toolkit.compiled",
    "arena.delays": "arena.model.delays",
    "arena.draws": "arena.toolkit.generators",
    "arena.entrant": "arena.engine.factory",
    "arena.environments.table": "arena.environments.stepper",
    "arena.environments.watching": "arena.environments.observations",
    "arena.episode": "arena.engine.episode",
    "arena.errors": "arena.base.errors",
    "arena.evaluation": "arena.engine.evaluation",
    "arena.expectation": "arena.engine.expectation",
    "arena.fields": "arena.base.fields",
    "arena.files": "arena.io.files",
    "arena.game": "arena.engine.game",
    "arena.global_chance": "arena.engine.global_random",
    "arena.instance": "arena.model.instance",
    "arena.intervals": "arena.base.intervals",
    "arena.laws": "arena.engine.distributions",
    "arena.linear_program": "arena.toolkit.linear_program",
    "arena.loading": "arena.engine.loading",
    "arena.metrics": "arena.model.metrics",
    "arena.moves": "arena.model.moves",
    "arena.mutations": "arena.toolkit.mutations",
    "arena.numbers": "arena.base.numbers",
    "arena.options": "arena.base.options",
    "arena.pictures": "arena.reports.pictures",
    "arena.pictures.counters": "arena.toolkit.counter_animation",
    "arena.pictures.exhibit": "arena.reports.replayed_witness",
    "arena.pictures.film": "arena.reports.animation",
    "arena.pictures.hydra": "arena.problems.hydra.animation",
    "arena.pictures.marks": "arena.reports.marks",
    "arena.pictures.rerun": "arena.reports.rerun",
    "arena.pictures.scales": "arena.reports.scales",
    "arena.problem": "arena.model.problem",
    "arena.problems.nonmetric_facility.drafts": "arena.problems.nonmetric_facility.graph_edits",
    "arena.problems.service.crowds": "arena.problems.service.structured_samples",
    "arena.problems.service.exact": "arena.problems.service.dp",
    "arena.problems.service.instant": "arena.problems.service.dp_step",
    "arena.problems.steiner_leasing.menus": "arena.problems.steiner_leasing.lease_mutations",
    "arena.problems.steiner_leasing.reshaping": "arena.problems.steiner_leasing.metric_mutations",
    "arena.problems.steiner_leasing.task": "arena.problems.steiner_leasing.blocks",
    "arena.problems.steiner_leasing.timing": "arena.problems.steiner_leasing.request_mutations",
    "arena.readers": "arena.io.readers",
    "arena.readers.cache_trace": "arena.problems.k_server.cache_trace",
    "arena.readers.choices": "arena.io.readers.options",
    "arena.readers.orlib": "arena.problems.set_cover.orlib",
    "arena.readers.server_sites": "arena.problems.k_server.sites_file",
    "arena.readers.solomon": "arena.problems.service.solomon",
    "arena.readers.steinlib": "arena.problems.steiner_leasing.steinlib",
    "arena.referee": "arena.model.referee",
    "arena.registry": "arena.model.registry",
    "arena.secrecy": "arena.model.clairvoyance",
    "arena.solutions": "arena.model.solutions",
    "arena.states": "arena.base.states",
    "arena.texts": "arena.io.texts",
    "arena.timed": "arena.model.timed",
    "arena.verification": "arena.io.verification",
    "arena.view": "arena.model.view",
    "arena.waiting_moves": "arena.toolkit.waiting_moves",
    "arena.watchdog": "arena.base.watchdog",
    "arena.witness": "arena.io.witness",
    "arena.work_functions": "arena.model.work_functions",
    "properties.claim": "properties.claims.claim",
    "properties.claims.budgets": "properties.claims.facility_two_sided",
    "properties.claims.copies": "properties.claims.facility.copies",
    "properties.claims.dominating": "properties.claims.steiner_leasing.dominating_tree",
    "properties.claims.facility_explore": "properties.claims.facility.explore",
    "properties.claims.leasing_record": "properties.claims.steiner_leasing.record",
    "properties.claims.leasing_rules": "properties.claims.steiner_leasing.lease_kinds",
    "properties.claims.levels": "properties.claims.service.levels",
    "properties.claims.levels_record": "properties.claims.service.levels_record",
    "properties.claims.levels_steps": "properties.claims.service.levels_steps",
    "properties.claims.levels_sums": "properties.claims.service.levels_sums",
    "properties.claims.nonmetric_det": "properties.claims.nonmetric_facility.det",
    "properties.claims.nonmetric_int": "properties.claims.nonmetric_facility.integral",
    "properties.claims.nonmetric_randomized": "properties.claims.nonmetric_facility.randomized_rounding",
    "properties.claims.nonmetric_record": "properties.claims.nonmetric_facility.record",
    "properties.claims.nonmetric_reduction": "properties.claims.nonmetric_facility.set_cover_reduction",
    "properties.claims.paging": "properties.claims.k_server.paging",
    "properties.claims.paging_reduction": "properties.claims.service.paging_reduction",
    "properties.claims.preemptive": "properties.claims.service.preemptive",
    "properties.claims.server_steps": "properties.claims.k_server.steps",
    "properties.claims.services": "properties.claims.waiting",
    "properties.cli": "properties.fuzzing.cli",
    "properties.evidence": "properties.claims.evidence",
    "properties.exploring": "properties.fuzzing.rounds",
    "properties.frontier": "properties.fuzzing.frontier",
    "properties.fuzzer": "properties.fuzzing.fuzzer",
    "properties.judge": "properties.fuzzing.judge",
    "properties.searches": "properties.fuzzing.searches",
    "properties.shards": "properties.fuzzing.shards",
}


def new_path(old: str) -> str | None:
    """Where a module of release 0.1 is now, or None if it has not moved.

    >>> new_path("arena.metrics.tree")
    'arena.model.metrics.tree'
    """
    if old in MOVED:
        return MOVED[old]
    package, _, module = old.rpartition(".")
    if package in MOVED:
        return f"{MOVED[package]}.{module}"
    return None


class MovedModules(Loader):
    """An import hook that answers an old path with the module at its new path."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        new = new_path(name)
        if new is None or find_spec(new) is None:
            return None
        return ModuleSpec(name, self, loader_state=new)

    def exec_module(self, module: ModuleType) -> None:
        # An import statement yields whatever is in sys.modules once the loader is done.
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def install() -> None:
    """Put the hook first, or a module of a moved package would be loaded a second time."""
    sys.meta_path.insert(0, MovedModules())
