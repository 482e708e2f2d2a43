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
    residuals: np.ndarray  # upper bounds for the norms of the residual images; on several grids, of the r_i themselves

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


class Coarser(NamedTuple):
    """Further vectors, whose basis spans a part of the space that the trial vectors' basis spans."""

    vectors: Any
    restrict: Callable[[Image], Image]  # from inner products with the larger basis to those with theirs


class Overlap(NamedTuple):
    """Of coarser vectors v_i with the trial vectors."""

    gram: Balls  # <v_i, u_k>
    cross: Balls  # <v_i, r_k>


class Projected(NamedTuple):
    projection: Projection
    further: list[Balls]  # the trial vectors times each of the operator's further images
    overlaps: list[Overlap]  # one for each set of coarser vectors


class _Columns(NamedTuple):
    """One job's part of the projection."""

    products: list[Balls]  # for each image: every trial vector times that image of each of the job's vectors
    overlaps: list[list[Balls]]  # the same for each set of coarser vectors, with the first two images
    residuals: np.ndarray


def residual_image(products: np.ndarray, errors: Any, rows: np.ndarray, guesses: np.ndarray) -> Image:
    """F7: products - guesses * rows, in place. The multiplication and the subtraction each add a rounding."""
    for product, row, guess in zip(products, rows, guesses, strict=True):
        product -= guess * row
    rounding = 2 * UNIT * (abs(guesses) * norms(rows) + norms(products))
    return Image(products, up(errors + rounding))


def project(
    spread: Spread, images: Images, vectors: Any, guesses: np.ndarray, coarser: Sequence[Coarser] = ()
) -> Projected:
    """T3: the projection on the rows of `vectors`, and the other inner products that their images give."""
    count, size = vectors.shape
    require(1 <= count <= size, "it needs a trial vector, and no more of them than each has entries")
    pairs = max(1, min(JOB_ROWS, JOB_ENTRIES // size) // 2)  # a Hankel product takes two rows at a time
    lengths = _lengths(vectors)
    others = [(other, _lengths(other.vectors)) for other in coarser]
    jobs = [(images, vectors, lengths, others, part, guesses[part]) for part in _slices(count, 2 * pairs)]
    columns: list[_Columns] = spread("checking trial vectors", _columns, jobs)
    gram, cross, *further = _side_by_side([column.products for column in columns])
    overlaps = [Overlap(*_side_by_side([column.overlaps[n] for column in columns])) for n in range(len(coarser))]
    residuals = np.concatenate([column.residuals for column in columns])
    square = Balls(np.zeros((count, count)), up(np.outer(residuals, residuals)))  # by Cauchy-Schwarz
    return Projected(Projection(guesses, gram, cross, square, residuals), further, overlaps)


def _lengths(vectors: Any) -> np.ndarray:
    lengths = np.concatenate([norms(vectors[rows]) for rows in _readings(vectors)])
    require(np.all(lengths < LONGEST_VECTOR), "a trial vector is too long or not finite")
    return lengths


def _columns(
    images: Images,
    vectors: Any,
    lengths: np.ndarray,
    others: list[tuple[Coarser, np.ndarray]],
    part: slice,
    guesses: np.ndarray,
) -> _Columns:
    """For the images of the trial vectors in `part`."""
    count = len(guesses)
    stacked = _stacked(list(images(vectors[part].astype(float), guesses)))
    first_two = Image(stacked.rows[: 2 * count], stacked.errors[: 2 * count])
    return _Columns(
        products=_products(vectors, lengths, stacked, count),
        overlaps=[_products(other.vectors, own, other.restrict(first_two), count) for other, own in others],
        residuals=up(norms(first_two.rows[count:]) + first_two.errors[count:]),
    )


def _stacked(images: list[tuple[np.ndarray, Any]]) -> Image:
    """One image under another, so that one pass over the vectors serves them all. Each is let go once it is copied."""
    count, size = images[0][0].shape
    stacked = Image(np.empty((len(images) * count, size)), np.empty(len(images) * count))
    for place in _slices(len(stacked.rows), count):
        stacked.rows[place], stacked.errors[place] = images.pop(0)
    return stacked


def _products(vectors: Any, lengths: np.ndarray, stacked: Image, count: int) -> list[Balls]:
    """F3, for all these vectors and each stacked image, which has `count` rows."""
    blocks = [inner_products(vectors[rows], stacked.rows, lengths[rows], stacked.errors) for rows in _readings(vectors)]
    products = _join(np.vstack, blocks)
    return [products[:, place] for place in _slices(len(stacked.rows), count)]


def _side_by_side(by_job: list[list[Balls]]) -> list[Balls]:
    return [_join(np.hstack, blocks) for blocks in zip(*by_job, strict=True)]


def _readings(vectors: Any) -> list[slice]:
    count, size = vectors.shape
    return _slices(count, max(1, READ_ENTRIES // size))


def _slices(count: int, length: int) -> list[slice]:
    return [slice(start, start + length) for start in range(0, count, length)]


def _join(stack: Callable[..., np.ndarray], blocks: Sequence[Balls]) -> Balls:
    return Balls(stack([block.mid for block in blocks]), stack([block.rad for block in blocks]))
