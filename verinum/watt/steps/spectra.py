"""Whole spectra of the small matrices that approximate K, and pictures of its eigenfunctions."""

import math

import numpy as np
import scipy.linalg

from ...approx.hankel_operator import HankelOperator
from ...approx.lanczos import approx_eigenpairs, by_modulus
from ...checker import working_precision
from ...linalg.eigenvalues import Eigenvalues, eigvalsh
from ...rounding import ball_ends, float_above
from ...runtime.parallel import Runner
from ..arguments import whole_number
from ..quantities import step_kernel
from ..reproduction.laplace import laguerre_coefficients
from . import entries

MAX_DENSE = 4096


def _hankel(values: np.ndarray) -> np.ndarray:
    size = (len(values) + 1) // 2
    return scipy.linalg.hankel(values[:size], values[size - 1 :])


def step_spectrum(size: int) -> Eigenvalues:
    """Every eigenvalue of H'(N), in ascending order: the paper's section D.1. H' is `step_kernel`'s matrix.

    >>> step_spectrum(16)["eigenvalue[9]"].decimals(6)
    ('0.0000219270', '0.0000219271')
    """
    size = whole_number(size, "the grid size N", 3, MAX_DENSE)
    return eigvalsh(_hankel(step_kernel(size, square=False).rounded_entries))


def laguerre_spectrum(size: int) -> Eigenvalues:
    """Every eigenvalue of the matrix (c_(i+j)) for i, j < size. Those of each sign are, one by one, no larger in
    modulus than the 1/λ±_m. The certificate covers all matrices within a radius that holds the balls c_m."""
    coefficients = laguerre_coefficients(2 * whole_number(size, "the size", 1, MAX_DENSE) - 1)
    rounded = np.array([float(c) for c in coefficients])
    with working_precision():
        radius = max(float_above(ball_ends(abs(c - x))[1]) for c, x in zip(coefficients, rounded.tolist(), strict=True))
    return eigvalsh(_hankel(rounded), radius=radius)


def approx_eigenfunctions(count: int = 6, size: int = 2**13) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Approximations, with no error bound: the first eigenvalues λ of k_N, the midpoints x of its cells, and a row
    of values at x for each eigenfunction, which has unit norm and is positive near 1.

    >>> values, x, functions = approx_eigenfunctions(2, 1024)
    >>> round(float(values[0]), 2), functions.shape
    (12.55, (2, 1024))
    """
    size = whole_number(size, "the grid size N", 3, 2**20)
    count = whole_number(count, "the count", 1, min(size, 100))
    with working_precision():
        step = float(entries.step(size))
    matrix = HankelOperator(entries.rounded_matrix(size, Runner())["entries"])
    values, vectors = approx_eigenpairs(matrix, size, count, by_modulus(count))
    right_ends = np.exp(-step * np.arange(size))
    widths = right_ends * -math.expm1(-step)
    return 1 / values, right_ends - widths / 2, np.copysign(1, vectors[:, :1]) * vectors / np.sqrt(widths)
