"""M2 to M5, on diagonal matrices with poor vectors, where the truth is known and the bounds are nearly reached."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from verinum.checker import Rejected, working_precision
from verinum.checker.core.exact import ends
from verinum.checker.lemmas.pairs import FAR, Pairs, enclose, length, sine_bound

SLACK = Fraction(1, 10**12)  # these tests' own residuals are floats


@pytest.fixture(autouse=True)
def precision():
    with working_precision():
        yield


def pairs_for(eigenvalues, values, vectors):
    residuals = vectors * (eigenvalues - values[:, None])
    defect = np.linalg.norm(vectors @ vectors.T - np.eye(len(values)), 2)
    columns = values, np.linalg.norm(residuals, axis=1), np.sum(vectors * residuals, axis=1)
    return Pairs(*([*map(arb, column)] for column in columns), arb(defect))


def given_pairs(values, residuals, overlaps=None, defect=0):
    return Pairs(*([*map(arb, x)] for x in (values, residuals, overlaps or [0] * len(values))), arb(defect))


@settings(max_examples=400)
@given(st.integers(0, 10**6), st.integers(1, 4), *[st.sampled_from([0, 1e-3, 0.03, 0.2])] * 3)
def test_intervals_and_angles_hold(seed, count, tilt, stretch, miss):
    random = np.random.default_rng(seed)
    eigenvalues = np.cumsum(random.choice([0, 0.01, 1, 1, 5], 5))
    vectors = np.eye(count, 5) * (1 + stretch * random.choice([-1, 1])) + tilt * random.uniform(-1, 1, (count, 5))
    values = np.sort(eigenvalues[:count] + miss * random.uniform(-1, 1, count))
    pairs = pairs_for(eigenvalues, values, vectors)
    try:
        bounds = enclose(pairs, arb(eigenvalues[count]))
    except Rejected:
        assume(count == 1)
        return
    assert all(
        lower - SLACK <= x <= upper + SLACK for x, (lower, upper) in zip(eigenvalues[:count], bounds, strict=True)
    )
    outside = np.linalg.norm(np.linalg.qr(vectors.T)[0][count:], 2)
    assert outside <= ends(sine_bound(pairs, slice(count), arb(eigenvalues[count] - values[-1]), arb(0)))[1] + SLACK


def test_each_term_of_the_bounds():
    assert abs(length([arb(3), arb(0, 4)]) - 5) < 1e-6
    assert abs(given_pairs([0, 1], [3, 4], defect=0.36).reach() - 12.5) < 1e-9
    assert (
        abs(
            sine_bound(given_pairs([0, 1, 2], [9, 1.8, 2.8], defect=0.44), slice(1, 3), arb(10), arb(1))
            - 0.5 / 0.56**0.5
        )
        < 1e-9
    )
    sine = 0.1 / 2
    ((lower, upper),) = enclose(given_pairs([1], [0.1], [0.05], 0.1), arb(3))
    assert float(upper) == pytest.approx(1 + (0.05 + 0.1 * sine) / (0.9 - sine**2), 1e-8)
    assert lower <= 1 + (0.05 - 0.1 * sine) / (1.1 + sine**2)
    reach = 2 * 0.05 / 0.9**0.5
    for values, member in (([-1, 0, 0], 1), ([0, 0, 1], 0)):
        residuals = [0.03, 0.04] if member == 0 else [0, 0.03, 0.04]
        lower, upper = enclose(given_pairs(values, [*residuals, 0][:3], defect=0.1), arb(FAR))[member]
        assert float(upper) == pytest.approx(0.05 / (0.9 - (0.05 / (1 - reach)) ** 2) ** 0.5, 1e-8) == -float(lower)


@pytest.mark.parametrize("gap, joined", [(0.39, True), (0.41, False)])
def test_values_within_two_reaches_form_one_cluster(gap, joined):
    (lower, upper), _ = enclose(given_pairs([0, gap], [0, 0.1]), arb(FAR))
    assert (upper > lower) == joined


@pytest.mark.parametrize(
    "pairs, beyond, reason",
    [
        (([0, 1], [0, 0], None, 0.5), 9, "orthonormal"),
        (([1, 0, 2], [0, 0, 0]), 9, "out of order"),
        (([0, 2, 1], [0, 0, 0]), 9, "out of order"),
        (([0, 1], [0.5, 0]), 2, "too large"),
        (([0], [0]), 0, "too large"),
        (([0], [np.nan]), 9, "too large"),
    ],
)
def test_each_hypothesis_is_tested(pairs, beyond, reason):
    with pytest.raises(Rejected, match=reason):
        enclose(given_pairs(*pairs), arb(beyond))


def test_every_isolated_eigenvalue_gets_the_bound_of_second_order():
    bounds = enclose(given_pairs([0, 1, 2], [1e-3] * 3), arb(FAR))
    assert all(1.9e-6 < upper - lower < 2.1e-6 for lower, upper in bounds)
