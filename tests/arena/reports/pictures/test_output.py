"""The same input gives the same picture file."""

import pytest

pytest.importorskip("matplotlib")

from matplotlib.layout_engine import ConstrainedLayoutEngine

from arena.reports.pictures.output import svg
from arena.reports.pictures.style import new_figure, styled


def test_an_svg_does_not_depend_on_the_last_bits_of_the_layout(monkeypatch):
    solve = ConstrainedLayoutEngine.execute

    def picture(noise):
        def noisy(engine, figure):
            solve(engine, figure)
            for axes in figure.axes:
                axes.set_position(axes.get_position().translated(noise, 0))

        monkeypatch.setattr(ConstrainedLayoutEngine, "execute", noisy)
        with styled():
            figure = new_figure(2, "A title")
            figure.subplots().plot([0, 1], [0, 1])
        return svg(figure)

    assert picture(0) == picture(1e-15)
    assert picture(0) != picture(1e-3)
