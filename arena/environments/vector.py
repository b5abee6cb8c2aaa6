"""A vector environment that steps many copies of a finite game at once with NumPy.

As in the exact solver, a state is a pair: the algorithm's state and a work function. The two are
stepped separately, so their product is never built.
"""

from functools import partial
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode, SyncVectorEnv, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from arena.base.errors import InputError, Unrepeatable, Unsupported, pass_on_if_foreign
from arena.base.numbers import Number
from arena.engine.transitions import TransitionTable
from arena.environments.arrays import Walkers
from arena.environments.observations import RunningOptimum
from arena.environments.rewards import figures
from arena.environments.single import ArenaEnv
from arena.environments.stepper import Situation, Stepper
from arena.model.instance import Instance
from arena.model.referee import Fault

MAX_STATES = 300_000
# This many episodes are played again by the plain environment, as a check.
_CHECKED = 4
_USE_SYNC = 'pass vectorization_mode="sync" to gymnasium.make_vec'


class FaultInTable(InputError):
    """The algorithm broke the rules in one of the copies, on `instance`."""

    def __init__(self, instance: Instance, fault: Fault) -> None:
        super().__init__(f"the algorithm breaks the rules: {fault.kind}: {fault.cause}: {instance}")
        self.instance = instance


class Outgrown(InputError):
    """The game has too many states for a table. Plain environments can still play it."""


def make_vector(num_envs: int = 1, **options: Any) -> VectorEnv[Any, Any, Any]:
    """The NumPy environment if the game fits in a table, and otherwise a list of plain ones."""
    plain = ArenaEnv(**options)
    if not plain.render_mode and (stepper := _probed_stepper(plain)):
        return TableVectorEnv(num_envs, plain, stepper)
    return SyncVectorEnv([partial(ArenaEnv, **options)] * num_envs)


def _probed_stepper(plain: ArenaEnv) -> Stepper | None:
    """A stepper with a table, or None if one of a few random episodes leaves the table.

    That happens at a fault, with sampled runs, and with a state that cannot be copied.
    """
    if plain._config.factory.problem.solve and not plain._optimum:
        return None
    rng = np.random.default_rng(0)
    try:
        stepper = Stepper(plain._config, plain._blank, MAX_STATES)
        if stepper.table is None:
            return None
        for _ in range(_CHECKED):
            state = stepper.table.start
            for _ in range(plain._steps):
                action = int(rng.choice(np.flatnonzero(state.value.mask)))
                state = stepper.step(state, action).target
                if state.number is None:
                    return None
    except Unsupported:
        raise
    except Exception as error:
        pass_on_if_foreign(error)
        return None
    return stepper


