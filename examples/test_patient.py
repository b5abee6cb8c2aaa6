"""Checking your own algorithm from pytest."""

from pathlib import Path

import pytest

import arena

PATIENT = f"{Path(__file__).parent}/patient.py:Patient"


def test_it_follows_the_rules() -> None:
    arena.check("matching", PATIENT, examples=200)


def test_one_pair_costs_at_most_three_times_opt() -> None:
    arena.check("matching", PATIENT, bound="3*OPT", requests=2, examples=200)


def test_more_pairs_can_cost_more() -> None:
    with pytest.raises(AssertionError, match="exceeds 3"):
        arena.check("matching", PATIENT, bound="3*OPT", examples=200)
