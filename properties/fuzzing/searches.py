"""The fuzzer's two uses of the search behind `arena attack`."""

from collections.abc import Callable

from adversaries.search.breeding import Breeder
from adversaries.search.budget import Exhausted
from adversaries.search.portfolio import Portfolio
from adversaries.search.state import SearchState
from arena.engine.worst_case import FaultFound
from properties.fuzzing.campaign import Campaign

# The work of one round of climbing, in evaluations plus steps of the algorithm. The search measures
# only costs, so its instances count as examples only once their claims are checked.
_CLIMB_WORK = 30_000
# The mutated instances that are checked in one round.
_CHILDREN = 400
# The largest share of a budget in seconds that one round of climbing may take.
_TIME_SHARE = 0.08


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

    def methods(self) -> list[Callable[[], None]]:
        """What to call in each round of the campaign, in order."""
        return [self.climb_cost, self.steer]

    @property
    def _work(self) -> int:
        return self.search.budget.used + self.search.objective.steps

    def _keep_time(self, search: SearchState) -> None:
        if self.campaign.budget.spent == 1:
            raise Exhausted

    def climb_cost(self) -> None:
        """Continue the search and check the claims on its best instance of each size."""
        search, campaign = self.search, self.campaign
        budget, until = campaign.budget, self._work + _CLIMB_WORK
        share = budget.spent + (_TIME_SHARE if budget.seconds else 1)
        try:
            most_expensive = campaign.report.most_expensive
            if most_expensive and len(most_expensive.instance.requests) <= search.scope.requests:
                search.offer(most_expensive.instance)
            while self._work < until and budget.spent <= share:
                self.portfolio.turn()
        except FaultFound as fault:
            campaign.examine(fault.instance)
            self.portfolio = Portfolio(search)  # The exception has ended its generators.
        except Exhausted:
            self.portfolio = Portfolio(search)
        leaders = [members[0] for members in search.population.by_size.values()]
        leaders.sort(key=lambda trial: -trial.score)
        for trial in filter(None, (search.infinite, search.best, *leaders)):
            campaign.examine(trial.instance)
            if campaign.over and trial is not search.infinite:
                break

    def steer(self) -> None:
        """Vary the instances that leave a claim the least slack, or show a rare trace event."""
        campaign, rng = self.campaign, self.search.rng
        for _ in range(_CHILDREN):
            parent, mate = campaign.frontier.pick(rng), campaign.frontier.pick(rng)
            if campaign.over or not (parent and mate):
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
