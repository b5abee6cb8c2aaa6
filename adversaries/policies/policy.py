"""A small neural policy, and its file. The file is plain JSON, and loading it runs no code."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import approximate
from arena.base.states import Shared
from arena.io.files import PathLike, read_documents, write_json

FORMAT = 1
SEATS = ("adversary", "algorithm")  # The sides that a policy can be trained to play.

Array = NDArray[np.float64]
Layer = tuple[Array, Array]  # Weights of shape (inputs, outputs), and a bias for each output.


@dataclass(frozen=True, eq=False, repr=False)
class Policy(Shared):
    """A trained neural network that maps an observation to an action.

    It is a multilayer perceptron with tanh activations. Get one from `train` or `Policy.load`.

    Attributes:
        layers: The weights and the bias of each layer.
        clock: The number of extra inputs that encode the time step. The last entry of an
            observation is the fraction of steps left. It is also fed in as a soft one-hot vector of
            this length, so that the policy can easily choose differently at each step.
        about: How it was trained, including the keys `problem`, `seat` and `options`.

    Examples:
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> import numpy as np
        >>> import arena
        >>> policy = arena.train("k-server", "lru", k=2, requests=4, episodes=1).policy
        >>> with TemporaryDirectory() as folder:
        ...     policy.save(Path(folder, "policy.json"))
        ...     loaded = arena.Policy.load(Path(folder, "policy.json"))
        >>> loaded
        <Policy for the adversary in k-server: 10 observed values, 3 actions>
        >>> loaded(np.zeros(loaded.shape[0]), mask=np.array([0, 1, 0]))
        1
    """

    layers: list[Layer]
    clock: int = 0
    about: dict[str, Any] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, int]:
        """The length of an observation, and the number of actions."""
        return len(self.layers[0][0]) - self.clock, len(self.layers[-1][1])

    def inputs(self, observations: NDArray[Any]) -> Array:
        """Append the `clock` inputs to each row of a batch of observations."""
        distance = observations[:, -1:] * self.clock - np.arange(1, self.clock + 1)
        return np.hstack([observations, np.maximum(0, 1 - np.abs(distance))], dtype=float)

    def activations(self, inputs: Array) -> list[Array]:
        """Run the network on a batch. Return each layer's input, and last the action scores."""
        values = [inputs]
        for weights, bias in self.layers[:-1]:
            values.append(np.tanh(values[-1] @ weights + bias))
        return [*values, values[-1] @ self.layers[-1][0] + self.layers[-1][1]]

    def __call__(self, observation: NDArray[Any], mask: NDArray[Any] | None = None) -> int:
        """Choose the most likely action.

        Args:
            observation: One observation of the environment that the policy was trained in.
            mask: Nonzero for each allowed action, like `info["action_mask"]`. By default, all
                actions are allowed.

        Returns:
            The allowed action with the highest score.
        """
        scores = self.activations(self.inputs(np.asarray(observation)[None]))[-1][0]
        return int(np.argmax(scores if mask is None else np.where(mask, scores, -np.inf)))

    def __repr__(self) -> str:
        observed, actions = self.shape
        role = ""
        if "seat" in self.about and "problem" in self.about:
            role = f" for the {self.about['seat']} in {self.about['problem']}"
        return f"<Policy{role}: {observed} observed values, {actions} actions>"

    def check_fits(self, observed: int, actions: int, error: type[InputError] = InputError) -> None:
        """Raise `error` unless the policy has this length of observation and number of actions."""
        if (observed, actions) != self.shape:
            raise error(
                f"the policy was trained on {self.shape[0]} observed values and {self.shape[1]} "
                f"actions, but this setting has {observed} and {actions}"
            )

    def save(self, path: PathLike) -> None:
        """Write the policy to a JSON file.

        Args:
            path: The file to write.

        Raises:
            InputError: If the file cannot be written.
        """
        write_json(self._to_json(), path)

    def _to_json(self) -> dict[str, Any]:
        layers = [{"weights": w.tolist(), "bias": b.tolist()} for w, b in self.layers]
        top = {"format": FORMAT, "kind": "policy", **self.about}
        return top | {"clock": self.clock, "layers": layers}

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a policy that `save` or `arena train` has written. This runs no code from the file.

        Args:
            path: The file to read.

        Returns:
            The policy.

        Raises:
            InputError: If the file cannot be read, is not a valid policy, or has a newer format.
        """
        data = Field(read_documents(path)[0])
        try:
            data.check_format(FORMAT)
            if "kind" not in data or data["kind"].value != "policy":
                raise InputError("this is no policy; `arena train` writes one beside its witness")
            data["problem"].text()
            data["seat"].one_of(SEATS)
            if "setting" not in data["options"]:
                raise data["options"].error("the key 'setting' is missing")
            layers = [_layer(layer) for layer in data["layers"].items(least=1)]
            for (_, bias), (weights, _) in pairwise(layers):
                if len(bias) != len(weights):
                    raise data["layers"].error("their sizes do not fit together")
            rest = ("format", "kind", "clock", "layers")
            about = {key: value for key, value in data.value.items() if key not in rest}
            return cls(layers, data["clock"].whole(0, len(layers[0][0]) - 1), about)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None


def _layer(data: Field) -> Layer:
    """Read and validate the weights and the bias of one layer."""

    def numbers(row: Field, length: int | None = None) -> list[float]:
        return [approximate(x.number()) for x in row.items(length=length, least=1)]

    bias = numbers(data["bias"])
    weights = [numbers(row, len(bias)) for row in data["weights"].items(least=1)]
    return np.array(weights), np.array(bias)
