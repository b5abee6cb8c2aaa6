"""The command `arena lp`, which solves the factor-revealing LPs for one gamma or a range."""

import math
from typing import Annotated

from typer import Option

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number, text
from arena.cli import flags
from arena.cli.terminal import terminal
from properties.revealing.program import solve_lp

_GRID = 10**7  # Certified bounds are rounded up to a multiple of 1/_GRID.


def command(
    clients: Annotated[int, Option(metavar="K", min=1, max=20_000, help="The clients of a star.")],
    gamma: Annotated[
        str, Option(metavar="G", help="A number above 1, or FROM:TO:STEP for a scan.")
    ] = "2.868",
    as_json: flags.Json = False,
) -> None:
    """Solve the factor-revealing LPs of `budgets`.

    z bounds its ratio on stars of K clients, and y on every input.
    """
    with terminal(as_json) as out:
        bounds, gammas = {}, _gammas(gamma)
        out.show(f"{clients} clients", f"{'gamma':<10}{'z':<12}{'y':<12}y is certified at most")
        for value in gammas:
            with out.progress(f"solving for gamma = {float(value):g}", None):
                z = solve_lp(clients, value, relaxed=False)
                y = solve_lp(clients, value, relaxed=True)
            bounds[value] = _rounded_up(y.certified)
            out.record(
                {
                    "clients": clients,
                    "gamma": text(value),
                    "z": z.value,
                    "y": y.value if math.isfinite(y.value) else "inf",
                    "z_certified": text(_rounded_up(z.certified)),
                    "y_certified": text(bounds[value]),
                }
            )
            out.show(
                f"{float(value):<10g}{z.value:<12.6f}{y.value:<12.6f}{float(bounds[value]):.7f}"
            )
        best = min(bounds, key=bounds.__getitem__)
        if math.isfinite(bounds[best]):
            out.show(
                f"With gamma = {float(best):g}, budgets is {float(bounds[best]):.7f}-competitive, "
                "by a dual solution checked in exact numbers."
            )


def _rounded_up(bound: Number | float) -> Number | float:
    return Number(math.ceil(bound * _GRID), _GRID) if math.isfinite(bound) else bound


def _gammas(source: str) -> list[Number]:
    """Parse `--gamma`, which is one number or a range FROM:TO:STEP."""
    parts = [Field(part, "--gamma") for part in source.split(":")]
    if len(parts) == 1:
        return [parts[0].number(above=1)]
    if len(parts) != 3:
        raise InputError(f"--gamma: expected a number or FROM:TO:STEP, found {quote(source)}")
    first, step = parts[0].number(above=1), parts[2].number(above=0)
    steps = Field((parts[1].number(least=first) - first) // step, "--gamma's steps").whole(0, 1000)
    return [first + index * step for index in range(steps + 1)]
