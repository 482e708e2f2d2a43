"""Eigenvalue bounds from trial vectors, for any self-adjoint operator A: docs/proofs/trial-vectors.md."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.errors import require
from ..core.floats import UNIT, Balls, inner_products, is_positive_definite, norms, up
from ..core.limits import Limit

TRIAL_VECTORS = Limit("trial vectors", 2**12)  # for callers of `project` to apply
LONGEST_VECTOR = 2.0**100  # far from overflow
# These change only the time and the memory that a projection takes.
JOB_ROWS = 32
JOB_ENTRIES = 2**25
READ_ENTRIES = 2**27  # of the trial vectors, at a time


class Image(NamedTuple):
    """What some linear map gives for each of some rows, and a bound on the norm of each row's error."""

    rows: np.ndarray
    errors: Any


# From rows u and guesses t to their images. The first is the Gram image (u itself in an orthonormal basis), and the
# second the residual A u - t u. Any more are the operator's own.
Images = Callable[[np.ndarray, np.ndarray], Sequence[tuple[np.ndarray, Any]]]
Spread = Callable[[str, Callable[..., Any], list[tuple[Any, ...]]], list[Any]]  # runs a function on each job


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
        """T1 (Rayleigh-Ritz): if A - bound is positive on the first m vectors, the m-th eigenvalue exceeds `bound`."""
        if not 1 <= m <= len(self):
            return False
        shifts = Balls(self.guesses[:m]) - Balls.around(bound)
        return is_positive_definite(self.gram[:m, :m] * shifts + self.cross[:m, :m])

    def is_at_most(self, m: int, bound: Fraction, floor: Fraction, count: int) -> bool:
        """T2(ii) (Lehmann): True only if the m-th eigenvalue is at most `bound`, given that at most `count` of them
        exceed `floor`. It is, if count - m + 1 of those lie below `bound`."""
        if m < 1 or count > len(self) or bound < floor:
            return False
        return m > count or self.are_between(slice(m - 1, count), floor, bound)

    def are_between(self, part: slice, floor: Fraction, bound: Fraction) -> bool:
        """T2(i), for floor <= bound: if (A - floor)(bound - A) is positive on these vectors, as many eigenvalues lie
        strictly between `floor` and `bound`."""
        guesses = Balls(self.guesses[part])
        above = (guesses - Balls.around(floor))[:, None]
        below = Balls.around(bound) - guesses
        gram = self.gram[part, part]
        cross = self.cross[part, part]
        square = self.square[part, part]
        return is_positive_definite(above * (below * gram - cross) + below * cross.transposed() - square)


class _Columns(NamedTuple):
    """One job's part of the projection."""

    products: list[Balls]  # for each image: every trial vector times that image of each of the job's vectors
    residuals: np.ndarray


def residual_image(products: np.ndarray, errors: Any, rows: np.ndarray, guesses: np.ndarray) -> Image:
    """F7: products - guesses * rows, in place. The multiplication and the subtraction each add a rounding."""
    for product, row, guess in zip(products, rows, guesses, strict=True):
        product -= guess * row
    rounding = 2 * UNIT * (abs(guesses) * norms(rows) + norms(products))
    return Image(products, up(errors + rounding))


def project(spread: Spread, images: Images, vectors: Any, guesses: np.ndarray) -> tuple[Projection, list[Balls]]:
    """T3: the projection on the rows of `vectors`, and their inner products with the operator's further images."""
    count, size = vectors.shape
    require(1 <= count <= size, "it needs a trial vector, and no more of them than each has entries")
    pairs = max(1, min(JOB_ROWS, JOB_ENTRIES // size) // 2)  # a Hankel product takes two rows at a time
    parts = _slices(count, 2 * pairs)
    lengths = np.concatenate([norms(vectors[part]) for part in parts])
    require(np.all(lengths < LONGEST_VECTOR), "a trial vector is too long or not finite")
    jobs = [(images, vectors, lengths, part, guesses[part]) for part in parts]
    columns: list[_Columns] = spread("checking trial vectors", _columns, jobs)
    by_image = zip(*(column.products for column in columns), strict=True)
    gram, cross, *further = (_join(np.hstack, blocks) for blocks in by_image)
    residuals = np.concatenate([column.residuals for column in columns])
    square = Balls(np.zeros((count, count)), up(np.outer(residuals, residuals)))  # by Cauchy-Schwarz
    return Projection(guesses, gram, cross, square, residuals), further


def _columns(images: Images, vectors: Any, lengths: np.ndarray, part: slice, guesses: np.ndarray) -> _Columns:
    """F3, for all the trial vectors and the images of those in `part`."""
    count, size = vectors.shape
    stacked = _stacked(images(vectors[part].astype(float), guesses))
    blocks = [
        inner_products(vectors[rows], stacked.rows, lengths[rows], stacked.errors)
        for rows in _slices(count, max(1, READ_ENTRIES // size))
    ]
    products = _join(np.vstack, blocks)
    places = _slices(len(stacked.rows), len(guesses))
    _, residual, *_ = places
    residuals = up(norms(stacked.rows[residual]) + stacked.errors[residual])
    return _Columns([products[:, place] for place in places], residuals)


def _stacked(images: Sequence[tuple[np.ndarray, Any]]) -> Image:
    """One image under another, so that a single pass over the trial vectors serves them all."""
    errors = [np.broadcast_to(error, len(rows)) for rows, error in images]
    return Image(np.vstack([rows for rows, _ in images]), np.concatenate(errors))


def _slices(count: int, length: int) -> list[slice]:
    return [slice(start, start + length) for start in range(0, count, length)]


def _join(stack: Callable[..., np.ndarray], blocks: Sequence[Balls]) -> Balls:
    return Balls(stack([block.mid for block in blocks]), stack([block.rad for block in blocks]))
