"""A randomised test of a bound on a deflated Hankel matrix's norm: docs/proofs/probable.md. Passing is no proof."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb

from ...checker import working_precision
from ...checker.core.floats import UNIT, norms, require_ieee_arithmetic, up
from ...checker.lemmas.fourier import hankel_products

VECTORS = 4
SMALL_BALL = 0.00159  # R1: a random vector's share of a fixed unit vector is below this with probability under 2^-8
FAILURE_PROBABILITY = Fraction(1, 2**32)
MAX_DEGREE = 3000
TILE = 4096


def random_rows(seed: int, size: int) -> np.ndarray:
    """The midpoints of 2^48 equal parts of [-1, 1], chosen by SHAKE-256 from the seed and the size."""
    stream = hashlib.shake_256(f"verinum {seed} {size}".encode()).digest(8 * VECTORS * size)
    cells = np.frombuffer(stream, "<u8").reshape(VECTORS, size) >> np.uint64(16)
    return (2 * cells.astype(float) + 1) / 2**48 - 1


@dataclass(frozen=True)
class Deflated:
    """A = H - Σ values[j] v_j v_jᵀ, where v_j is the sparse matrix `lift` times row j of `vectors`."""

    entries: np.ndarray
    values: np.ndarray
    vectors: Any
    lift: Any

    @cached_property
    def _basis(self) -> np.ndarray:
        return self.vectors[: len(self.values)]

    @cached_property
    def _relative_error(self) -> float:
        """R3, for the sum over j."""
        lift, (count, nodes) = abs(self.lift), self._basis.shape
        terms = int((lift > 0).sum(axis=0).max() + (lift > 0).sum(axis=1).max())
        depth = terms + TILE + nodes // TILE + count + 4
        weight = np.sum(abs(self.values) * norms(self._basis) ** 2)
        return up(1.01 * depth * UNIT * lift.sum(axis=0).max() * lift.sum(axis=1).max() * weight, depth)

    def __call__(self, rows: np.ndarray) -> tuple[np.ndarray, float]:
        """A x for each row x, and a bound on the Frobenius norm of the error."""
        products, errors = hankel_products(self.entries, rows)
        restricted, basis = rows @ self.lift, self._basis
        tiles = [slice(start, start + TILE) for start in range(0, basis.shape[1], TILE)]
        shares = sum(restricted[:, tile] @ basis[:, tile].T for tile in tiles)
        products -= ((shares * self.values) @ basis) @ self.lift.T
        return products, up(norms(errors) + self._relative_error * _norm(rows) + 2 * UNIT * _norm(products))


def _norm(rows: np.ndarray) -> float:
    return float(norms(norms(rows)))


def passing_degree(matrix: Deflated, radius: float, bound: float, seed: int) -> int:
    """R2: the degree of the Chebyshev filter that passed the test of ‖A‖₂ < `bound`, or 0 if none did.

    If ‖A‖₂ ≥ `bound`, a pass has probability at most FAILURE_PROBABILITY. `radius` is a guess at ‖A‖₂.
    """
    require_ieee_arithmetic()
    scale = 1 / radius

    def step(rows: np.ndarray, factor: float, earlier: Any) -> tuple[np.ndarray, float]:
        products, error = matrix(rows)
        result = factor * products - earlier
        return result, float(up(factor * error + 2 * UNIT * (factor * _norm(products) + _norm(result))))

    with np.errstate(all="ignore"):
        earlier, first_error = step(random_rows(seed, matrix.lift.shape[0]), scale, 0.0)
        rows, error = step(earlier, scale, 0.0)
        errors = [error]
        while len(errors) <= MAX_DEGREE and np.isfinite(errors[-1]):
            if _passes(bound, scale, first_error, errors, _norm(rows)):
                return len(errors)
            earlier, (rows, error) = rows, step(rows, 2 * scale, earlier)
            errors.append(error)
    return 0


def _passes(bound: float, scale: float, first_error: float, errors: list[float], norm: float) -> bool:
    with working_precision():
        angle = (arb(bound) * scale).acosh()
        growth = (len(errors) * angle).cosh()
        if not growth * SMALL_BALL > norm:
            return False
        drift = sum(error * (-k * angle).exp() for k, error in enumerate(errors)) / angle.sinh()
        return bool(growth * (SMALL_BALL - drift - first_error) > norm)
