"""The steps of lemma O5 in docs/proofs/ordering.md, on Hankel matrices with multiple eigenvalues."""

import numpy as np
import pytest
from scipy.linalg import hankel, null_space

SIZE = 200  # the entries decay so fast that this block stands for the infinite matrix
SHIFT = np.eye(SIZE, k=-1)


def blaschke_hankel(zeros):
    """Its non-zero eigenvalues are all 1 or -1."""
    z = np.exp(2j * np.pi * np.arange(1024) / 1024)
    coefficients = np.fft.fft(np.prod([(z - a) / (1 - a * z) for a in zeros], axis=0)).real / 1024
    return hankel(coefficients[:SIZE], coefficients[SIZE - 1 : 2 * SIZE - 1])


@pytest.mark.parametrize("zeros", [[0, 0, 0, 0], [0.5, -0.3, 0.2], [0.1, 0.6, -0.6, 0.4, -0.2, 0.3]])
@pytest.mark.parametrize("x", [1, -1])
def test_eigenvectors_that_start_with_zero_map_to_the_other_sign(zeros, x):
    matrix = blaschke_hankel(zeros)
    values, vectors = np.linalg.eigh(matrix)
    own, other = (vectors[:, abs(values - value) < 1e-9] for value in (x, -x))
    starting_with_zero = own @ null_space(own[:1])
    images = (SHIFT.T - SHIFT) @ starting_with_zero
    np.testing.assert_allclose(matrix @ SHIFT, SHIFT.T @ matrix, atol=1e-12)
    np.testing.assert_allclose(matrix @ SHIFT.T @ starting_with_zero, x * SHIFT @ starting_with_zero, atol=1e-12)
    np.testing.assert_allclose(matrix @ images, -x * images, atol=1e-12)
    assert 1 <= own.shape[1] - 1 == np.linalg.matrix_rank(images) <= other.shape[1]
