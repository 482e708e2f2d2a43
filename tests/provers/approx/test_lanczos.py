import numpy as np
import pytest
import scipy.linalg

from verinum.provers.approx.hankel_operator import HankelOperator
from verinum.provers.approx.lanczos import approx_eigenpairs, by_modulus, each_end


@pytest.mark.parametrize("size", [1, 2, 7, 64, 101])
def test_hankel_products_match_the_matrix(size):
    random = np.random.default_rng(size)
    entries, rows = random.standard_normal(2 * size - 1), random.standard_normal((3, size))
    matrix = scipy.linalg.hankel(entries[:size], entries[size - 1 :])
    assert np.allclose(HankelOperator(entries)(rows), rows @ matrix, atol=1e-12)
    assert np.allclose(HankelOperator(entries, len(entries))(np.eye(len(entries))), scipy.linalg.hankel(entries))


def test_repeated_eigenvalues_at_both_ends_are_found():
    diagonal = np.concatenate([[5, 5, -4, 3, -3], 1 / np.arange(1.0, 2000)])
    values, vectors = approx_eigenpairs(lambda rows: rows * diagonal, len(diagonal), 3, by_modulus(3))
    assert np.allclose(values, [5, 5, -4])
    assert np.allclose(vectors @ vectors.T, np.eye(3)) and np.allclose(vectors * diagonal, values[:, None] * vectors)


def test_an_operator_of_low_rank_does_not_break_the_search():
    diagonal = np.append([2.0, -1.0], np.zeros(1000))
    values, _ = approx_eigenpairs(lambda rows: rows * diagonal, len(diagonal), 4, each_end(2))
    assert np.allclose(values, [2, -1, 0, 0])


@pytest.mark.parametrize("power", [0.5, 1, 3])
def test_the_vectors_stay_orthogonal_however_fast_the_spectrum_decays(power):
    diagonal = (-1.0) ** np.arange(3000) / np.arange(1.0, 3001) ** power
    values, vectors = approx_eigenpairs(lambda rows: rows * diagonal, len(diagonal), 60, by_modulus(60))
    assert np.allclose(values, diagonal[:60], rtol=0, atol=1e-14)
    assert abs(vectors @ vectors.T - np.eye(60)).max() < 1e-12


def test_the_basis_takes_no_more_than_the_free_memory(monkeypatch):
    diagonal, blocks = np.linspace(1, 0, 3000) ** 3, []

    def apply(rows):
        blocks.append(len(rows))
        return rows * diagonal

    values, _ = approx_eigenpairs(apply, 3000, 5, by_modulus(5))
    assert sum(blocks) > 300 and np.allclose(values, diagonal[:5], rtol=0, atol=1e-14)
    blocks.clear()
    monkeypatch.setattr("verinum.provers.approx.lanczos.available_memory", lambda: 300 * 8 * 3000)
    approx_eigenpairs(apply, 3000, 5, by_modulus(5))
    assert sum(blocks) == 300
