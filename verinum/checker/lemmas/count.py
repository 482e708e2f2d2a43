"""How many singular values of a Hankel matrix can exceed a level: docs/proofs/hankel.md, lemmas H3 to H5."""

import math
import operator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly

from ..core.errors import require
from ..core.floats import UNIT, up
from ..core.polynomials import exact_product
from .fourier import samples
from .projection import Spread

KEPT_BITS = 52  # of the largest entry, and of the witness's largest coefficient
TERMS = 14  # of the Taylor polynomial on an arc
TERM_ROUNDINGS = 5  # from the coefficients of one derivative to those of the next
HALVING_ERROR = 64 * UNIT  # relative to the sum of the moduli of an arc's coefficients
LEAST_ARCS = 64
SPARE_ARCS = 2**16  # that may be pending, beyond those at the start
MAX_HALVINGS = 24
POWERS_OF_MINUS_I = (1, -1j, -1, 1j)
# Row j holds the coefficients of ((s - 1) / 2)^j, then those of ((s + 1) / 2)^j. All are exact floats.
HALVES = np.array(
    [[math.comb(j, i) * sign ** (i + j) / 2**j for sign in (-1, 1) for i in range(TERMS)] for j in range(TERMS)]
)
TOO_CLOSE = "the count's witness comes too close to zero on the circle"


class Count(NamedTuple):
    """At most `number` singular values exceed `level`."""

    number: int
    level: Fraction


def count_above(entries: np.ndarray, witness: np.ndarray, level: Fraction, spread: Spread | None = None) -> Count:
    """H3: if |Γx| < level |x| on the unit circle, no more singular values exceed the level than x has zeros inside.

    That holds for every Hankel matrix with these entries. The level that is returned allows for rounding them.
    With `spread`, the inequality and the zeros are examined side by side.
    """
    require(level > 0, "the count needs a positive level")
    gamma, unit = _rounded(entries)
    x, _ = _rounded(witness)
    jobs: list[tuple] = [(_require_dominated, gamma, x, level / unit), (zeros_in_disc, x)]
    _, zeros = spread("checking the count", operator.call, jobs) if spread else (operator.call(*job) for job in jobs)
    return Count(zeros, level + len(entries) * unit / 2)


def _rounded(values: np.ndarray) -> tuple[np.ndarray, Fraction]:
    """Whole numbers of at most 52 bits, and a unit. Times the unit, they are within half a unit of `values`."""
    _, largest_exponent = math.frexp(np.max(abs(values)))
    exponent = largest_exponent - KEPT_BITS
    return np.rint(np.ldexp(values, -exponent)), Fraction(2) ** exponent


def _require_dominated(gamma: np.ndarray, x: np.ndarray, level: Fraction) -> None:
    """H4: level² |x|² - |Γx|² is a cosine series, which is positive if its constant term outweighs all the others."""
    length = len(x)
    witness = _polynomial(x)
    reversed_witness = _polynomial(x[::-1])

    def correlation(first: fmpz_poly, reversed_second: fmpz_poly) -> fmpz_poly:
        """Coefficient i is the sum over j of first[i + j] second[j]."""
        return exact_product(first, reversed_second).right_shift(length - 1)

    image = correlation(_polynomial(gamma), reversed_witness)
    reversed_image = fmpz_poly([image[i] for i in reversed(range(length))])
    cosines = correlation(image, reversed_image) * -(level.denominator**2)
    cosines += correlation(witness, reversed_witness) * level.numerator**2
    others = sum(abs(cosines[i]) for i in range(1, length))
    require(cosines[0] > 2 * others, "the count's witness does not dominate its image on the unit circle")


def _polynomial(whole_numbers: np.ndarray) -> fmpz_poly:
    return fmpz_poly(whole_numbers.astype(np.int64).tolist())


def zeros_in_disc(x: np.ndarray) -> int:
    """H5: the winding number of a real polynomial. From one settled arc to the next, it turns by the change of side."""
    sides = _sides_in_order(x)
    changes = np.roll(sides, -1) - sides
    quarter_turns = (changes + 1) % 4 - 1  # each is -1, 0 or 1
    return -int(quarter_turns.sum()) // 4  # the arcs run clockwise


def _sides_in_order(x: np.ndarray) -> np.ndarray:
    """H5: cut the circle until x maps each arc into an open half-plane Re(w / i^q) > 0, and list those sides q."""
    count = max(LEAST_ARCS, 1 << (2 * len(x) - 1).bit_length())
    arcs, error = _taylor_models(x, count)
    width = 2**MAX_HALVINGS
    starts = np.arange(count, dtype=np.int64) * width
    settled_starts = []
    settled_sides = []
    while len(arcs):
        require(width > 0 and len(arcs) <= count + SPARE_ARCS, TOO_CLOSE)
        inside = _half_planes(arcs, error)
        settled = inside.any(axis=0)
        settled_starts.append(starts[settled])
        settled_sides.append(inside.argmax(axis=0)[settled])
        arcs, error = _halved(arcs[~settled], error)
        width //= 2
        starts = np.stack([starts[~settled], starts[~settled] + width], axis=1).ravel()
    order = np.argsort(np.concatenate(settled_starts), kind="stable")
    return np.concatenate(settled_sides)[order]


def _half_planes(arcs: np.ndarray, error: float) -> np.ndarray:
    """Row q tells which arcs certainly lie on the side q: those whose centre is further in than they can reach."""
    centre = arcs[:, 0]
    reach = up(sum(abs(arcs[:, j]) for j in range(1, TERMS)) + error, TERMS)
    return np.stack([centre.real > reach, centre.imag > reach, -centre.real > reach, -centre.imag > reach])


def _halved(arcs: np.ndarray, error: float) -> tuple[np.ndarray, float]:
    """The polynomials on the two halves of each arc, in order, and their error."""
    largest = np.max(np.sum(abs(arcs), axis=1), initial=0.0)
    return (arcs @ HALVES).reshape(-1, TERMS), up(error + HALVING_ERROR * largest, TERMS)


def _taylor_models(x: np.ndarray, count: int) -> tuple[np.ndarray, float]:
    """H5: row m is a polynomial in s, within the error of x(exp(-i pi (2m + s) / count)) for -1 <= s <= 1."""
    angles = np.arange(len(x)) * (math.pi / count)
    arcs = np.empty((TERMS, count), complex)
    term = x
    error = 0.0
    for j in range(TERMS):
        values, sample_error = samples(term, count)
        np.multiply(values, POWERS_OF_MINUS_I[j % 4], out=arcs[j])
        error += sample_error + TERM_ROUNDINGS * j * UNIT * np.sum(abs(term))
        term = term * angles / (j + 1)
    remainder = np.sum(abs(term))
    return arcs.T, up(error + remainder, len(x) + (TERM_ROUNDINGS + 1) * TERMS)
