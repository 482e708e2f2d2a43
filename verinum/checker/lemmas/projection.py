"""Eigenvalue bounds from trial vectors, for any self-adjoint operator A: docs/proofs/trial-vectors.md."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..core.errors import require
from ..core.floats import UNIT, Balls, inner_products, is_positive_definite, norms, up
from ..core.limits import Limit

# For rows u and guesses t: arrays, each with a bound on the norm of every row's error. The first is the Gram image
# (u itself in an orthonormal basis) and the second the residual A u - t u. Any more are the operator's own.
Images = Callable[[np.ndarray, np.ndarray], list[tuple[np.ndarray, Any]]]
Spread = Callable[[str, Callable[..., Any], list[tuple[Any, ...]]], list[Any]]  # runs a function on each job
TRIAL_VECTORS = Limit("trial vectors", 2**12)  # for callers of `project` to apply


@dataclass(frozen=True)
class Projection:
    """Trial vectors u_i with guesses t_i, in descending order, and residuals r_i = A u_i - t_i u_i."""

    guesses: np.ndarray
    gram: Balls  # <u_i, u_k>
    cross: Balls  # <u_i, r_k>
    square: Balls  # holds a matrix that is at least <r_i, r_k>, in the positive semidefinite order
    residuals: np.ndarray  # upper bounds for the norms of the residual images

    def __len__(self) -> int:
        return len(self.guesses)

    def negated(self) -> "Projection":
        """The same vectors, for -A."""
        return replace(self, guesses=-self.guesses, cross=-self.cross)

    def is_above(self, m: int, bound: Fraction) -> bool:
        """T1 (Rayleigh-Ritz): True only if the m-th largest eigenvalue exceeds `bound`."""
        if not 1 <= m <= len(self):
            return False
        shifts = Balls(self.guesses[:m]) - Balls.around(bound)
        return is_positive_definite(self.gram[:m, :m] * shifts + self.cross[:m, :m])

    def is_at_most(self, m: int, bound: Fraction, floor: Fraction, count: int) -> bool:
        """T2 (Lehmann): given that at most `count` eigenvalues exceed `floor`, True only if the m-th is <= `bound`."""
        if m < 1 or count > len(self) or bound < floor:
            return False
        return m > count or self.are_between(slice(m - 1, count), floor, bound)

    def are_between(self, part: slice, floor: Fraction, bound: Fraction) -> bool:
        """T2, for floor <= bound: True only if an eigenvalue lies strictly between them for each of these vectors."""
        above = (Balls(self.guesses[part]) - Balls.around(floor))[:, None]
        below = Balls.around(bound) - Balls(self.guesses[part])
        gram, cross, square = (matrix[part, part] for matrix in (self.gram, self.cross, self.square))
        return is_positive_definite(above * (below * gram - cross) + below * cross.transposed() - square)


def residual_image(products: np.ndarray, errors: Any, rows: np.ndarray, guesses: np.ndarray) -> tuple[np.ndarray, Any]:
    """F7: products - guesses * rows, in place, with the bound on its error."""
    for product, row, guess in zip(products, rows, guesses, strict=True):
        product -= guess * row
    return products, up(errors + 2 * UNIT * (abs(guesses) * norms(rows) + norms(products)))


def project(spread: Spread, images: Images, vectors: Any, guesses: np.ndarray) -> tuple[Projection, list[Balls]]:
    """T3: the projection on the rows of `vectors`, and their inner products with the operator's further images."""
    count, size = vectors.shape
    require(1 <= count <= size, "it needs a trial vector, and no more of them than each has entries")
    step = max(2, min(256, 2**25 // size) & ~1)
    parts = [slice(start, start + step) for start in range(0, count, step)]
    lengths = np.concatenate([norms(vectors[part]) for part in parts])
    require(np.all(lengths < 2.0**100), "a trial vector is too long or not finite")
    jobs = [(images, vectors, lengths, parts, part, guesses[part]) for part in parts]
    columns, bounds = zip(*spread("checking trial vectors", _columns, jobs), strict=True)
    gram, cross, *further = (_join(np.hstack, blocks) for blocks in zip(*columns, strict=True))
    residuals = np.concatenate(bounds)
    square = Balls(np.zeros((count, count)), up(np.outer(residuals, residuals)))  # Cauchy-Schwarz
    return Projection(guesses, gram, cross, square, residuals), further


def _columns(
    images: Images, vectors: Any, lengths: np.ndarray, parts: list[slice], part: slice, guesses: np.ndarray
) -> tuple[list[Balls], np.ndarray]:
    found = images(vectors[part].astype(float), guesses)
    stacked = np.vstack([rows for rows, _ in found])
    errors = np.concatenate([np.broadcast_to(error, len(guesses)) for _, error in found])
    residuals = up(norms(found[1][0]) + found[1][1])
    del found
    products = _join(np.vstack, [inner_products(vectors[rows], stacked, lengths[rows], errors) for rows in parts])
    return [products[:, start : start + len(guesses)] for start in range(0, len(errors), len(guesses))], residuals


def _join(stack: Callable[..., np.ndarray], blocks: Any) -> Balls:
    return Balls(stack([block.mid for block in blocks]), stack([block.rad for block in blocks]))