class TableVectorEnv(VectorEnv[Any, Any, Any]):
    """Plays the episodes of `ArenaEnv`. All copies end together, and reset on the next step."""

    metadata = {"render_modes": [], "autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(self, num_envs: int, plain: ArenaEnv, stepper: Stepper | None = None) -> None:
        self.num_envs, self._plain = num_envs, plain
        self.single_action_space = plain.action_space
        self.single_observation_space = plain.observation_space
        self.action_space = batch_space(plain.action_space, num_envs)
        self.observation_space = batch_space(plain.observation_space, num_envs)
        self._width, self._checked = plain._config.moves.count, 0
        # By step and copy: the action that was asked for, and the allowed one that was taken.
        self._actions = np.zeros((plain._steps, num_envs), np.intp)
        self._taken = np.zeros_like(self._actions)
        self._step: int | None = None
        self._constant = {False: np.zeros(num_envs, bool), True: np.ones(num_envs, bool)}
        self._paid = np.zeros(num_envs)
        moves = plain._config.moves
        self._requests = [moves.clone().choose(action) for action in range(self._width)]
        self._written = np.array([request.to_json() for request in self._requests], object)
        self._open(stepper)

    def _open(self, stepper: Stepper | None) -> None:
        """Set up the arrays over this stepper's table, or over a new and empty one."""
        plain, requests = self._plain, self._requests
        # The table is emptied only between episodes, so one more batch must fit.
        capacity = MAX_STATES + self._actions.size
        self._stepper = stepper or Stepper(plain._config, plain._blank, capacity)
        self._stepper.capacity = capacity
        assert self._stepper.table
        self._table: TransitionTable[Situation] = self._stepper.table
        self._alg = Walkers(self._width, self._after, self._rows)
        self._opt = None
        if plain._optimum:
            optimum = RunningOptimum(plain._optimum.work)
            self._opt = Walkers(
                self._width,
                lambda n, action: (*optimum.after(n)[optimum.column[requests[action]]], 0),
                lambda n: [optimum.seen(n)],
            )

    def _rows(self, number: int) -> tuple[NDArray[Any], NDArray[Any]]:
        situation = self._table.states[number].value
        return situation.observation, situation.mask

    def _after(self, number: int, action: int) -> tuple[int, Number, int]:
        """The next state, the cost, and the action that is really taken."""
        after, cost, _, (request, _) = self._stepper.step(self._table.states[number], action)
        episode = after.value.episode
        if episode.fault:
            raise FaultInTable(episode.instance(), episode.fault)
        if after.number is None:
            raise Outgrown(f"{self._plain._config.factory.name} outgrows its table; {_USE_SYNC}")
        return after.number, cost, self._plain._config.moves.encode(request)[0]

    def _flags(self, value: bool) -> NDArray[np.bool_]:
        """This value for each copy. Copying an array is faster than filling one."""
        return self._constant[value].copy()

    def reset(self, *, seed: Any = None, options: Any = None) -> tuple[Any, dict[str, Any]]:
        if options and not np.all(options.get("reset_mask", True)):
            raise InputError(f"these copies can only be reset all together; {_USE_SYNC}")
        super().reset(seed=seed if isinstance(seed, int) else None)
        if len(self._table.states) > MAX_STATES or (self._opt and self._opt.known > MAX_STATES):
            self._open(None)
        self._alg.restart(self.num_envs)
        if self._opt:
            self._opt.restart(self.num_envs)
        self._step, self._paid = 0, np.zeros(self.num_envs)
        return self._observe()

    def _observe(self) -> tuple[Any, dict[str, Any]]:
        observations = self._alg.seen(0)
        if self._opt:
            observations[:, -1 - self._plain._blank : -1] = self._opt.seen(0)
        observations[:, -1] = (len(self._actions) - (self._step or 0)) / len(self._actions)
        return observations, {"action_mask": self._alg.seen(1), "_action_mask": self._flags(True)}

    def action_masks(self) -> NDArray[np.bool_]:
        masks = self._alg.seen(1).astype(bool)
        if self._step == len(self._actions):
            masks[:] = True  # The next step only resets, so any action will do.
        return masks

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
        self._actions[step] = actions
        self._step = None  # If the step raises, no episode is under way.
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
        """The objective of each copy so far.

        Each is one division of integers, so it is rounded exactly as in the plain environment.
        """
        kind, c, _ = self._plain._reward
        alg, opt = self._alg, self._opt or self._alg
        top, bottom = int(c.numerator), int(c.denominator)
        scale = alg.scale * opt.scale
        small = alg.largest * opt.largest * len(self._actions) * (top + bottom) < 2**52
        paid = alg.totals.astype(np.int64 if small else object) * opt.scale
        best = opt.totals.astype(paid.dtype) * alg.scale
        if kind == "cost":
            return np.asarray(paid / scale, float)
        if kind == "excess":
            return np.asarray((paid * bottom - best * top) / (scale * bottom), float)
        # Where OPT is 0, adding 1 to both costs gives the objective 1 + ALG.
        free = (best == 0).astype(paid.dtype) * scale
        return np.asarray((paid + free) / (best + free), float)

    def _conclude(self, info: dict[str, Any]) -> None:
        """Fill in the last `info`."""
        plain, opt = self._plain, self._opt or self._alg
        # Many copies end with the same costs, so each distinct pair is formatted once.
        distinct: dict[tuple[int, int], int] = {}
        pairs = zip(self._alg.totals.tolist(), opt.totals.tolist(), strict=True)
        which = np.array([distinct.setdefault(pair, len(distinct)) for pair in pairs])
        rows = []
        for alg_total, opt_total in distinct:
            alg, best = Number(alg_total, self._alg.scale), Number(opt_total, opt.scale)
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
        """Play one copy's actions in the plain environment, and compare the cost."""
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
