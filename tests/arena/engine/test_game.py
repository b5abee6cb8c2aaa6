"""`Game.play` equals stepping, and its one hang guard still times each call."""

import random
import time

import pytest

import arena
from arena.engine.evaluation import events_of, play_once
from arena.engine.factory import load_algorithm
from arena.engine.game import MAX_HUNG_ACTS, Game
from arena.model import registry
from arena.model.coin import Coin
from arena.model.events import Signal
from arena.model.referee import Foul, Referee
from arena.model.view import Algorithm, View
from arena.problems import k_server
from arena.toolkit.generators import SearchRandom


class Lowest(k_server.Algorithm):
    def on_event(self, view):
        if not view.covers(view.request.at):
            view.move(view.servers[0], view.request.at)


def paging(pages, servers=(0, 1)):
    setting = {"metric": {"kind": "uniform", "n": 5}, "servers": list(servers)}
    requests = [{"at": page} for page in pages]
    return arena.Instance.from_json(
        {"problem": "k-server", "setting": setting, "requests": requests}
    )


def played(instance, algorithm):
    return play_once(instance, load_algorithm(instance.problem, algorithm), Coin())


@pytest.mark.parametrize("name", ["k-server", "hydra", "set-cover", "matching", "aggregation"])
def test_playing_equals_stepping(name):
    problem, rng = registry.problem(name), SearchRandom(0)
    factory = load_algorithm(problem, problem.default_algorithm)
    for _ in range(5):
        setting = problem.draw_setting(rng)
        instance = arena.Instance(problem, setting, tuple(problem.draw_requests(rng, setting, 12)))
        stepped = factory.game(setting, Coin(), record=True)
        for event in events_of(instance):
            stepped.step(event)
        game = play_once(instance, factory, Coin())
        assert (game.acts, game.steps) == (stepped.acts, stepped.steps)
        assert game.referee.key() == stepped.referee.key()
        assert game.cost == stepped.cost == instance.replay().finish(game.acts)


def test_a_clone_plays_on_by_itself():
    game = played(paging([2]), Lowest)
    twin = game.clone()
    twin.play(paging([3, 4]).requests)
    assert (game.cost, game.view.request.at, game.view.covers(4)) == (1, 2, False)
    assert (twin.cost, twin.view.request.at, twin.view.covers(4)) == (3, 4, True)
    assert [act.after for act in game.acts] == [1]
    assert [act.after for act in twin.acts] == [1, 2, 3]


def test_the_referee_tracks_servers_that_share_a_point():
    rng, servers = random.Random(0), [0, 0, 3]
    referee, cost = k_server.PROBLEM.referee(paging([], servers).setting), 0
    for _ in range(200):
        index, to = rng.randrange(3), rng.randrange(5)
        referee.apply(("move", servers[index], to))
        cost += servers[index] != to
        servers[index] = to
        assert (referee.position(), referee.cost) == (tuple(sorted(servers)), cost)


def test_changing_the_request_in_the_view_does_not_serve_it():
    class Pretends(k_server.Algorithm):
        def on_event(self, view):
            view.request = k_server.Request(0)

    fault = played(paging([0, 4, 3]), Pretends).fault
    assert (fault.kind, fault.step) == ("request never served", 2)


def test_a_foul_on_arrival_belongs_to_its_own_step():
    class Strict(Referee):
        view = View

        def arrive(self, request):
            if request == "bad":
                raise Foul("it came too late")
            return False

        apply = settle = position = lambda *arguments: None

    game = Game(Strict(None), Algorithm(), Coin())
    game.play(["good", "bad", "good"])
    assert (game.fault.step, game.arrivals) == (2, 2)


def test_an_algorithm_may_replace_its_own_on_event():
    class Switches(Lowest):
        def on_event(self, view):
            self.on_event = super().on_event

    assert played(paging([0, 4]), Switches).cost == 1


def test_the_limit_is_on_each_call_and_not_on_the_run():
    class Slow(Lowest):
        call_seconds = 0.3

        def on_event(self, view):
            time.sleep(0.005)

    def late(requests):
        time.sleep(0.6)  # The time between calls does not count either.
        yield from requests

    instance = paging([0] * 120)
    game = load_algorithm("k-server", Slow).game(instance.setting, Coin())
    game.step(Signal.START)
    game.play(late(instance.requests))
    assert (game.fault, game.arrivals) == (None, 120)


def test_a_late_hang_keeps_the_earlier_actions():
    class Shuttles(Lowest):
        call_seconds = 0.1

        def on_event(self, view):
            while view.request.at == 4:
                view.move(view.servers[0], view.servers[0])
            super().on_event(view)

    game = played(paging([1, 2] * 100 + [4, 1], servers=[0]), Shuttles)
    assert (game.fault.kind, game.fault.step) == ("hang", 201)
    assert len(game.acts) == 200 + MAX_HUNG_ACTS
