"""What an agent sees and does as the algorithm, and a policy as an ordinary algorithm."""

from collections.abc import Callable
from typing import Any

import numpy as np

from adversaries.policies.acting import decide
from adversaries.policies.policy import Policy
from arena.base.errors import InputError, Unsupported, unknown
from arena.environments.observations import Observation
from arena.model import registry
from arena.model.moves import Mask
from arena.model.view import Algorithm
from arena.problems import generalized_k_server, hydra, k_server

_MAX_SIZE = 100_000
# What a point's or a server's recency keeps from one request to the next.
_FADE = 0.875


class Seat:
    """It hears of each request, and asks for an action only when a move is needed."""

    actions: int
    observed: int

    def hear(self, view: Any) -> tuple[Observation, Mask] | None:
        raise NotImplementedError

    def act(self, view: Any, action: int) -> None:
        raise NotImplementedError


class HydraSeat(Seat):
    """An action is the node to go to. It sees its node, who is alive, and their ranks."""

    def __init__(self, setting: hydra.Setting) -> None:
        self.actions = setting.board.size
        self.observed = 3 * self.actions

    def hear(self, view: hydra.View) -> tuple[Observation, Mask]:
        rows, alive = np.zeros((3, self.actions), np.float32), list(view.alive)
        rows[0, view.position] = rows[1, alive] = 1
        rows[2, alive] = [view.rank(node) / view.rank(view.root) for node in alive]
        return rows.ravel(), rows[1].astype(np.int8)

    def act(self, view: hydra.View, action: int) -> None:
        view.move(action)


class ServerSeat(Seat):
    """An action is the point whose server goes. It sees servers, the request and recent ones."""

    def __init__(self, setting: k_server.Setting) -> None:
        self.actions = setting.metric.n
        self.observed = 3 * self.actions
        self.recent: tuple[int, ...] = ()  # The latest first, each once.

    def hear(self, view: k_server.View) -> tuple[Observation, Mask] | None:
        at = view.request.at
        self.recent = (at, *(point for point in self.recent if point != at))
        if view.covers(at):
            return None
        rows = np.zeros((3, self.actions), np.float32)
        rows[0, list(view.servers)] = rows[1, at] = 1
        rows[2, list(self.recent)] = _FADE ** np.arange(len(self.recent))
        return rows.ravel(), rows[0].astype(np.int8)

    def act(self, view: k_server.View, action: int) -> None:
        view.move(action, view.request.at)


class GeneralizedSeat(Seat):
    """An action is the server that goes. It sees servers, the request and who moved lately."""

    def __init__(self, setting: generalized_k_server.Setting) -> None:
        self.actions, self.width = setting.k, max(setting.sizes)
        self.observed = self.actions * (2 * self.width + 1)
        self.recent: tuple[int, ...] = ()

    def hear(self, view: generalized_k_server.View) -> tuple[Observation, Mask] | None:
        if view.covers(view.request.at):
            return None
        rows, servers = (
            np.zeros((self.actions, 2 * self.width + 1), np.float32),
            range(self.actions),
        )
        rows[servers, view.servers] = rows[servers, np.add(view.request.at, self.width)] = 1
        rows[list(self.recent), -1] = _FADE ** np.arange(len(self.recent))
        return rows.ravel(), np.ones(self.actions, np.int8)

    def act(self, view: generalized_k_server.View, action: int) -> None:
        self.recent = (action, *(server for server in self.recent if server != action))
        view.move(action, view.request.at[action])


SEATS: dict[str, Callable[[Any], Seat]] = {
    "hydra": HydraSeat,
    "generalized-k-server": GeneralizedSeat,
    "k-server": ServerSeat,
}


def seated(problem: str, choose: Callable[[Any, Observation, Mask], int]) -> type[Algorithm]:
    """An algorithm that leaves each decision to `choose`, which also gets the algorithm."""
    if problem not in SEATS:
        raise InputError(unknown("problem with a seat for the algorithm", problem, SEATS))

    def start(self: Any, view: Any) -> None:
        self.seat = SEATS[problem](view._referee.setting)
        if self.seat.observed > _MAX_SIZE:
            raise Unsupported(f"a policy can observe at most {_MAX_SIZE:,} values")

    def on_event(self: Any, view: Any) -> None:
        if asked := self.seat.hear(view):
            self.seat.act(view, choose(self, *asked))

    methods = {"start": start, "on_event": on_event}
    return type("Learned", (registry.problem(problem).algorithm,), methods)


def as_algorithm(problem: str, policy: Callable[..., Any]) -> type[Algorithm]:
    """A policy of `OtherSeat`, or any function of its observations, to run, fuzz and attack."""

    def choose(algorithm: Any, observation: Observation, mask: Mask) -> int:
        if isinstance(policy, Policy):
            policy.check_fits(len(observation), len(mask), Unsupported)
        return decide(policy, observation, mask)

    algorithm = seated(problem, choose)
    if isinstance(policy, Policy) and "options" in policy.about:
        algorithm.designed_for = {"setting": policy.about["options"]["setting"]}
    return algorithm
