import math

import numpy as np
import pytest

from evotransit.operators.selection import Boltzmann, Roulette, Tournament

COSTS = np.array([30.0, 10.0, 20.0])


def shares(selection, costs=COSTS, progress=0.0):
    return np.bincount(selection(costs, 60_000, np.random.default_rng(0), progress), minlength=len(costs)) / 60_000


def test_a_tournament_of_two_picks_the_best_of_three_five_times_in_nine():
    assert shares(Tournament()) == pytest.approx([1 / 9, 5 / 9, 3 / 9], abs=0.01)


def test_roulette_favours_low_costs_in_proportion():
    assert shares(Roulette()) == pytest.approx([0, 2 / 3, 1 / 3], abs=0.01)


def test_boltzmann_follows_its_formula_and_ends_strict():
    weights = np.array([math.exp(-1 / 0.5), 1, math.exp(-0.5 / 0.5)])
    assert shares(Boltzmann(temperature=1, cooling=0.5)) == pytest.approx(weights / weights.sum(), abs=0.01)
    assert shares(Boltzmann(temperature=1, cooling=0.5), progress=1.0).tolist() == [0, 1, 0]


@pytest.mark.parametrize("selection", [Tournament(), Roulette(), Boltzmann()])
def test_equal_costs_have_equal_chances(selection):
    assert shares(selection, np.full(4, -2.0)) == pytest.approx([0.25] * 4, abs=0.01)
