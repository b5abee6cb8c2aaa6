"""Plot the learning curve of a training run."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from arena.base.fields import Field
from arena.base.numbers import approximate
from arena.reports.pictures.style import BLUE, GREY, VERMILION, new_figure, styled
from arena.reports.text import TextTable, brief

_FORMAT = 1
# For each key of a training round: its label, colour, line style and matplotlib draw style.
_SERIES = {
    "mean": ("mean of the round", GREY, "-", "default"),
    "best": ("best episode so far", VERMILION, "-", "steps-post"),
    "policy": ("best policy so far", BLUE, "--", "steps-post"),
}
_MOST_ROWS = 200


class Curve:
    """The learning curve that is stored in a policy file, given as parsed JSON."""

    def __init__(self, document: Any) -> None:
        data = Field(document)
        data.check_format(_FORMAT)
        rounds = data["curve"].items(least=1)
        self.values = {
            key: [_value(each[key]) for each in rounds] for key in ("episodes", *_SERIES)
        }
        seat, learner, against = (
            brief(document.get(k, "?")) for k in ("seat", "learner", "against")
        )
        self.title = f"{data['problem'].text()}: learning an {seat} against {against}"
        last = {key: values[-1] for key, values in self.values.items()}
        self.lines = [
            f"{learner}, {last['episodes']:,.0f} episodes. The best episode has a return of "
            f"{last['best']:.6g}, and the saved policy {last['policy']:.6g}."
        ]

    def table(self) -> TextTable:
        """Return the curve as a table. A long one is thinned out, but keeps its last round."""
        rows = list(zip(*self.values.values(), strict=True))
        stride = len(rows) // _MOST_ROWS + 1
        rows = rows[(len(rows) - 1) % stride :: stride]
        heads = ["episodes", *(label for label, *_ in _SERIES.values())]
        return TextTable(heads, [[f"{value:.7g}" for value in row] for row in rows])

    @styled()
    def figure(self) -> Figure:
        figure = new_figure(4.6, self.title, self.lines)
        axes, episodes = figure.add_subplot(), self.values["episodes"]
        for key, (label, colour, dashes, steps) in _SERIES.items():
            style: dict[str, Any] = {"color": colour, "ls": dashes, "drawstyle": steps}
            style["lw"] = 1.2 if key == "mean" else 2
            style["marker"] = "o" if len(episodes) < 30 else ""
            axes.plot(episodes, self.values[key], label=label, ms=4, **style)
        axes.set(xlabel="episodes", ylabel="return")
        axes.set_xlim(left=0)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.grid()
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
        return figure


def _value(data: Field) -> float:
    # Decimals are read exactly, so a float is Infinity or NaN. It leaves a gap in the line.
    return data.value if isinstance(data.value, float) else approximate(data.number())
