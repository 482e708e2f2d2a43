"""Trial functions on several grids of hats, each a refinement of the last: docs/proofs/sharp-method.md, lemma S11."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.floats import UNIT, Balls, norms, up
from ..lemmas.projection import Image, Overlap, Projection

HALVING_NORM = 1.5  # more than √2, the norm of one step of `restricted`


class Grid(NamedTuple):
    """One sign's trial functions on one grid, in that grid's scaled inner product."""

    refinement: int  # its cells in one cell of the first grid: a power of two
    projection: Projection
    overlaps: list[Overlap]  # with the functions on each coarser grid, in order


def restricted(image: Image, size: int) -> Image:
    """S11: from inner products with the hats to those with `size` coarser hats. The ratio is a power of two."""
    rows, errors = image
    while rows.shape[1] > size:
        errors = up(HALVING_NORM * (errors + 3 * UNIT * norms(rows)))
        odd = rows[:, 1::2]
        beside = odd.copy()
        beside[:, 1:] += odd[:, :-1]
        rows = rows[:, ::2] + beside / 2
    return Image(rows, errors)


def joined(grids: Sequence[Grid]) -> Projection:
    """S11: the projection on all the functions, by descending guess, in the first grid's inner product."""
    if len(grids) == 1:
        return grids[0].projection
    guesses = np.concatenate([grid.projection.guesses for grid in grids])
    gram, cross, square = (Balls(*np.zeros((2, len(guesses), len(guesses)))) for _ in range(3))
    lengths = np.zeros(len(guesses))
    earlier: list[slice] = []
    for refinement, projection, overlaps in grids:
        start = earlier[-1].stop if earlier else 0
        own = slice(start, start + len(projection))
        scale = Balls(1 / refinement)
        _put(gram, own, own, scale * projection.gram)
        _put(cross, own, own, scale * projection.cross)
        _put(square, own, own, scale * projection.square)
        lengths[own] = up(np.sqrt(np.diagonal(square[own, own].magnitude())))
        for other, overlap in zip(earlier, overlaps, strict=True):
            distances = Balls(guesses[own]) - Balls(guesses[other, None])
            mirrored = overlap.cross + distances * overlap.gram
            bound = up(np.outer(lengths[other], lengths[own]))  # by Cauchy-Schwarz
            _put(gram, other, own, scale * overlap.gram)
            _put(gram, own, other, (scale * overlap.gram).transposed())
            _put(cross, other, own, scale * overlap.cross)
            _put(cross, own, other, (scale * mirrored).transposed())
            square.rad[other, own] = bound
            square.rad[own, other] = bound.T
        earlier.append(own)
    order = np.argsort(-abs(guesses), kind="stable")
    places = np.ix_(order, order)
    return Projection(guesses[order], gram[places], cross[places], square[places], lengths[order])


def _put(matrix: Balls, rows: slice, columns: slice, block: Balls) -> None:
    matrix.mid[rows, columns] = block.mid
    matrix.rad[rows, columns] = block.rad
