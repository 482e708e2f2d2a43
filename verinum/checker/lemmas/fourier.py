"""A Fourier transform and Hankel products with proven error bounds: docs/proofs/floating-point.md, F5 and F6.

The transform is a chain of 16 x 16 matrix products, so it needs no more trust than matrix multiplication does.
"""

from functools import lru_cache

import numpy as np
from flint import acb, fmpq

from ..core.errors import require
from ..core.exact import working_precision
from ..core.floats import UNIT, norms, up

RADIX = 16
ENTRY_ERROR = 64 * UNIT  # of one stage, relative to the sum of the moduli that feed an entry
NORM_ERROR = 224 * UNIT  # of one stage, relative to the Euclidean norm


@lru_cache(maxsize=2)
def _stages(length: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each stage, its small Fourier matrix and its twiddle factors, each within 6 units of the true root."""
    split = 1 << (length.bit_length() // 2)
    with working_precision():
        roots = [acb(fmpq(-2 * k, length)).exp_pi_i() for k in (*range(split), *range(0, length, split))]
    require(all(root.rad() < 2.0**-150 for root in roots), "another thread lowered the precision during the check")
    fine, coarse = np.split(np.array([complex(root) for root in roots]), [split])
    stages, span = [], length
    while span > 1:
        radix = min(RADIX, span)
        small = np.outer(np.arange(radix), np.arange(radix)) % radix * (length // radix)
        twiddle = np.outer(np.arange(radix), np.arange(span // radix)) * (length // span)
        matrix, factors = (coarse[k // split] * fine[k % split] for k in (small, twiddle))
        stages.append((matrix, factors))
        span //= radix
    return stages


def _transform(values: np.ndarray, transposed: bool = False) -> np.ndarray:
    """The Fourier transform in digit-reversed order, or that map's transpose. It overwrites `values`."""
    spare = np.empty_like(values)
    for matrix, factors in _stages(len(values))[:: -1 if transposed else 1]:
        source, target = (array.reshape(-1, *factors.shape) for array in (values, spare))
        if factors.shape[1] == 1:
            np.matmul(source[..., 0], matrix, out=target[..., 0])
        elif transposed:
            np.matmul(matrix, np.multiply(source, factors, out=source), out=target)
        else:
            np.multiply(np.matmul(matrix, source, out=target), factors, out=target)
        values, spare = spare, values
    return values


def _scrambled_samples(coefficients: np.ndarray, length: int) -> tuple[np.ndarray, float]:
    padded = np.zeros(length, complex)
    padded[: len(coefficients)] = coefficients
    return _transform(padded), up(len(_stages(length)) * ENTRY_ERROR * np.sum(abs(coefficients)), length)


def samples(coefficients: np.ndarray, length: int) -> tuple[np.ndarray, float]:
    """F5: a real polynomial at exp(-2 pi i k / length), and a bound on each error. `length` is a power of two."""
    values, error = _scrambled_samples(coefficients, length)
    return values.reshape([len(matrix) for matrix, _ in _stages(length)]).T.ravel(), error


def hankel_products(entries: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """F6: H x for each row x, where H[i, j] = entries[i + j], and a bound on the norm of each error."""
    size = rows.shape[1]
    length = 1 << (2 * size - 1).bit_length()
    symbol, symbol_error = _scrambled_samples(entries, length)
    relative = up((2 * len(_stages(length)) * NORM_ERROR + 4 * UNIT) * np.max(abs(symbol)) + symbol_error)
    symbol = np.conjugate(symbol) / length
    products, errors = np.empty(rows.shape), np.empty(len(rows))
    for start in range(0, len(rows), 2):  # H is real, so one complex product serves two rows
        pair = slice(start, start + 2)
        packed = np.zeros(length, complex)
        packed.view(float).reshape(-1, 2)[:size, : len(rows[pair])] = rows[pair].T
        spectrum = _transform(packed)
        result = _transform(np.multiply(spectrum, symbol, out=spectrum), transposed=True)[:size]
        products[pair] = (result.real, result.imag)[: len(rows[pair])]
        errors[pair] = up(relative * norms(norms(rows[pair])))
    return products, errors
