"""Every eigenvalue of a symmetric matrix from n approximate eigenpairs: docs/proofs/matrices.md, lemmas M1 to M4."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from .errors import require
from .exact import Interval, ends, working_precision
from .floats import UNIT, norms, up


class Pairs(NamedTuple):
    """Exact values d_i, and balls for vectors x_i with residuals r_i = A x_i - d_i x_i."""

    values: list[arb]
    residuals: list[arb]  # at least ‖r_i‖
    overlaps: list[arb]  # <x_i, r_i>
    defect: arb  # at least ‖X Xᵀ - I‖₂


def length(balls: list[arb]) -> arb:
    """An upper bound for the Euclidean norm."""
    return sum((x.abs_upper() * x.abs_upper() for x in balls), arb(0)).abs_upper().sqrt().abs_upper()


def float_pairs(matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray) -> Pairs:
    """M1. The leading bits of the vectors and of the matrix have an exact product."""
    size, lengths = len(matrix), norms(vectors)
    require(np.all(abs(matrix) <= 1) and np.all(lengths < 1.5), "the matrix or a vector is too large or not finite")
    grid = 2.0 ** ((103 - size.bit_length()) // 4)
    matrix_head, head = (np.rint(array * grid) / grid for array in (matrix, vectors))
    matrix_tail, tail = matrix - matrix_head, vectors - head
    residuals = (head @ matrix_head - values[:, None] * vectors) + (head @ matrix_tail + tail @ matrix)
    inexact = up(norms(head) * norms(norms(matrix_tail)) + norms(tail) * norms(norms(matrix)))
    sizes = norms(residuals)
    errors = up(UNIT * ((size + 3) * inexact + abs(values) * lengths + 3 * sizes), size)
    overlaps = np.einsum("ij,ij->i", vectors, residuals), up(lengths * (errors + size * UNIT * sizes), size)
    defect = up(norms(norms(vectors @ vectors.T - np.eye(size))) + 3 * size * size * UNIT)
    require(np.all(errors < np.inf), "a value is too large or not finite")
    return Pairs([*map(arb, values)], [*map(arb, up(sizes + errors))], [*map(arb, *overlaps)], arb(defect))


def ball_pairs(matrix: arb_mat, values: list[arb], vectors: arb_mat) -> Pairs:
    rows, images, gram = vectors.tolist(), (vectors * matrix).tolist(), (vectors * vectors.transpose()).tolist()
    residuals = [
        length([y - value * x for x, y in zip(row, image, strict=True)])
        for value, row, image in zip(values, rows, images, strict=True)
    ]
    defect = length([entry - int(i == k) for i, row in enumerate(gram) for k, entry in enumerate(row)])
    return Pairs(values, residuals, [arb(0, 2 * residual) for residual in residuals], defect)


def enclose(pairs: Pairs) -> list[tuple[Fraction, Fraction]]:
    """M3 and M4: the i-th interval holds the i-th eigenvalue."""
    values, residuals, overlaps, defect = pairs
    require(defect < 0.5, "the vectors are not nearly orthonormal")
    require(all(a <= b for a, b in pairwise(values)), "the values are not ascending")
    reach = length(residuals) / (1 - defect).sqrt()
    cuts = [i for i in range(1, len(values)) if values[i] - values[i - 1] > 8 * reach]
    intervals = []
    for start, stop in pairwise([0, *cuts, len(values)]):
        residual = length(residuals[start:stop])
        sines = [residual / (values[i] - values[i - 1] - reach) for i in (start, stop) if 0 < i < len(values)]
        sine = max((s.abs_upper() for s in sines), default=arb(0))  # exact numbers, so `max` is sound
        loss = defect + sine * sine
        if stop - start == 1:
            error = (overlaps[start] + arb(0, 1) * residual * sine) / (1 + arb(0, 1) * loss)
        else:
            error = arb(0, 1) * residual / (1 - loss).sqrt()
        intervals += [ends(value + error) for value in values[start:stop]]
    return intervals


def eigenvalue_intervals(matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray) -> list[Interval]:
    """For a symmetric float64 matrix, given ascending approximate values and their vectors, one to a row."""
    require(matrix.shape == vectors.shape == 2 * values.shape, "it needs one value and one vector for each row")
    require(np.array_equal(matrix, matrix.T), "the matrix is not symmetric")
    exponent = int(np.frexp(np.max(abs(matrix)))[1])
    with working_precision():
        intervals = enclose(float_pairs(np.ldexp(matrix, -exponent), np.ldexp(values, -exponent), vectors))
    return [(lower * Fraction(2) ** exponent, upper * Fraction(2) ** exponent) for lower, upper in intervals]
