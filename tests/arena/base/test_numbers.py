import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from arena import InputError, Number, exact
from arena.base.fields import Field
from arena.base.numbers import pretty, ratio
from arena.model.delays import Delay


@pytest.mark.parametrize(
    ("value", "wanted"),
    [
        ("0.1", Fraction(1, 10)),
        (" -7/2 ", Fraction(-7, 2)),
        ("+010", 10),
        ("010/08", Fraction(5, 4)),
        (".5e-2", Fraction(1, 200)),
        ("7500.", 7500),
        (0.1, Fraction(0.1)),
        (Number(1) * 0.1, Fraction(0.1)),
        (np.float32(0.25), Fraction(1, 4)),
        (np.int64(3), 3),
        (Decimal("1.5"), Fraction(3, 2)),
    ],
)
def test_exact(value, wanted):
    assert type(exact(value)) is Number
    assert exact(value) == wanted


@pytest.mark.parametrize(
    "value", ["1/0", "", ".", "1,5", "nan", "0x10", "1e99999", math.nan, math.inf, True, None, [1]]
)
def test_exact_rejects_non_numbers(value):
    with pytest.raises(InputError):
        exact(value)


def test_ratio_at_zero():
    assert (ratio(Number(0), Number(0)), ratio(Number(1), Number(0))) == (1, math.inf)


def test_long_numbers_are_marked_as_rounded():
    assert pretty(Number(10**40 + 1, 3 * 10**40)) == "~0.333333"
    assert pretty(Number(10**400)) == "~1e+400"


def test_a_delay_is_piecewise_linear():
    delay = Delay.read(Field({"delay": [[2, 1], [3, 1], [4, 5]], "rate": "1/2"}))
    waits = (0, 1, 2, "5/2", "7/2", 4, 6)
    assert [str(delay.cost(exact(w))) for w in waits] == ["0", "1/2", "1", "1", "3", "5", "6"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"rate": 0}, "above 0"),
        ({"delay": [[1, 1]]}, "'rate' is missing"),
        ({"delay": [[1, 1], [1, 2]], "rate": 1}, "rise strictly"),
        ({"delay": [[1, 2], [2, 1]], "rate": 1}, "at least 2"),
    ],
)
def test_bad_delays(data, message):
    with pytest.raises(InputError, match=message):
        Delay.read(Field(data))
