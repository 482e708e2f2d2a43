"""What is left of a matrix after an exact factor: docs/proofs/matrices.md, M17."""

import numpy as np
from flint import arb

from ..core.floats import up
from .slices import Sliced

BLOCKS = 8  # of rows: a triangular factor then costs little more than a sixth of a full product


def dominance(matrix: Sliced, factor: Sliced, is_negative: np.ndarray, weights: np.ndarray) -> list[arb]:
    """Lemma M17: numbers g such that matrix - Σ ±wwᵀ - diag(g) is semidefinite, where w runs over the factor's rows."""
    size = matrix.shape[0]
    signed = factor.rearranged(lambda part: np.where(is_negative[:, None], -part, part))
    is_used = np.asarray(factor.slices.any(axis=0))
    diagonal: list[arb] = []
    row_sums = np.full(size, arb(0), object)
    height = -(-size // BLOCKS)
    for start in range(0, size, height):
        stop = min(start + height, size)
        left = matrix[start:stop, start:]
        used = np.flatnonzero(is_used[:, start:stop].any(axis=1))
        if len(used):
            left = left - factor[used, start:stop].transposed() @ signed[used, start:]
        diagonal += left.rearranged(np.diagonal).balls()
        moduli, unit = left.magnitudes()
        np.fill_diagonal(moduli, 0)
        row_sums[start:stop] += up(moduli @ weights[start:], size).astype(object) * unit
        row_sums[stop:] += up(weights[start:stop] @ moduli[:, stop - start :], size).astype(object) * unit
    return [entry - total / weight for entry, total, weight in zip(diagonal, row_sums, weights.tolist(), strict=True)]
