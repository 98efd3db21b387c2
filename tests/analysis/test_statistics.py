import math

import numpy as np
import pytest
from scipy import stats

from evotransit.analysis.statistics import a12, friedman, holm, mann_whitney, pairwise, signed_rank


def test_samples_that_do_not_overlap_have_the_p_of_two_orders_in_all():
    assert mann_whitney([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]) == pytest.approx(2 / math.comb(10, 5))


def test_three_tied_runs_against_three_are_never_significant():
    assert mann_whitney([1, 1, 1], [2, 2, 2]) == pytest.approx(2 / 20)
    assert mann_whitney([1] * 30, [1] * 30) == 1


def test_holm_by_hand():
    # Sorted: 0.005 x 4, 0.01 x 3, 0.03 x 2, and 0.04 x 1, which may not fall below the one before.
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


def test_a12_by_hand():
    # Of the six pairs the first wins four, ties one and loses one.
    assert a12([1, 3], [2, 3, 4]) == pytest.approx(4.5 / 6)


def test_the_winner_is_the_one_with_less_loss():
    (pair,) = pairwise({"high": range(10, 20), "low": range(10)})
    assert (pair.winner, pair.a12, pair.effect) == ("low", 0, "large")


def test_friedman_by_hand():
    # Rank sums 4, 9 and 11: 12 / (4 x 3 x 4) x (16 + 81 + 121) - 3 x 4 x 4 = 6.5, with two degrees of freedom.
    ranking = friedman("abc", np.array([[1, 2, 3], [1, 2, 3], [1, 3, 2], [5, 6, 9]]))
    assert ranking.ranks == {"a": 1, "b": 2.25, "c": 2.75}
    assert ranking.p == pytest.approx(math.exp(-6.5 / 2))
    assert ranking.beaten_by("a") == ["c"]


def test_the_critical_difference_of_demsar_2006():
    # His example has 4 methods on 14 data sets: 2.569 x sqrt(4 x 5 / (6 x 14)) = 1.25.
    losses = np.random.default_rng(0).integers(3, size=(14, 4))
    ranking = friedman("abcd", losses)
    assert ranking.critical_difference == pytest.approx(1.25, abs=0.005)
    assert ranking.p == pytest.approx(stats.friedmanchisquare(*losses.T).pvalue)


def test_all_ties_rank_nobody_first():
    assert friedman("ab", np.ones((5, 2))).p == signed_rank([0, 0]) == 1


def test_six_gains_in_six_pairs():
    assert signed_rank([1, 2, 3, 4, 5, 6]) == pytest.approx(2 / 2**6)


def test_samples_of_one_distribution_give_a_winner_no_more_often_than_the_level_allows():
    rng = np.random.default_rng(0)
    studies = [pairwise({name: rng.integers(5, size=10).tolist() for name in "abcd"}) for _ in range(200)]
    assert sum(any(pair.winner for pair in pairs) for pairs in studies) <= 10
