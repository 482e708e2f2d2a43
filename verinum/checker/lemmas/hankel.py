"""A Hankel matrix H[i, j] = entries[i + j] with float entries: docs/proofs/hankel.md, lemmas H1 and H2."""

from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np
from flint import fmpz_poly

from ..core.exact import integers
from ..core.polynomials import exact_product
from .fourier import hankel_products
from .projection import residual_image


def images(entries: np.ndarray, rows: np.ndarray, guesses: np.ndarray) -> list[tuple[np.ndarray, Any]]:
    """With `entries` fixed, this is what `project` needs."""
    return [(rows, 0.0), residual_image(*hankel_products(entries, rows), rows, guesses)]


def repeats(length: int) -> list[int]:
    """How often each of the `length` entries occurs in the matrix."""
    return [*range(1, length // 2 + 1), *range(length // 2 + 1, 0, -1)]


def trace_of_square(entries: np.ndarray) -> Fraction:
    """H1: the sum of the squares of the eigenvalues, exactly."""
    h, exponent = integers(entries)
    return sum(map(mul, repeats(len(h)), map(mul, h, h))) * Fraction(4) ** exponent


def trace_of_fourth_power(entries: np.ndarray) -> Fraction:
    """H2: the sum of the fourth powers of the eigenvalues, exactly, from six polynomial products."""
    h, exponent = integers(entries)
    size, symbol = (len(h) + 1) // 2, fmpz_poly(h)

    def times_matrix(vector: list[int]) -> list[int]:
        product = exact_product(symbol, fmpz_poly(vector[::-1])).right_shift(size - 1)
        return [int(product[i]) for i in range(size)]

    def dot(left: list[int], right: list[int]) -> int:
        return sum(map(mul, left, right))

    first, last = times_matrix(h[:size]), times_matrix(h[size - 1 :])  # columns of H^2
    entering, leaving = [*h[size:], 0], [*h[: size - 1], 0]
    on_entering, on_leaving = (times_matrix(times_matrix(vector)) for vector in (entering, leaving))
    aa, bb, ab = dot(entering, entering), dot(leaving, leaving), dot(entering, leaving)
    changes = (
        f * f - g * g + a * (2 * ta + a * aa) - b * (2 * tb - b * bb) - 2 * a * b * ab
        for f, g, a, b, ta, tb in zip(first[1:], last, entering, leaving, on_entering, on_leaving, strict=False)
    )
    return sum(accumulate(changes, initial=dot(first, first))) * Fraction(16) ** exponent
