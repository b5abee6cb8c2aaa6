"""Many copies of a finite game at once, stepped with NumPy.

As in the exact solver, a state is the algorithm's with a work function. Each has its own table.
"""

from functools import partial
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode, SyncVectorEnv, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from arena.base.errors import InputError, Unrepeatable, Unsupported
from arena.base.numbers import Number
from arena.environments.arrays import Walkers
from arena.environments.observations import RunningOptimum
from arena.environments.rewards import figures
from arena.environments.single import ArenaEnv
from arena.environments.stepper import Table
from arena.model.instance import Instance
from arena.model.referee import Fault

MAX_STATES = 300_000
# Of the first episodes, so many are played again by the plain environment, as a check.
_CHECKED = 4
_USE_SYNC = 'pass vectorization_mode="sync" to gymnasium.make_vec'


class FaultInTable(InputError):
    def __init__(self, instance: Instance, fault: Fault) -> None:
        super().__init__(f"the algorithm breaks the rules: {fault.kind}: {fault.cause}: {instance}")
        self.instance = instance


class Outgrown(InputError):
    """The game has no table after all, which plain environments do not mind."""


def make_vector(num_envs: int = 1, **options: Any) -> VectorEnv[Any, Any, Any]:
    """The native environment where the game has a table, and otherwise plain ones in a row."""
    plain = ArenaEnv(**options)
    if not plain.render_mode and (table := _probed_table(plain)):
        return TableVectorEnv(num_envs, plain, table)
    return SyncVectorEnv([partial(ArenaEnv, **options)] * num_envs)


def _probed_table(plain: ArenaEnv) -> Table | None:
    """None if a few random episodes meet a fault, sampling, or a state that cannot be copied."""
    if plain._config.factory.problem.solve and not plain._optimum:
        return None
    rng = np.random.default_rng(0)
    try:
        table = Table(plain._config, plain._blank, MAX_STATES)
        for _ in range(_CHECKED if table.room else 0):
            state = table.states[0]
            for _ in range(plain._steps):
                state = table.step(state, int(rng.choice(np.flatnonzero(state.mask)))).state
                if state.number is None:
                    return None
    except Unsupported:
        raise
    except Exception:
        return None
    return table if table.room else None


