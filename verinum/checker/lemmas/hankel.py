"""A Hankel matrix H[i, j] = entries[i + j] with float entries: docs/proofs/hankel.md, lemmas H1 and H2."""

import math
from fractions import Fraction
from operator import mul

import numpy as np
from flint import fmpz_poly

from ..core.exact import integers
from ..core.polynomials import exact_product
from .fourier import hankel_products
from .projection import Image, residual_image


def images(entries: np.ndarray, rows: np.ndarray, guesses: np.ndarray) -> list[Image]:
    """With `entries` fixed, this is what `project` needs: the rows themselves, and their residuals."""
    products, errors = hankel_products(entries, rows)
    return [Image(rows, 0.0), residual_image(products, errors, rows, guesses)]


def repeats(length: int) -> list[int]:
    """How often each of the `length` entries occurs in the matrix."""
    return [min(n + 1, length - n) for n in range(length)]


def trace_of_square(entries: np.ndarray) -> Fraction:
    """H1: the sum of the squares of the eigenvalues is that of the squares of the entries. It is exact."""
    h, exponent = integers(entries)
    squares = [entry * entry for entry in h]
    return _dot(repeats(len(h)), squares) * Fraction(4) ** exponent


def trace_of_fourth_power(entries: np.ndarray) -> Fraction:
    """H2: the sum of the fourth powers of the eigenvalues is that of the squared norms of the columns of C = H².

    C[i + 1, j + 1] = C[i, j] + a_i a_j - b_i b_j, so each norm follows from the one before. The result is exact.
    """
    h, exponent = integers(entries)
    common = math.gcd(*h) or 1  # dividing by it only shortens the numbers
    h = [entry // common for entry in h]
    size = (len(h) + 1) // 2
    symbol = fmpz_poly(h)

    def times_matrix(vector: list[int]) -> list[int]:
        product = exact_product(symbol, fmpz_poly(vector[::-1]))
        return [int(product[size - 1 + i]) for i in range(size)]

    def weighted(vector: list[int]) -> list[int]:
        """The step from column j to the next is part of the norms of all the size - 1 - j later columns."""
        return [(size - 1 - j) * entry for j, entry in enumerate(vector)]

    a = [*h[size:], 0]
    b = [*h[: size - 1], 0]
    corner = h[size - 1]
    column = times_matrix(h[:size])  # the first of C
    total = size * _dot(column, column) + _dot(weighted(column[1:]), column[1:])
    column = [entry - corner * other for entry, other in zip(column, h[size - 1 :], strict=True)]  # H b
    total -= 2 * _dot(times_matrix(weighted(b)), column) - _dot(weighted(b), b) * _dot(b, b)
    column = times_matrix(h[size - 1 :])  # the last of C
    total -= _dot(weighted(column), column)
    column = [_dot(a, b), *(column[i] - corner * h[i] for i in range(size - 1))]  # H a
    total += 2 * _dot(times_matrix(weighted(a)), column) + _dot(weighted(a), a) * _dot(a, a)
    total -= 2 * _dot(weighted(a), b) * _dot(a, b)
    return total * common**4 * Fraction(16) ** exponent


def _dot(left: list[int], right: list[int]) -> int:
    return sum(map(mul, left, right))
