import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arena
from arena import InputError, Number, exact
from arena.base.intervals import Undefined
from arena.model.bounds import Bound

from support import kills, line, servers

INSTANCE = servers(line(0, 1, 5, 9), [0, 1, 2], [3, 0])


def limit(source, opt=10):
    return Bound(source, INSTANCE.problem).limit(INSTANCE, Number(opt))


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("k*OPT + n - m", "32"),
        (" 0.1 * opt ", "1"),
        ("1/3*OPT", "10/3"),
        ("2*k^2 + 2**-1", "37/2"),
        ("-k^2", "-9"),
        ("2*H(k)", "11/3"),
        ("H(factorial(k))", "49/20"),
        ("log(n) + sqrt(D)", "5"),
        ("ceil(log(k)) + floor(ln(20))", "4"),
        ("max(S, 2, requests) + min(k, n)", "13"),
        ("(m - 2)^log(5.5)", "0"),
    ],
)
def test_exact_values(source, value):
    assert limit(source) == exact(value)


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("ln(k)", math.log(3)),
        ("m^log2(5.5)", 5.5),
        ("H(100000)", math.fsum(1 / i for i in range(1, 100001))),
        ("1/sqrt(2)", 0.5**0.5),
        ("(log(k) - 2)^2", (math.log2(3) - 2) ** 2),
    ],
)
def test_irrational_values(source, value):
    assert float(limit(source)) == pytest.approx(value, rel=1e-13)


@pytest.mark.parametrize("source", ["sqrt(2)^2", "2^log(3) - 1", "4 - sqrt(2)*sqrt(2)", "8^(1/3)"])
def test_rounding_never_lowers_a_bound(source):
    assert 2 <= limit(source) < 2 + Number(1, 10**50)


@pytest.mark.parametrize("source", ["log(m - 2)", "1/(k - 3)", "9^9^(k*k)", "H(k/2)", "sqrt(-k)"])
def test_undefined_values(source):
    with pytest.raises(Undefined):
        limit(source)


@pytest.mark.parametrize(
    "source", ["9**9**9", "OPT + H(1/2)", "k * sqrt(-1)", "OPT/0", "OPT/(2-2)"]
)
def test_a_bound_that_never_has_a_value_is_refused_when_it_is_read(source):
    with pytest.raises(arena.InputError, match="has no value"):
        limit(source)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("4 OPT", "expected arithmetic"),
        ("", "expected arithmetic"),
        ("OPT # + 1", "expected arithmetic"),
        ("ALG <= 3*OPT", "right side alone"),
        ("3*OTP", "did you mean 'OPT'"),
        ("print(1)", "unknown function"),
        ("OPT.real", "not arithmetic"),
        ("'3'", "not arithmetic"),
        ("True", "not a number"),
        ("log(1, 2)", "one argument"),
        ("1+" * 300 + "1", "longer than"),
    ],
)
def test_bad_bounds(source, message):
    with pytest.raises(InputError, match=message):
        limit(source)


def test_hydra_bounds_have_no_opt():
    with pytest.raises(InputError, match="unknown name 'OPT'"):
        Bound("2*OPT", kills([], []).problem)


WORDS = [*"0123456789.e+-*/^(), km", "OPT", "log(", "H(", "max(", "factorial(", "\0", "é"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(WORDS), max_size=12).map("".join))
def test_any_text_is_a_number_or_a_clear_error(source):
    with suppress(InputError, Undefined):
        assert type(limit(source)) is Number
