"""C1 to C3, on matrices."""

import mpmath as mp
import numpy as np
import pytest
from checker.integral.support import holds, near, spans
from flint import arb

from verinum.checker import Rejected
from verinum.checker.integral.ritz import Ritz, rest_bound, ritz_error


def ritz(values, residuals, rest, distance=0):
    return Ritz([*map(arb, values)], [*map(arb, residuals)], arb(rest), arb(distance))


@pytest.mark.parametrize("seed", range(12))
def test_the_intervals_hold_the_eigenvalues_of_the_worst_matrices(seed):
    """All the residuals point along one eigenvector of the rest."""
    random = np.random.default_rng(seed)
    values, residuals = random.integers(-6, 7, 5) / 2, random.random(5) * 4.0 ** -(seed % 3)
    found = ritz(values, residuals, 1)
    for sign in (1, -1):
        matrix = np.diag([*(sign * values), 1.0, 1.0])
        matrix[5, :5] = matrix[:5, 5] = residuals
        for m, value in enumerate([*np.linalg.eigvalsh(matrix)[::-1], 0, 0], 1):
            assert holds(found.modulus(sign, m), max(value, 0), slack=1e-13)


def test_the_bound_is_that_of_the_lemma():
    def top(value, square, rest):
        return (value + rest) / 2 + mp.sqrt((value - rest) ** 2 / 4 + square)

    found = ritz([-8, 5, 5, 0.5], [2, 0.25, 0.5, 0.125], 1, 0.0625)
    lift = mp.mpf(4) / 13 + mp.mpf(1) / 64 / 4.5
    assert spans(found.modulus(1, 1), 4.9375, top(5, 0.3125, 1 + lift) + 0.0625)
    assert spans(ritz([5, -8], [0.25, 2], 1).modulus(1, 1), 5, top(5, 0.0625, 1 + mp.mpf(4) / 13))
    assert spans(ritz([0.5, -8], [0.25, 2], 1).modulus(1, 1), 0.5, top(0.5, 0.0625, 1 + mp.mpf(4) / 9))
    assert spans(ritz([5, 5], [3, 4], 1).modulus(1, 1), 5, top(5, 25, 1))
    assert spans(found.modulus(-1, 5), 0, 1.0625) and spans(found.modulus(1, 10**12), 0, 1.0625)


def test_evidence_that_is_not_finite_or_exact_is_rejected():
    nan = arb.nan()
    for evidence in (
        ([nan], [0], 0),
        ([2, arb(1, 1)], [0, 0], 0),
        ([1], [nan], 0),
        ([1], [0], nan),
        ([1], [0], 0, nan),
    ):
        with pytest.raises(Rejected):
            ritz(*evidence)


def test_the_rest():
    values = [arb(3), arb(-2), arb(0.25)]
    assert near(rest_bound(arb(20), 2, values, arb(0.5)), mp.sqrt(20 - 2.5**2 - 1.5**2))
    assert near(rest_bound(arb(178), 4, values[:2], arb(0)), 3) and rest_bound(arb(13), 2, values[:2], arb(0)) == 0
    assert rest_bound(arb(13, 4), 2, values[:2], arb(0)) >= 2


def test_the_ritz_values():
    assert near(ritz_error(arb(0.25), arb(3)), 4)
    for defect in (arb(0.5), arb(0.4, 0.2), arb.nan()):
        with pytest.raises(Rejected, match="orthonormal"):
            ritz_error(defect, arb(0))