class TableVectorEnv(VectorEnv[Any, Any, Any]):
    """It gives the plain environment's episodes. All copies end together, and restart next."""

    metadata = {"render_modes": [], "autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(self, num_envs: int, plain: ArenaEnv, table: Table | None = None) -> None:
        self.num_envs, self._plain = num_envs, plain
        self.single_action_space = plain.action_space
        self.single_observation_space = plain.observation_space
        self.action_space = batch_space(plain.action_space, num_envs)
        self.observation_space = batch_space(plain.observation_space, num_envs)
        self._width, self._checked = plain._config.moves.count, 0
        self._actions, self._taken = np.zeros((2, plain._steps, num_envs), np.intp)
        self._step: int | None = None
        self._constant = np.zeros(num_envs, bool), np.ones(num_envs, bool)
        self._paid = np.zeros(num_envs)
        moves = plain._config.moves
        self._requests = [moves.clone().choose(action) for action in range(self._width)]
        self._written = np.array([request.to_json() for request in self._requests], object)
        self._open(table)

    def _open(self, table: Table | None) -> None:
        plain, requests = self._plain, self._requests
        room = MAX_STATES + self._actions.size
        self._table = table or Table(plain._config, plain._blank, room)
        self._table.room, states = room, self._table.states
        self._alg = Walkers(
            self._width, self._after, lambda n: (states[n].observation, states[n].mask)
        )
        self._opt = None
        if plain._optimum:
            optimum = RunningOptimum(plain._optimum.work)
            self._opt = Walkers(
                self._width,
                lambda n, action: (*optimum.after(n)[optimum.column[requests[action]]], 0),
                lambda n: [optimum.seen(n)],
            )

    def _after(self, number: int, action: int) -> tuple[int, Number, int]:
        """The label is the action that is really taken."""
        state = self._table.states[number]
        after, cost, request, _ = state.transitions.get(action) or self._table.step(state, action)
        if after.episode.fault:
            raise FaultInTable(after.episode.instance(), after.episode.fault)
        if after.number is None:
            raise Outgrown(f"{self._plain._config.factory.name} outgrows its table; {_USE_SYNC}")
        return after.number, cost, self._plain._config.moves.encode(request)[0]

    def _flags(self, value: bool) -> NDArray[np.bool_]:
        return self._constant[value].copy()

    def reset(self, *, seed: Any = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        if options and not np.all(options.get("reset_mask", True)):
            raise InputError(f"these copies can only be reset all together; {_USE_SYNC}")
        super().reset(seed=seed if isinstance(seed, int) else None)
        if len(self._table.states) > MAX_STATES or (self._opt and self._opt.known > MAX_STATES):
            self._open(None)
        for walkers in filter(None, (self._alg, self._opt)):
            walkers.restart(self.num_envs)
        self._step, self._paid = 0, np.zeros(self.num_envs)
        return self._observe()

    def _observe(self) -> tuple[Any, dict[str, Any]]:
        observations = self._alg.seen(0)
        if self._opt:
            observations[:, -1 - self._plain._blank : -1] = self._opt.seen(0)
        observations[:, -1] = (len(self._actions) - (self._step or 0)) / len(self._actions)
        return observations, {"action_mask": self._alg.seen(1), "_action_mask": self._flags(True)}

    def action_masks(self) -> NDArray[np.bool_]:
        return np.asarray(self._alg.seen(1) | (self._step == len(self._actions)), bool)

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        if (step := self._step) is None:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        if step == len(self._actions):
            observations, info = self.reset()
            return observations, self._paid.copy(), self._flags(False), self._flags(False), info
        actions = np.asarray(actions)
        fit = actions.shape == (self.num_envs,) and actions.dtype.kind in "iu"
        if not (fit and actions.min() >= 0 and actions.max() < self._width):
            raise InputError(f"expected {self.num_envs} actions of {self.single_action_space}")
        self._actions[step], self._step = actions, None  # An error leaves no episode under way.
        cells = self._alg.step(self._actions[step])
        taken = self._taken[step] = self._alg.labels.take(cells)
        if self._opt:
            self._opt.step(taken)
        self._step = step + 1

        observations, info = self._observe()
        info["masked"], info["_masked"] = taken != actions, self._flags(True)
        done, paid = self._step == len(self._actions), self._paid
        if done or self._plain._reward.dense:
            self._paid = self._objectives()
        if done:
            self._conclude(info)
        return observations, self._paid - paid, self._flags(done), self._flags(False), info

    def _objectives(self) -> NDArray[np.float64]:
        """Each is one division of whole numbers, so it is rounded as the plain environment's."""
        (kind, c, _), alg, opt = self._plain._reward, self._alg, self._opt or self._alg
        top, bottom, scale = int(c.numerator), int(c.denominator), alg.scale * opt.scale
        small = alg.largest * opt.largest * len(self._actions) * (top + bottom) < 2**52
        paid = alg.totals.astype(np.int64 if small else object) * opt.scale
        best = opt.totals.astype(paid.dtype) * alg.scale
        if kind == "cost":
            return np.asarray(paid / scale, float)
        if kind == "excess":
            return np.asarray((paid * bottom - best * top) / (scale * bottom), float)
        free = (best == 0).astype(paid.dtype) * scale
        return np.asarray((paid + free) / (best + free), float)

    def _conclude(self, info: dict[str, Any]) -> None:
        plain, kinds, opt = self._plain, dict[tuple[int, int], int](), self._opt or self._alg
        pairs = zip(self._alg.totals.tolist(), opt.totals.tolist(), strict=True)
        which, rows = np.array([kinds.setdefault(pair, len(kinds)) for pair in pairs]), []
        for alg, best in ((Number(a, self._alg.scale), Number(o, opt.scale)) for a, o in kinds):
            optimum = (best, best) if self._opt else None
            rows.append(figures(alg, plain._reward.objective(alg, best), optimum))
        final = {key: np.array([row[key] for row in rows], object).take(which) for key in rows[0]}
        lists = self._written.take(self._taken.T).tolist()
        final["instance"] = np.array([plain._empty | {"requests": each} for each in lists], object)
        final["exact"], final["adaptive"] = self._flags(True), self._flags(False)
        info |= final | {f"_{key}": self._flags(True) for key in final}
        info["action_mask"][:] = 1
        for copy in range(min(self.num_envs, _CHECKED - self._checked)):
            self._check(copy, final["alg"][copy])

    def _check(self, copy: int, alg: str) -> None:
        self._checked += 1
        self._plain.reset()
        for action in self._actions[:, copy]:
            *_, done, _, info = self._plain.step(action)
            if done and info.get("alg") != alg:
                name = self._plain._config.factory.name
                raise Unrepeatable(
                    f"{name} acts differently from its copies; {Unrepeatable.ADVICE}; "
                    f"or {_USE_SYNC}"
                )

    def __getstate__(self) -> dict[str, Any]:
        return {"made": (self.num_envs, self._plain), "step": self._step, "actions": self._actions}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        count, plain = saved["made"]
        TableVectorEnv.__init__(self, count, plain)
        if saved["step"] is not None:
            self.reset()
            for actions in saved["actions"][: saved["step"]]:
                self.step(actions)
