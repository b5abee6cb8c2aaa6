"""Plot the cumulative cost of each solution over time."""

from itertools import accumulate

from matplotlib.axes import Axes

from arena.base.numbers import ZERO
from arena.reports.pictures.style import BLUE, GREEN, INK, VERMILION
from arena.reports.replayed_witness import ReplayedWitness
from arena.reports.scales import Scale, short

ROLE_COLOURS = {"ALG": VERMILION, "OPT": BLUE, "rival": GREEN}
_DASHES = {"ALG": "-", "OPT": "--", "rival": "-."}


def draw_costs(axes: Axes, replayed: ReplayedWitness, clock: Scale) -> None:
    """Draw a step curve for each run, with any expected cost and bound. `clock` is the x-axis."""
    bounds = [] if replayed.bound is None else [replayed.bound]
    totals = [total for run in replayed.runs for total in (run.cost, run.ledger.total)]
    scale = Scale([ZERO, *totals, *bounds])
    for run in replayed.runs:
        ledger, colour = run.ledger, ROLE_COLOURS[run.role]
        end = clock(ledger.objection.moment) if ledger.objection else 1.03
        sums = accumulate(entry.cost for entry in ledger.entries)
        axes.step(
            [-0.02, *(clock(entry.moment) for entry in ledger.entries), end],
            [scale(paid) for paid in (ZERO, *sums, ledger.total)],
            where="post",
            color=colour,
            ls=_DASHES[run.role],
            lw=2,
            label=f"{run.heading}: {short(ledger.total)}",
        )
        if run.mean is not None:
            label = f"{run.role}, {'mean' if run.sampled else 'expected'}: {short(run.mean)}"
            axes.plot(1.03, scale(run.mean), "*", ms=11, color=colour, label=label)
    for bound in bounds:
        axes.axhline(scale(bound), color=INK, ls=":", lw=1.2, label=f"bound: {short(bound)}")
    scale.label(axes.yaxis, "cost so far", 5)
    axes.set_ylim(-0.05, 1.08)
    axes.grid(axis="y")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=6, borderaxespad=0, borderpad=0.2)
