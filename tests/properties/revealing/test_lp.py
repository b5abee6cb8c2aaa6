from fractions import Fraction

import pytest

from arena import exact
from arena.toolkit.linear_program import Program
from properties.revealing import program
from properties.revealing.program import lower_bound, solve_lp

# The values (z_k, y_k) at gamma = 2.868, by the number of clients k.
TABLE = {
    2: (2.023013, 9.806664),
    5: (3.031948, 5.117762),
    10: (3.427614, 4.384814),
    20: (3.634082, 4.114510),
    50: (3.770689, 3.962853),
    100: (3.817507, 3.913470),
    200: (3.841141, 3.889153),
}


@pytest.mark.parametrize("clients", TABLE)
def test_the_values_and_their_certificates(cli, clients):
    (record,) = cli("lp", "--clients", clients, "--json").records
    assert (record["z"], record["y"]) == pytest.approx(TABLE[clients], abs=1e-6)
    for name in "zy":
        assert -1e-9 < Fraction(record[f"{name}_certified"]) - Fraction(record[name]) < 1e-6


def test_one_client(cli):
    (record,) = cli("lp", "--clients", 1, "--json").records
    assert (record["z"], record["y"]) == (pytest.approx(1 + 1 / 2.868), "inf")


def test_a_scan(cli):
    records = cli("lp", "--clients", 100, "--gamma", "2:3:0.5", "--json").records
    assert [record["gamma"] for record in records] == ["2", "5/2", "3"]
    assert Fraction(records[0]["y_certified"]) <= Fraction("4.1192")  # The claim at gamma 2.
    assert "With gamma = 2.5" in cli("lp", "--clients", 20, "--gamma", "1.5:2.5:1").stdout


@pytest.mark.parametrize("gamma", ["1", "3:2:1", "2:3", "x"])
def test_a_bad_gamma(cli, gamma):
    assert cli("lp", "--clients", 3, "--gamma", gamma).exit_code == 2


@pytest.mark.parametrize("gamma", ["1.01", "1.5", "2.868", "20"])
@pytest.mark.parametrize("relaxed", [False, True])
def test_the_bounds_on_the_variables_cut_nothing_off(monkeypatch, gamma, relaxed):
    wanted = solve_lp(6, exact(gamma), relaxed=relaxed).value

    class Loose(Program):
        def variable(self, cost, low, high):
            return super().variable(cost, low * 1000, high * 1000)

    monkeypatch.setattr(program, "Program", Loose)
    assert solve_lp(6, exact(gamma), relaxed=relaxed).value == pytest.approx(wanted)


def test_a_wrong_dual_gives_a_weaker_bound_and_never_a_false_one():
    lp = Program()
    x, y = lp.variable(1, 0, 10), lp.variable(2, 0, 10)
    lp.row([(x, 3), (y, 1)], low=1)
    lp.solve()
    assert 0 <= exact("1/3") - lower_bound(lp) < 1e-12
    lp.rows[0] = ({x: 30, y: 1}, 1, lp.rows[0][2])
    assert lower_bound(lp) <= exact("1/30")
