"""The general claims fail on short and on long inputs, and snapshots need no copies."""

import pickle

import pytest

import arena
from arena.engine.branches import Branches, Explorer
from arena.engine.factory import load_algorithm
from arena.problems import k_server
from properties.claims.evidence import Evidence
from properties.claims.general import online, replays


def cycle(length):
    setting = {"metric": {"kind": "uniform", "n": 4}, "servers": [0, 1, 2]}
    requests = [{"at": (3 + index) % 4} for index in range(length)]
    return arena.Instance.from_json(
        {"problem": "k-server", "setting": setting, "requests": requests}
    )


@pytest.mark.parametrize("length", [8, 1000])
@pytest.mark.parametrize("claim", [online, replays])
def test_a_run_that_depends_on_earlier_runs_is_noticed(claim, length):
    runs = []

    class Remembers(k_server.Algorithm):
        def start(self, view):
            self.choice = -1 if runs else 0
            runs.append(self)

        def on_event(self, view):
            if not view.covers(view.request.at):
                view.move(view.servers[self.choice], view.request.at)

    for algorithm, holds in (("lru", True), (Remembers, False)):
        evidence = Evidence(cycle(length), load_algorithm("k-server", algorithm), 0)
        assert {fact.holds for fact in claim(evidence)} == {holds}


@pytest.mark.parametrize("name", ["lru", "marking"])
def test_snapshots_equal_those_of_a_fresh_enumeration(name):
    evidence = Evidence(cycle(10), load_algorithm("k-server", name), 0)
    assert len(evidence.snapshots) == 12
    fresh = Branches(Explorer(evidence.factory, evidence.setting))
    assert evidence.snapshots == evidence.follow(fresh)


def test_an_instance_is_pickled_without_its_hash():
    instance = cycle(3)
    before = pickle.dumps(instance)
    assert hash(instance) == hash(cycle(3))
    assert b"_hash" not in before + pickle.dumps(instance)
