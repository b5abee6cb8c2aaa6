"""A third party's problem can have a log format, a drawing and a seat, from the toolkit alone."""

import runpy
from dataclasses import replace

import numpy as np
import pytest

import arena
from arena import toolkit
from arena.model import registry

from support import ROOT

SKI = runpy.run_path(ROOT / "examples/ski_rental/ski_rental.py")


class WeatherLog(toolkit.LogFormat):
    def request(self, point, timing):
        return {"snow": point == "snow"}


class SkiDrawing(toolkit.Drawing):
    def mark(self, marks):
        marks.requests(lambda day: [toolkit.Lane("weather", "snow" if day.snow else "sun")])
        for moment, (name,) in marks.actions:
            marks.dots[f"decides to {name}"].append(toolkit.Spot(moment, toolkit.Lane("shop", 1)))


class Skier(toolkit.Seat):
    """Action 0 rents, and action 1 buys."""

    actions = 2
    observed = 1

    def __init__(self, shop):
        self.days = 0

    def observe(self, view):
        self.days += 1
        return np.array([min(1, self.days / view.price)], np.float32), np.ones(2, np.int8)

    def act(self, view, action):
        if action:
            view.buy()
        else:
            view.rent()


@pytest.fixture(autouse=True)
def _known(monkeypatch):
    monkeypatch.setattr(registry, "_added", dict(registry._added))
    parts = {"log_format": WeatherLog(), "drawing": SkiDrawing(), "seat": Skier}
    toolkit.add_problem(replace(SKI["PROBLEM"], **parts))


def snowy(days):
    data = {"problem": "ski-rental", "setting": {"price": 3}, "requests": [{"snow": True}] * days}
    return arena.Instance.from_json(data)


def test_its_log_is_read(tmp_path):
    (tmp_path / "days.csv").write_text("at\nsnow\nsun\nsnow\n")
    (instance,) = arena.load(tmp_path / "days.csv", setting=snowy(0))
    assert [day.snow for day in instance.requests] == [True, False, True]


def test_its_drawing_is_used(cli, tmp_path):
    arena.save_witness(arena.run(snowy(4), SKI["BreakEven"]), "w.json")
    assert cli("report", "w.json", "--out", "w.svg").exit_code == 0
    picture = (tmp_path / "w.svg").read_text()
    assert "decides to buy" in picture
    assert "weather snow" in picture


def test_an_algorithm_is_learned_in_its_seat():
    def always_snow(observation):
        return 1

    training = arena.train("ski-rental", adversary=always_snow, price=3, episodes=300)
    assert training.result.alg == 3
