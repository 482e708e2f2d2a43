"""A Fourier transform and Hankel products with proven error bounds: docs/proofs/floating-point.md, F5 and F6.

The transform is a chain of 16 x 16 matrix products, so it needs no more trust than matrix multiplication does.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb, fmpq

from ..core.errors import require
from ..core.exact import working_precision
from ..core.floats import UNIT, norms, up

RADIX = 16
ENTRY_ERROR = 64 * UNIT  # of one stage, relative to the sum of the moduli that feed an entry
NORM_ERROR = 224 * UNIT  # of one stage, relative to the Euclidean norm
PRODUCT_ERROR = 4 * UNIT  # of one complex multiplication
ROOT_RADIUS = 2.0**-150  # of the balls from which the roots of unity are rounded


class Stage(NamedTuple):
    """F5: a stage cuts the data into blocks with the shape of `twiddles`, and maps each to twiddles * (matrix @ it)."""

    matrix: np.ndarray
    twiddles: np.ndarray


@lru_cache(maxsize=2)
def _stages(length: int) -> list[Stage]:
    """F5: each root of unity is the product of two from short tables, and so is within 6 units of the true one."""
    split = 2 ** (length.bit_length() // 2)
    fine = _roots(range(split), length)
    coarse = _roots(range(0, length, split), length)

    def powers(rows: int, columns: int, period: int) -> np.ndarray:
        """Entry (j, k) is exp(-2 pi i j k / period)."""
        exponents = np.outer(np.arange(rows), np.arange(columns)) % period * (length // period)
        return coarse[exponents // split] * fine[exponents % split]

    stages = []
    block = length
    while block > 1:
        radix = min(RADIX, block)
        stages.append(Stage(powers(radix, radix, radix), powers(radix, block // radix, block)))
        block //= radix
    return stages


def _roots(exponents: range, length: int) -> np.ndarray:
    """exp(-2 pi i k / length) for each exponent k, rounded from a ball."""
    with working_precision():
        roots = [acb(fmpq(-2 * k, length)).exp_pi_i() for k in exponents]
    require(all(root.rad() < ROOT_RADIUS for root in roots), "another thread lowered the precision during the check")
    return np.array([complex(root) for root in roots])


def _transform(values: np.ndarray, transposed: bool = False) -> np.ndarray:
    """F5: the Fourier transform in digit-reversed order, or that map's transpose. It overwrites `values`."""
    stages = _stages(len(values))
    spare = np.empty_like(values)
    for matrix, twiddles in reversed(stages) if transposed else stages:
        source = values.reshape(-1, *twiddles.shape)
        target = spare.reshape(-1, *twiddles.shape)
        if twiddles.size == len(matrix):  # the last stage: its twiddles are 1, and its matrix is symmetric
            np.matmul(source[..., 0], matrix, out=target[..., 0])
        elif transposed:
            source *= twiddles
            np.matmul(matrix, source, out=target)
        else:
            np.matmul(matrix, source, out=target)
            target *= twiddles
        values, spare = spare, values
    return values


def _scrambled_samples(coefficients: np.ndarray, length: int) -> tuple[np.ndarray, float]:
    """`samples`, in digit-reversed order."""
    padded = np.zeros(length, complex)
    padded[: len(coefficients)] = coefficients
    error = up(len(_stages(length)) * ENTRY_ERROR * np.sum(abs(coefficients)), length)
    return _transform(padded), error


def samples(coefficients: np.ndarray, length: int) -> tuple[np.ndarray, float]:
    """F5(i): a real polynomial at exp(-2 pi i k / length), and a bound on each error. `length` is a power of two."""
    values, error = _scrambled_samples(coefficients, length)
    radices = [len(stage.matrix) for stage in _stages(length)]
    return values.reshape(radices).T.ravel(), error


def hankel_products(entries: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """F6: H x for each row x, where H[i, j] = entries[i + j], and a bound on the norm of each error.

    H is a transform, a product with the entries' own transform, and the transposed transform.
    """
    count, size = rows.shape
    length = 1 << (2 * size - 1).bit_length()
    symbol, symbol_error = _scrambled_samples(entries, length)
    rounding = 2 * len(_stages(length)) * NORM_ERROR + PRODUCT_ERROR
    relative_error = up(rounding * np.max(abs(symbol)) + symbol_error)
    multiplier = np.conjugate(symbol) / length
    products = np.empty(rows.shape)
    errors = np.empty(count)
    for start in range(0, count, 2):  # H is real, so one complex product serves two rows
        pair = slice(start, start + 2)
        packed = np.zeros(length, complex)
        for part, row in zip((packed.real, packed.imag), rows[pair], strict=False):
            part[:size] = row
        spectrum = _transform(packed)
        spectrum *= multiplier
        image = _transform(spectrum, transposed=True)
        for part, product in zip((image.real, image.imag), products[pair], strict=False):
            product[:] = part[:size]
        errors[pair] = up(relative_error * norms(norms(rows[pair])))
    return products, errors
