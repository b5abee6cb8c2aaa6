"""The algorithm's seat: what a learning agent observes and does when it plays the algorithm."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.model.moves import Mask

Observation = NDArray[np.float32]
# Observations encode recency as 1 for the latest item, times this factor for each step back.
RECENCY_DECAY = 0.875


class Seat(ABC):
    """Lets a learning agent play the algorithm's side of a problem.

    A seat translates the algorithm's view into an observation, and the agent's numbered action into
    a call of the view. `Problem.seat` builds a new one from the setting at the start of each run.

    Attributes:
        actions: The number of actions. They are the integers 0 to `actions - 1`.
        observed: The length of an observation.

    Examples:
        In ski rental, the agent sees how many days it has skied, and either rents or buys:

        >>> import numpy as np
        >>> from arena.toolkit import Seat
        >>> class SkiSeat(Seat):
        ...     actions, observed = 2, 1
        ...     def __init__(self, setting):
        ...         self.days = 0
        ...     def observe(self, view):
        ...         self.days += 1
        ...         return np.array([1 / self.days], np.float32), np.ones(2, np.int8)
        ...     def act(self, view, action):
        ...         if action == 1:
        ...             view.buy()
        ...         else:
        ...             view.rent()
        >>> observation, mask = SkiSeat(setting=None).observe(view=None)
        >>> observation.tolist(), mask.tolist()
        ([1.0], [1, 1])
    """

    actions: int
    observed: int

    @abstractmethod
    def observe(self, view: Any) -> tuple[Observation, Mask] | None:
        """Observe an event. It is called whenever an algorithm's `on_event` would be.

        Args:
            view: The problem's view.

        Returns:
            The observation, as `observed` numbers from 0 to 1, and a mask with a 1 for each allowed
                action. None if the event needs no decision.
        """

    @abstractmethod
    def act(self, view: Any, action: int) -> None:
        """Carry out the agent's decision.

        Args:
            view: The problem's view.
            action: An action that the last mask allows.
        """
