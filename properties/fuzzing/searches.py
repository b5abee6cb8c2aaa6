"""The fuzzer's two uses of the search behind `arena attack`."""

import math
from collections.abc import Callable

from adversaries.search.breeding import Breeder
from adversaries.search.budget import Exhausted
from adversaries.search.portfolio import Portfolio
from adversaries.search.state import SearchState
from arena.base.numbers import Number
from arena.engine.worst_case import FaultFound
from properties.fuzzing.campaign import Campaign

# The work of one round of climbing, in evaluations plus steps of the algorithm. The search measures
# only costs, so its instances count as examples only once their claims are checked.
_CLIMB_WORK = 30_000
# Steps on large instances are slow, so a round also ends at this much of `SearchState.work`.
_CLIMB_SECONDS = 2.5
# The mutated instances that are checked in one round.
_CHILDREN = 400
# The largest share of a budget in seconds that one round of climbing may take.
_TIME_SHARE = 0.08
# Scaling up gets this share of the time to bring the cost to `_WITHIN_REACH` times the user's
# bound. From there on it gets as much again after each improvement.
_SHARE_FOR_BOUND, _WITHIN_REACH = 0.4, 0.5
# Checking the claims needs an exact optimum, which is slow on more requests than this.
_MAX_JUDGED = 16


class Searches:
    """Climbs towards high costs, and mutates the instances of the frontier."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        budget, judge = campaign.budget, campaign.judge
        own = budget.extra(1e9, 2**62)
        self.search = SearchState(
            judge.objective(), campaign.scope, own, campaign.stream, self._keep_time
        )
        self.portfolio = Portfolio(self.search)

    @property
    def _work(self) -> int:
        return self.search.budget.used + self.search.objective.steps

    @property
    def _closeness(self) -> Number | float:
        """The highest cost found, as a share of the user's bound. It is 0 without a bound."""
        best = self.search.best
        return best.score if best and self.campaign.judge.bound is not None else 0

    @property
    def _needs_larger_instances(self) -> bool:
        """They are checked only against a bound, and once that is broken they only read worse."""
        campaign = self.campaign
        return not (campaign.judge.bound is None or campaign.report.violated or self._closeness > 1)

    @property
    def _chases_the_bound(self) -> bool:
        """Whether there is a bound left that only scaling up may break, and a time limit."""
        has_time_limit = self.campaign.budget.seconds is not None
        return self._needs_larger_instances and self.search.scales_up and has_time_limit

    def share_beside_chase(self, share: float) -> float:
        """The most of the budget that one turn of another method may take."""
        return share if self._chases_the_bound else 1

    def _keep_time(self, search: SearchState) -> None:
        if self.campaign.budget.spent == 1:
            raise Exhausted
        if search.budget.used % 20 == 0:
            self.campaign.show_progress()

    def climb_cost(self) -> None:
        """Continue the search for one round."""
        budget, until = self.campaign.budget, self._work + _CLIMB_WORK
        share = budget.spent + (_TIME_SHARE if budget.seconds else 1)
        latest = math.inf if budget.seconds else self.search.work + _CLIMB_SECONDS
        self._climb(
            lambda: self._work < until and budget.spent <= share and self.search.work < latest
        )

    def chase_the_bound(self) -> None:
        """Continue the search for as long as large instances may well break the user's bound."""
        if not self._chases_the_bound:
            return
        budget = self.campaign.budget
        until, closest = budget.spent + _SHARE_FOR_BOUND, self._closeness

        def goes_on() -> bool:
            nonlocal until, closest
            if self._closeness > max(closest, _WITHIN_REACH):
                until, closest = budget.spent + _SHARE_FOR_BOUND, self._closeness
            return self._closeness <= 1 and budget.spent <= until

        self._climb(goes_on)

    def _climb(self, goes_on: Callable[[], bool]) -> None:
        """Continue the search and check the claims on its best instance of each size."""
        search, campaign = self.search, self.campaign
        try:
            most_expensive = campaign.report.most_expensive
            if most_expensive and len(most_expensive.instance.requests) <= search.scope.requests:
                search.offer(most_expensive.instance)
            while goes_on():
                if not self._needs_larger_instances:
                    self.portfolio.stop_scaling()
                self.portfolio.turn()
        except FaultFound as fault:
            campaign.examine(fault.instance)
            self.portfolio = Portfolio(search)  # The exception has ended its generators.
        except Exhausted:
            self.portfolio = Portfolio(search)
        self._judge_leaders()

    def _judge_leaders(self) -> None:
        search, campaign = self.search, self.campaign
        leaders = [members[0] for members in search.population.by_size.values()]
        leaders.sort(key=lambda trial: -trial.score)
        for trial in filter(None, (search.infinite, search.best, *leaders)):
            is_short = trial.size <= max(_MAX_JUDGED, campaign.scope.requests)
            if is_short or (trial is search.best and self._closeness > 1):
                campaign.examine(trial.instance)
            else:
                campaign.reached.add(trial.instance)
            if campaign.over and trial is not search.infinite:
                break

    def steer(self) -> None:
        """Vary the instances that leave a claim the least slack, or show a rare trace event."""
        campaign, rng = self.campaign, self.search.rng
        until = campaign.budget.spent + self.share_beside_chase(_TIME_SHARE / 2)
        for _ in range(_CHILDREN):
            parent, mate = campaign.frontier.pick(rng), campaign.frontier.pick(rng)
            if campaign.over or campaign.budget.spent > until or not (parent and mate):
                return
            breeder = Breeder(
                parent.instance,
                parent.solution,
                mate.instance,
                campaign.scope,
                rng,
                parent.optimum.solution if parent.optimum else (),
            )
            if child := breeder.child():
                campaign.examine(child)
