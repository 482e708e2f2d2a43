"""All eigenpairs of a dense matrix in floats, with estimates of the bounds that the checker will accept."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import scipy.linalg

from ..certificate import Claim
from .spectrum import Spectrum

UNIT = 2.0**-53
LEAST = 2.0**-430  # the checker's allowance for underflow, in a norm


def approx_eigh(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Ascending values, and vectors as rows."""
    try:
        values, vectors = scipy.linalg.eigh(matrix.T, driver="evd", check_finite=False)
    except scipy.linalg.LinAlgError:
        values, vectors = scipy.linalg.eigh(matrix.T, driver="ev", check_finite=False)
    return values, np.ascontiguousarray(vectors.T)


def _lengths(rows: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))


def _residuals(matrix: np.ndarray, values: np.ndarray, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Residuals good to the last bit of each value, and the size of the checker's doubt about each."""
    size = len(matrix)
    shifter = 1.5 * 2.0 ** (52 - (103 - size.bit_length()) // 4)
    coarse, coarse_vectors = matrix + shifter - shifter, vectors + shifter - shifter
    residuals = coarse_vectors @ coarse
    residuals -= values[:, None] * vectors
    fine = np.subtract(matrix, coarse, out=coarse)
    residuals += coarse_vectors @ fine
    fine_vectors = np.subtract(vectors, coarse_vectors, out=coarse_vectors)
    residuals += fine_vectors @ matrix
    inexact = np.linalg.norm(fine) + _lengths(fine_vectors) * np.linalg.norm(matrix)
    return residuals, UNIT * (1.5 * (size + 3) * inexact + 2.25 * abs(values)) + LEAST


def approx_spectrum(matrix: np.ndarray) -> Spectrum:
    """For a matrix whose entries are at most 1 in modulus."""
    values, vectors = approx_eigh(matrix)
    residuals, noise = _residuals(matrix, values, vectors)
    corrections, sizes = np.einsum("ij,ij->i", vectors, residuals), _lengths(residuals) + noise
    gaps = np.concatenate([[np.inf], np.diff(values), [np.inf]])
    radii = np.empty(len(values))
    for start, stop in pairwise(np.flatnonzero(gaps > 10 * np.linalg.norm(sizes))):
        if stop - start == 1:
            sine = sizes[start] / min(gaps[start], gaps[stop])
            radii[start] = noise[start] + sizes[start] * (1.3 * sine + 1e-6)
        else:
            corrections[start:stop] = 0
            radii[start:stop] = 1.03 * np.linalg.norm(sizes[start:stop])
    bounds = {
        i: (Fraction(value) + Fraction(shift - radius), Fraction(value) + Fraction(shift + radius))
        for i, (value, shift, radius) in enumerate(zip(values, corrections, radii, strict=True), 1)
    }
    pairs = {i: (Fraction(value), Fraction(size)) for i, (value, size) in enumerate(zip(values, sizes, strict=True), 1)}
    return Spectrum(bounds, pairs, {"values": values, "vectors": vectors})


def dense_draft(matrix: np.ndarray) -> tuple[dict[str, np.ndarray], list[Claim]]:
    """For a symmetric float64 matrix: the witnesses "values" and "vectors", and unchecked `eigenvalue[i]` claims."""
    exponent = int(np.frexp(np.max(abs(matrix)))[1])
    spectrum, scale = approx_spectrum(np.ldexp(matrix, -exponent)), Fraction(2) ** exponent
    claims = [Claim.around(f"eigenvalue[{i}]", low * scale, high * scale) for i, (low, high) in spectrum.bounds.items()]
    return {**spectrum.witnesses, "values": np.ldexp(spectrum.witnesses["values"], exponent)}, claims
