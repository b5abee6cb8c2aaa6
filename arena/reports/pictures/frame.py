"""Draw an episode in progress, for Gymnasium's `rgb_array` render mode."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray

from arena.engine.episode import Episode

_LINES, _COLUMNS = 14, 90


def frame(episode: Episode) -> NDArray[np.uint8]:
    """Return a 480 by 640 RGB image: a plot of the requests so far, above the state as text."""
    figure = Figure(figsize=(6.4, 4.8), dpi=100)
    axes = figure.add_axes((0.09, 0.58, 0.88, 0.38))
    timed = any(hasattr(request, "t") for request in episode.requests)
    for number, request in enumerate(episode.requests, 1):
        where: Any = request.at if timed else request[0]
        places = where if isinstance(where, tuple) else (where,)
        for space, place in enumerate(places):
            offset = 0.5 * space / len(places)
            axes.plot(
                float(request.t) if timed else number, place + offset, "o", c=f"C{space % 10}"
            )
    axes.set(xlabel="time" if timed else "request", ylabel="requested")
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    lines = [line[:_COLUMNS] for line in episode.render().splitlines()[:_LINES]]
    figure.text(
        0.02, 0.46, "\n".join(lines), va="top", family="monospace", size=8, parse_math=False
    )
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    return np.array(canvas.buffer_rgba())[:, :, :3]  # type: ignore[no-untyped-call]
