"""How many singular values of a Hankel matrix can exceed a level: docs/proofs/hankel.md, lemmas H3 to H5."""

import math
from fractions import Fraction

import numpy as np
from flint import fmpz_poly

from ..core.errors import require
from ..core.floats import UNIT, up
from ..core.polynomials import exact_product
from .fourier import samples

TERMS = 14
MAX_HALVINGS = 24
# Row j holds the coefficients of ((s - 1) / 2)^j, then those of ((s + 1) / 2)^j. All are exact floats.
HALVES = np.array(
    [[math.comb(j, i) * sign ** (i + j) / 2**j for sign in (-1, 1) for i in range(TERMS)] for j in range(TERMS)]
)


def count_above(entries: np.ndarray, witness: np.ndarray, level: Fraction) -> tuple[int, Fraction]:
    """H3: (k, s) such that no Hankel matrix with these entries has more than k singular values above s."""
    require(level > 0, "the count needs a positive level")
    gamma, unit = _rounded(entries)
    x, _ = _rounded(witness)
    _require_dominated(gamma.astype(np.int64).tolist(), x.astype(np.int64).tolist(), level / unit)
    return zeros_in_disc(x), level + len(entries) * unit / 2


def _rounded(values: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Whole numbers of at most 52 bits which, times the unit, are within half a unit of `values`."""
    exponent = math.frexp(np.max(abs(values)))[1] - 52
    return np.rint(np.ldexp(values, -exponent)), Fraction(2) ** exponent


def _require_dominated(gamma: list[int], x: list[int], level: Fraction) -> None:
    """H4: |(Gamma x)(z)| < level |x(z)| on the unit circle, by exact autocorrelations."""
    length, reverse = len(x), fmpz_poly(x[::-1])
    image = exact_product(fmpz_poly(gamma), reverse).right_shift(length - 1)
    image_reverse = fmpz_poly([image[i] for i in reversed(range(length))])
    difference = exact_product(fmpz_poly(x), reverse).right_shift(length - 1) * level.numerator**2
    difference -= exact_product(image, image_reverse).right_shift(length - 1) * level.denominator**2
    others = sum(abs(difference[i]) for i in range(1, length))
    require(difference[0] > 2 * others, "the count's witness does not dominate its image on the unit circle")


def zeros_in_disc(x: np.ndarray) -> int:
    """H5: the winding number of a real polynomial, from arcs whose images each lie in an open half-plane."""
    cells = max(64, 1 << (2 * len(x) - 1).bit_length())
    arcs, error = _taylor_models(x, cells)
    width = 1 << MAX_HALVINGS
    starts, done_starts, done_sides = np.arange(cells, dtype=np.int64) * width, [], []
    while len(arcs):
        require(width > 0 and len(arcs) <= cells + 2**16, "the count's witness comes too close to zero on the circle")
        reach = up(sum(abs(arcs[:, j]) for j in range(1, TERMS)) + error, TERMS)
        centre = arcs[:, 0]
        sides = np.stack([centre.real > reach, centre.imag > reach, -centre.real > reach, -centre.imag > reach])
        settled = sides.any(axis=0)
        done_starts.append(starts[settled])
        done_sides.append(sides.argmax(axis=0)[settled])
        arcs, width = arcs[~settled], width // 2
        error = up(error + 64 * UNIT * np.max(np.sum(abs(arcs), axis=1), initial=0.0), TERMS)
        starts = np.stack([starts[~settled], starts[~settled] + width], axis=1).ravel()
        arcs = (arcs @ HALVES).reshape(-1, TERMS)
    order = np.concatenate(done_sides)[np.argsort(np.concatenate(done_starts), kind="stable")]
    quarter_turns = (np.roll(order, -1) - order + 1) % 4 - 1
    return -int(quarter_turns.sum()) // 4  # the samples run clockwise


def _taylor_models(x: np.ndarray, cells: int) -> tuple[np.ndarray, float]:
    """Row k: a polynomial in s that is within the error of x(exp(-i pi (2k + s) / cells)) for -1 <= s <= 1."""
    angles = np.arange(len(x)) * (math.pi / cells)
    arcs, term, error = np.empty((TERMS, cells), complex), x, 0.0
    for j in range(TERMS):
        values, sample_error = samples(term, cells)
        arcs[j] = values * (1, -1j, -1, 1j)[j % 4]
        error += sample_error + 5 * j * UNIT * np.sum(abs(term))
        term = term * angles / (j + 1)
    return arcs.T, up(error + np.sum(abs(term)), len(x) + 6 * TERMS)
