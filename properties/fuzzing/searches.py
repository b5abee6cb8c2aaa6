"""The fuzzer's two uses of the search behind `arena attack`."""

from contextlib import suppress

from adversaries.search.breeding import Breeder
from adversaries.search.budget import Exhausted
from adversaries.search.portfolio import Portfolio
from adversaries.search.state import SearchState
from arena.engine.worst_case import FaultFound
from properties.fuzzing.campaign import Campaign

# The search measures only costs, so this much of its work counts as one example.
_WORK_PER_EXAMPLE = 100
# The examples of each method in one round.
_CLIMBS = 300
_CHILDREN = 200
# The largest share of a budget in seconds that one round of climbing may take.
_TIME_SHARE = 0.08


class Searches:
    """Climbs towards high costs, and mutates the instances of the frontier."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        budget, judge = campaign.budget, campaign.judge
        own = budget.extra(1e9, 2**62)
        self.search = SearchState(
            judge.objective(), campaign.scope, own, campaign.stream, self._charge
        )
        self.portfolio = Portfolio(self.search)
        self._paid = 0

    def _charge(self, search: SearchState) -> None:
        """Charge the search's work so far to the campaign's budget."""
        while self._paid <= (search.budget.used + search.objective.steps) // _WORK_PER_EXAMPLE:
            self.campaign.budget.charge()
            self._paid += 1

    def climb_cost(self) -> None:
        """Continue the search and check the claims on its best instance of each size."""
        search, campaign = self.search, self.campaign
        budget, until = campaign.budget, self._paid + _CLIMBS
        share = budget.spent + (_TIME_SHARE if budget.seconds else 1)
        try:
            if most_expensive := campaign.report.most_expensive:
                search.offer(most_expensive.instance)
            while self._paid < until and budget.spent <= share:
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
            if campaign.budget.spent == 1 and trial is search.best:
                break

    def steer(self) -> None:
        """Vary the instances that leave a claim the least slack, or show a rare trace event."""
        campaign, rng = self.campaign, self.search.rng
        with suppress(Exhausted):
            for _ in range(_CHILDREN):
                parent, mate = campaign.frontier.pick(rng), campaign.frontier.pick(rng)
                if not (parent and mate):
                    return
                campaign.budget.charge()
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
