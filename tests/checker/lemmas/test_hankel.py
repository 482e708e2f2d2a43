"""Lemmas H1 and H2 of docs/proofs/hankel.md."""

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support.lemmas import exact, hankel_matrix, quick

from verinum.checker.lemmas import hankel
from verinum.checker.lemmas.fourier import hankel_products

numbers = st.floats(-1e30, 1e30) | st.floats(-3, 3)


@quick
@given(st.integers(1, 7).flatmap(lambda size: arrays(float, 2 * size - 1, elements=numbers)))
@example(np.random.default_rng(0).normal(size=21))
@example(np.zeros(5))
@example(np.array([-6.0, 9, 0, 15, 3, 0, 0]))  # with an odd common factor
def test_traces_are_exact(entries):
    matrix = exact(hankel_matrix(entries, (len(entries) + 1) // 2))
    assert hankel.trace_of_square(entries) == np.sum(matrix**2)
    assert hankel.trace_of_fourth_power(entries) == np.sum((matrix @ matrix) ** 2)


def test_images_are_the_rows_and_their_residuals():
    random = np.random.default_rng(0)
    entries, rows, guesses = random.normal(size=19), random.normal(size=(3, 10)), random.normal(size=3)
    (gram, no_error), (residuals, errors) = hankel.images(entries, rows.copy(), guesses)
    assert np.array_equal(gram, rows) and no_error == 0
    truth = exact(rows) @ exact(hankel_matrix(entries, 10)) - exact(guesses)[:, None] * exact(rows)
    assert np.all(np.sum((exact(residuals) - truth) ** 2, axis=1) < exact(errors) ** 2)
    assert np.all((hankel_products(entries, rows)[1] < errors) & (errors < 1e-10))
