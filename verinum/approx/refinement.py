"""Eigenpairs to many digits, after Ogita and Aishima's iterative refinement. Nothing here is rigorous."""

from itertools import pairwise

import numpy as np
from flint import arb, arb_mat

SEPARATION = 2**20  # values this many residuals apart get a first-order correction


def approx_refined_pairs(matrix: arb_mat, vectors: arb_mat, bits: int) -> tuple[np.ndarray, np.ndarray]:
    """Ascending values and row vectors, as arrays of balls, with residuals near 2^-bits."""
    for steps_left in reversed(range(8 + bits // 16)):
        rows, images = _array(vectors), _array(vectors * matrix)
        values = np.array([x.mid() for x in np.sum(rows * images, axis=1) / np.sum(rows * rows, axis=1)], object)
        order = np.argsort(values, kind="stable")
        values, rows = values[order], rows[order]
        residuals = images[order] - values[:, None] * rows
        residual = max(x.abs_upper() for x in np.sum(residuals * residuals, axis=1)).sqrt().mid()
        if residual < arb(2) ** -bits or steps_left == 0:
            break
        vectors = _improved(values, arb_mat(rows.tolist()), arb_mat(residuals.tolist()), residual)
    return values, rows


def _improved(values: np.ndarray, vectors: arb_mat, residuals: arb_mat, residual: arb) -> arb_mat:
    """A Newton step between clusters. Inside one, floats diagonalise it afresh around its own centre."""
    size, transposed = len(values), vectors.transpose()
    couplings = _array(residuals * transposed)
    cuts = [i for i in range(1, size) if values[i] - values[i - 1] > SEPARATION * residual]
    clusters = [slice(start, stop) for start, stop in pairwise([0, *cuts, size])]
    step = couplings / (values[:, None] - values)
    for part in clusters:
        rows = arb_mat([[vectors[i, j] for j in range(size)] for i in range(size)[part]])
        step[part, part] = _array((3 - rows * rows.transpose()) / 2)
        if rows.nrows() > 1:
            inner = ((couplings[part, part] + np.diag(values[part] - values[part.start])) / residual).astype(float)
            rotation = np.linalg.eigh(inner + inner.T)[1].T
            step[part] = _array(arb_mat(rotation.tolist()) * arb_mat(step[part].tolist()))
    return (arb_mat(step.tolist()).mid() * vectors).mid()


def _array(matrix: arb_mat) -> np.ndarray:
    return np.array(matrix.mid().tolist(), object)
