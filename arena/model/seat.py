"""The algorithm's seat: what a learning agent observes and does when it plays the algorithm."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.model.moves import Mask

Observation = NDArray[np.float32]
# A recency feature is 1 at a use, and is multiplied by this for each other use since.
RECENCY_DECAY = 0.875


class Seat:
    """Turns a view into an observation, and a numbered action into the algorithm's move."""

    actions: int
    observed: int

    def hear(self, view: Any) -> tuple[Observation, Mask] | None:
        raise NotImplementedError

    def act(self, view: Any, action: int) -> None:
        raise NotImplementedError
