"""A Hankel matrix H[i, j] = entries[i + j] with float entries: docs/proofs/hankel.md, lemmas H1 and H2."""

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
    size = (len(h) + 1) // 2
    symbol = fmpz_poly(h)

    def times_matrix(vector: list[int]) -> list[int]:
        product = exact_product(symbol, fmpz_poly(vector[::-1]))
        return [int(product[size - 1 + i]) for i in range(size)]

    first_column = times_matrix(h[:size])
    last_column = times_matrix(h[size - 1 :])
    a = [*h[size:], 0]
    b = [*h[: size - 1], 0]
    c_a = times_matrix(times_matrix(a))
    c_b = times_matrix(times_matrix(b))
    a_a = _dot(a, a)
    a_b = _dot(a, b)
    b_b = _dot(b, b)
    squared_norm = _dot(first_column, first_column)
    total = squared_norm
    for j in range(size - 1):
        squared_norm += first_column[j + 1] ** 2 - last_column[j] ** 2
        squared_norm += a[j] * (2 * c_a[j] + a[j] * a_a)
        squared_norm -= b[j] * (2 * c_b[j] - b[j] * b_b)
        squared_norm -= 2 * a[j] * b[j] * a_b
        total += squared_norm
    return total * Fraction(16) ** exponent


def _dot(left: list[int], right: list[int]) -> int:
    return sum(map(mul, left, right))
