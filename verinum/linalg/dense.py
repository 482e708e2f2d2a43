"""Witnesses for every eigenvalue of a dense matrix, refined past double precision where the digits need it."""

import math

import numpy as np
import scipy.linalg
from flint import arb, arb_mat, nmod_mat

from ..approx.refinement import approx_refined_pairs
from ..checker import working_precision
from ..checker.matrix.dense import LIMB_BITS, from_limbs, symmetric
from ..errors import NotProved
from ..inputs import Matrix
from ..inputs.exact import rationals
from .forecast import Forecast

MAX_REFINED_ROWS = 1000
MAX_LIMBS = 128
PRIME = 2**61 - 1


def approx_eigh(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Ascending values, and vectors as rows."""
    try:
        values, vectors = scipy.linalg.eigh(matrix.T, driver="evd", check_finite=False)
    except scipy.linalg.LinAlgError:
        values, vectors = scipy.linalg.eigh(matrix.T, driver="ev", check_finite=False)
    return values, np.ascontiguousarray(vectors.T)


def dense_forecast(matrix: Matrix, indices: list[int], digits: int | None) -> Forecast:
    values, vectors = approx_eigh(symmetric(matrix.approx_entries, matrix.shape[0]))
    forecast = Forecast(matrix, {"values": values[None], "vectors": vectors[None]})
    if digits is None or matrix.shape[0] > MAX_REFINED_ROWS:
        return forecast
    limbs = math.ceil((digits * math.log2(10) + 30) / LIMB_BITS)
    while len(forecast.found["values"]) < MAX_LIMBS and _more_precision_helps(forecast, indices, digits):
        limbs = min(MAX_LIMBS, max(limbs, 2 * len(forecast.found["values"])))
        try:
            forecast = Forecast(matrix, _refined(matrix, forecast.found["vectors"], limbs))
        except NotProved:
            break
    return forecast


def _more_precision_helps(forecast: Forecast, indices: list[int], digits: int) -> bool:
    """It does until the digits are there and only true zeros look like zero, or until the matrix's radii dominate."""
    refined = len(forecast.found["values"]) > 1
    if refined and max(forecast.estimates[i].width for i in indices) <= forecast.distance / 1000:
        return False
    if forecast.lacking_digits(indices, digits):
        return True
    zeros = {i for i, estimate in forecast.estimates.items() if estimate.lower <= 0 <= estimate.upper}
    return bool(zeros.intersection(indices)) and len(zeros) > _approx_nullity(forecast.matrix)


def _approx_nullity(matrix: Matrix) -> int:
    """The nullity modulo a large prime."""
    ratios = ((int(x.p), int(x.q)) for x in rationals(matrix.entries))
    residues = np.array([top * pow(bottom % PRIME or 1, -1, PRIME) % PRIME for top, bottom in ratios], object)
    return matrix.shape[0] - nmod_mat(symmetric(residues, matrix.shape[0]).tolist(), PRIME).rank()


def _refined(matrix: Matrix, start: np.ndarray, limbs: int) -> dict[str, np.ndarray]:
    bits = LIMB_BITS * limbs
    with working_precision(bits + 64):
        factor = arb(2) ** -matrix.scale
        entries = np.array([(arb(x) * factor).mid() for x in rationals(matrix.entries)], object)
        scaled = arb_mat(symmetric(entries, matrix.shape[0]).tolist())
        values, vectors = approx_refined_pairs(scaled, from_limbs(start), bits)
        # Whole multiples of the last limb's unit keep their order when they are split.
        values = np.array([((value * 2 ** (bits - 8)).mid().floor() / 2 ** (bits - 8)) for value in values], object)
        return {"values": _limbs(values, limbs), "vectors": _limbs(vectors, limbs)}


def _limbs(numbers: np.ndarray, count: int) -> np.ndarray:
    limbs = np.empty((count, *numbers.shape))
    for limb in limbs:
        limb[...] = numbers.astype(float)
        numbers = (numbers - limb.astype(object)) * 2**LIMB_BITS
    return limbs
