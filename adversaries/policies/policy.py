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
SEATS = ("adversary", "algorithm")

Array = NDArray[np.float64]
Layer = tuple[Array, Array]  # Weights by input and output, and a bias for each output.


@dataclass(frozen=True, eq=False)
class Policy(Shared):
    """Layers with tanh between them. Called on an observation, it gives its likeliest action.

    The last entry of an observation, the share of steps left, also comes in spread over `clock`
    inputs, so that each step can have a choice of its own. `about` says where it was trained.
    """

    layers: list[Layer]
    clock: int = 0
    about: dict[str, Any] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of observed values and of actions."""
        return len(self.layers[0][0]) - self.clock, len(self.layers[-1][1])

    def inputs(self, observations: NDArray[Any]) -> Array:
        distance = observations[:, -1:] * self.clock - np.arange(1, self.clock + 1)
        return np.hstack([observations, np.maximum(0, 1 - np.abs(distance))], dtype=float)

    def activations(self, inputs: Array) -> list[Array]:
        """What goes into each layer, and last the scores of the actions."""
        values = [inputs]
        for weights, bias in self.layers[:-1]:
            values.append(np.tanh(values[-1] @ weights + bias))
        return [*values, values[-1] @ self.layers[-1][0] + self.layers[-1][1]]

    def __call__(self, observation: NDArray[Any], mask: NDArray[Any] | None = None) -> int:
        scores = self.activations(self.inputs(np.asarray(observation)[None]))[-1][0]
        return int(np.argmax(scores if mask is None else np.where(mask, scores, -np.inf)))

    def check_fits(self, observed: int, actions: int, error: type[InputError] = InputError) -> None:
        if (observed, actions) != self.shape:
            raise error(
                f"the policy was trained on {self.shape[0]} observed values and {self.shape[1]} "
                f"actions, but this setting has {observed} and {actions}"
            )

    def save(self, path: PathLike) -> None:
        layers = [{"weights": w.tolist(), "bias": b.tolist()} for w, b in self.layers]
        top = {"format": FORMAT, "kind": "policy", **self.about}
        write_json(top | {"clock": self.clock, "layers": layers}, path)

    @classmethod
    def load(cls, path: PathLike) -> Self:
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
    def numbers(row: Field, length: int | None = None) -> list[float]:
        return [approximate(x.number()) for x in row.items(length=length, least=1)]

    bias = numbers(data["bias"])
    return np.array([numbers(row, len(bias)) for row in data["weights"].items(least=1)]), np.array(
        bias
    )
