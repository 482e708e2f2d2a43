"""Every eigenvalue of a symmetric matrix, from n approximate eigenpairs: docs/proofs/matrices.md, M7 and M8."""

from fractions import Fraction

import numpy as np
from flint import arb, arb_mat

from ..core.errors import require
from ..core.exact import ends, working_precision
from ..core.floats import UNIT, norms, up
from ..core.limits import Limit
from ..lemmas.pairs import FAR, Pairs, enclose, length
from .symmetric import Evidence, MatrixProblem

LIMB_BITS = 48
LIMBS = Limit("limbs of precision", 2**7)


def symmetric(triangle: np.ndarray, size: int) -> np.ndarray:
    """The symmetric matrix whose lower triangle holds these entries, row by row."""
    matrix, lower = np.empty((size, size), triangle.dtype), np.tri(size, dtype=bool)
    matrix[lower] = matrix.T[lower] = triangle
    return matrix


def float_pairs(matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray) -> Pairs:
    """M7, for entries of at most 1. The leading bits of the vectors and of the matrix have an exact product."""
    size, lengths = len(matrix), norms(vectors)
    require(np.all(lengths < 1.5), "the vectors are not nearly orthonormal")
    grid = 2.0 ** ((103 - size.bit_length()) // 4)
    matrix_head, head = (np.rint(array * grid) / grid for array in (matrix, vectors))
    matrix_tail, tail = matrix - matrix_head, vectors - head
    residuals = (head @ matrix_head - values[:, None] * vectors) + (head @ matrix_tail + tail @ matrix)
    inexact = up(norms(head) * norms(norms(matrix_tail)) + norms(tail) * norms(norms(matrix)))
    sizes = norms(residuals)
    errors = up(UNIT * ((size + 3) * inexact + abs(values) * lengths + 3 * sizes), size)
    overlaps = np.einsum("ij,ij->i", vectors, residuals), up(lengths * (errors + size * UNIT * sizes), size)
    defect = up(norms(norms(vectors @ vectors.T - np.eye(size))) + 3 * size * size * UNIT)
    return Pairs([*map(arb, values)], [*map(arb, up(sizes + errors))], [*map(arb, *overlaps)], arb(defect))


def ball_pairs(matrix: np.ndarray, values: list[arb], vectors: arb_mat) -> Pairs:
    """M8."""
    rows = np.array(vectors.tolist(), object)
    residuals = np.array((vectors * arb_mat(matrix.tolist())).tolist(), object) - np.array(values)[:, None] * rows
    defect = length((vectors * vectors.transpose() - 1).entries())
    return Pairs(values, [*map(length, residuals)], [*np.sum(rows * residuals, axis=1)], defect)


def from_limbs(limbs: np.ndarray) -> arb_mat:
    """The sum of limbs[k] / 2^(48 k)."""
    total = arb_mat(*limbs.shape[1:])
    for limb in limbs[::-1]:
        total = total * 2.0**-LIMB_BITS + arb_mat(limb.tolist())
    return total


class DenseProblem(MatrixProblem):
    layout = "dense symmetric"

    def examine(self) -> Evidence:
        size, count = self.size, self.size * (self.size + 1) // 2
        limbs = self.document.witness("vectors", "<f8", None, size, size).shape[0]
        self.document.allowance.admit(LIMBS, limbs)
        require(limbs >= 1, "the witness 'vectors' is empty")
        values, vectors = (
            self.document.floats("values", limbs, size),
            self.document.floats("vectors", limbs, size, size),
        )
        with working_precision(LIMB_BITS * limbs + 144):
            if limbs == 1:
                entries, errors = self.entries(count)
                distance = Fraction(up(np.max(np.sum(symmetric(errors, size), axis=1)), size))
                pairs = float_pairs(symmetric(entries, size), values[0], vectors[0])
            else:
                radii = symmetric(abs(self.balls("radii", count)), size) if self.has_radii else [[arb(0)]]
                distance = max(ends(sum(row))[1] for row in radii)
                exact = [value.mid() for value in from_limbs(values[:, None]).entries()]
                pairs = ball_pairs(symmetric(self.balls("entries", count), size), exact, from_limbs(vectors))
            return Evidence(distance, {1: (pairs, enclose(pairs, arb(FAR)))})
