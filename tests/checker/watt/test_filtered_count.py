"""Lemma S10 of docs/proofs/sharp-method.md."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy.linalg import eigh, eigvalsh, toeplitz
from support.lemmas import U, apply_kernel, exact, hankel_matrix, kernel_means

from verinum.checker import working_precision
from verinum.checker.core.floats import Balls
from verinum.checker.watt.filtered_count import filtered, filtered_floor
from verinum.checker.watt.operator_norm import inside_error, outside_error

# The level, a, eta, beta_in and beta_out.
CASES = {
    "the smooth root is larger": ("1", "2", "0.6", "0.3", "0.1"),
    "the rough root is larger": ("1", "0.3", "0.3", "0.5", "0.1"),
    "no filter": ("1", "0", "0.3", "0.3", "0.1"),
    "no blend": ("1", "2", "1", "0.3", "0.1"),
    "a level below beta": ("0.1", "1", "0.5", "0.3", "0.4"),
}
cases = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


@working_precision()
def floor_of(level, lag, blend, inside, outside):
    return filtered_floor(Fraction(level), Fraction(lag), Fraction(blend), arb(inside), arb(outside))


def filter_matrix(lag, size):
    """F, on the first `size` coordinates."""
    return (1 + lag) * np.eye(size + 1, size, dtype=int) - lag * np.eye(size + 1, size, k=-1, dtype=int)


def form_of(weight, size):
    """The matrix of E[weight], for a function of theta."""
    return toeplitz(np.fft.rfft(weight(np.arange(2**14) * math.pi / 2**14)).real[:size] / 2**14)


def missed(theta, blend, inside, outside):
    return inside**2 * np.minimum(1, blend + np.sin(theta) ** 2 / (3 * blend**3)) + outside**2


@pytest.mark.parametrize("lag", [Fraction(0), Fraction(221, 779), Fraction(7), 2**40 - Fraction(4, 3)], ids=float)
@pytest.mark.parametrize("length", [3, 6])
@pytest.mark.parametrize("radius", [0, 1e-3])
def test_the_filtered_entries_hold_the_matrix_with_the_filter_on_both_sides(lag, length, radius):
    random = np.random.default_rng(length)
    entries = Balls(random.normal(size=length), radius * random.random(length))
    found, size = filtered(entries, lag), length + 1
    mid, rad = (hankel_matrix(exact(part), size) for part in (found.mid, found.rad))
    for sign in (1, -1):  # the filter's signs alternate, so these are the worst points of the balls
        truth = exact(entries.mid) + sign * (-1) ** np.arange(length) * exact(entries.rad)
        product = filter_matrix(lag, size).T @ hankel_matrix(truth, size + 1) @ filter_matrix(lag, size)
        assert np.all(abs(product - mid) <= rad)
    assert np.all(found.rad < float(1 + 2 * lag) ** 2 * (radius + 50 * U))


@cases
@mpmath.workdps(60)
def test_the_floor_is_the_least_that_bounds_the_weight_at_every_frequency(case):
    level, lag, blend, inside, outside = map(mpmath.mpf, case)
    floor = floor_of(*case)
    rho, beta = mpmath.mpf(floor.numerator) / floor.denominator, mpmath.hypot(inside, outside)

    def weight(s):
        gain = abs(1 + lag - lag * mpmath.expj(-2 * mpmath.asin(mpmath.sqrt(s)))) ** 2
        return level / gain + (inside**2 * min(1, blend + s / (3 * blend**3)) + outside**2) / (rho - beta)

    corner = mpmath.findroot(lambda s: blend + s / (3 * blend**3) - 1, 0)
    assert rho > beta and 0 <= rho - max(map(weight, [corner, *mpmath.linspace(0, 1, 101)])) < 1e-50


@cases
def test_the_worst_operator_that_the_proof_allows_comes_close_to_the_floor(case):
    """Each of the proof's three bounds is attained: on the steps, between steps and the rest, and on the rest."""
    (level, lag, blend, inside, outside), size = map(float, case), 150
    inverse = np.linalg.inv(filter_matrix(lag, size + 200)[:-1])[:, :size]
    coupling = np.linalg.cholesky(form_of(lambda theta: missed(theta, blend, inside, outside), size))
    rest = math.hypot(inside, outside) * np.eye(size)
    largest = eigvalsh(np.block([[level * inverse.T @ inverse, coupling], [coupling.T, rest]]))[-1]
    assert 0.99 < largest / floor_of(*case) < 1 + 1e-12


@working_precision()
def test_steps_miss_no_more_of_the_kernel_than_the_weight_allows():
    size, parts, fine = 64, 64, 2.0**-10
    means = kernel_means(fine, 10 * 2**10 + 1)
    steps = np.repeat(np.eye(size), parts, axis=1) / math.sqrt(parts)
    images = np.array([apply_kernel((means[:-1] + means[1:]) / 2, row, fine) for row in steps])
    on_steps = images[:, : size * parts] @ steps.T
    errors = float(inside_error(arb(parts * fine))), float(outside_error(arb(size * parts * fine)))
    for blend in (0.1, 0.26, 0.5, 1):
        allowed = form_of(lambda theta, blend=blend: missed(theta, blend, *errors), size)
        assert 0.01 < eigh(images @ images.T - on_steps @ on_steps.T, allowed, eigvals_only=True)[-1] < 1


@cases
@working_precision()
def test_the_floor_holds_at_the_upper_ends_of_the_balls(case):
    *numbers, inside, outside = case
    found = floor_of(*numbers, arb(inside) + arb(0, 0.01), arb(outside) + arb(0, 0.01))
    assert found >= floor_of(*numbers, float(inside) + 0.01, float(outside) + 0.01)
