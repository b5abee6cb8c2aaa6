"""A program written against release 0.1, using each name of its public API. Never update it."""

import sys
from pathlib import Path

import gymnasium
from arena.errors import InputError
from hypothesis import find

import arena
from adversaries import Adversary, attack, play, solve
from adversaries.learned import OtherSeat, Policy, as_algorithm, train
from algorithms.k_server.lru import Lru
from arena import toolkit
from arena.problems import k_server, matching
from properties import Report, check, check_instance, fuzz, strategies
from properties.machine import adversary_machine


class Lowest(k_server.Algorithm):
    def on_event(self, view: k_server.View):
        if not view.covers(view.request.at):
            view.move(min(view.servers), view.request.at)


class Cycle(Adversary):
    def moves(self, episode):
        for step in range(2, 8):
            yield k_server.Request(step % 3)


def runs_and_files():
    result = play("k-server", Lru, Cycle, k=2)
    assert (result.alg, result.opt, result.ratio) == (6, 3, 2)
    assert result.exact
    assert result.fault is None
    assert result.optimum.lower == result.optimum.upper == arena.opt(result.instance).cost
    assert len(result.solution) == 6
    assert result.to_json()["ratio"] == "2"
    arena.save(result.instance, "instance.json")
    (instance,) = arena.load("instance.json")
    assert instance == arena.Instance.from_json(result.instance.to_json()) == instance.mended()
    assert eval(repr(instance), {"Instance": arena.Instance}) == instance
    marking = arena.run(instance=instance, algorithm="marking", seed=1, samples=10, with_opt=True)
    arena.save_witness(marking, "witness.json")
    assert arena.verify("witness.json")[0].valid
    check_instance(instance, "fifo", bound="k*OPT")
    Path("log.csv").write_text("time,place\n0,a\n1,a\n")
    (log,) = arena.load("log.csv", problem="matching")
    assert isinstance(log.setting, matching.Setting)
    assert arena.run(log, "greedy").opt == arena.exact("1")


def searches():
    check("k-server", "lru", bound="k*OPT", examples=30, seed=1, requests=6)
    report = fuzz("k-server", Lowest, bound="OPT", examples=150, k=2)
    assert isinstance(report, Report)
    assert report.violated
    assert report.worst.excess >= report.smallest.excess > 1
    assert report.dearest.ratio > 1
    assert "ALG" in str(report.smallest)
    found = attack("k-server", "lru", requests=6, k=2, evaluations=300)
    assert found.ratio == found.growth.ratio == found.result.ratio == 2
    assert found.rival is found.finite is None
    start = [found.result.instance]
    assert (
        attack("k-server", "lru", versus="lru", requests=6, start=start, evaluations=20).ratio == 1
    )
    solution = solve("k-server", "fifo", k=2)
    assert solution.cycle_alg == solution.ratio * solution.cycle_opt
    assert solution.ratio == 2
    game = solve("hydra", "dfs", tree="star", k=3)
    assert (game.result.alg, game.assumes) == (5, None)
    assert adversary_machine("k-server", "lru", bound="k*OPT").TestCase
    assert find(strategies.instances("matching"), lambda instance: instance.requests).requests


def learning():
    env = gymnasium.make("arena/KServer-v0", algorithm="lru", k=2, requests=1)
    env.reset(seed=0)
    assert env.step(2)[-1]["ratio"] == "1"
    training = train("k-server", "lru", k=2, requests=4, episodes=300)
    assert training.result.ratio == training.curve[-1].best == 2
    training.policy.save("policy.json")
    assert play("k-server", "lru", Policy.load("policy.json"), k=2, requests=4).alg > 0
    assert OtherSeat("k-server", "cruel", k=2).action_space.n == 3
    learned = as_algorithm("k-server", lambda seen: 0)
    assert play("k-server", learned, "cruel", k=2, requests=6).alg == 6


def other_modules():
    assert InputError is arena.InputError is arena.errors.InputError
    assert issubclass(arena.Unsupported, InputError)
    assert "hydra" in arena.registry.problem_names()
    names = "Act Algorithm Field Foul Moves Plan Problem Referee Setting Source View add_problem"
    assert all(hasattr(toolkit, name) for name in names.split())


if __name__ == "__main__":
    runs_and_files()
    searches()
    learning()
    other_modules()
    sys.stdout.write("all done\n")
