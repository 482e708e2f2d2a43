"""Products with a sparse symmetric matrix, and a count of its eigenvalues: docs/proofs/matrices.md, M10 and M11."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..core.errors import require
from ..core.floats import UNIT, norms, up
from ..core.limits import Allowance, Limit
from .projection import residual_image

FRONT_ROWS = Limit("rows in one front", 2**12)
FRONT_ENTRIES = Limit("entries of fronts for each row", 2**13)
WAITING = Limit("entries of waiting updates", 2**24)


class Entries(NamedTuple):
    """Both triangles of a symmetric matrix. No position occurs twice."""

    size: int
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray

    @staticmethod
    def mirrored(size: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> "Entries":
        off = rows != columns
        return Entries(size, np.r_[rows, columns[off]], np.r_[columns, rows[off]], np.r_[values, values[off]])

    def row_sums(self, terms: np.ndarray) -> np.ndarray:
        return np.bincount(self.rows, terms, self.size).astype(float)

    def images(self, vectors: np.ndarray, guesses: np.ndarray) -> list[tuple[np.ndarray, Any]]:
        """M10: what `project` needs."""
        products, errors, counts = np.empty(vectors.shape), np.empty(len(vectors)), self.row_sums(self.values * 0 + 1)
        for number, vector in enumerate(vectors):
            terms = self.values * vector[self.columns]
            products[number] = self.row_sums(terms)
            errors[number] = norms(up(UNIT * counts * self.row_sums(abs(terms)), 2 * self.size))
        return [(vectors, 0.0), residual_image(products, errors, vectors, guesses)]


def count_below(matrix: Entries, shift: float, panels: np.ndarray, allowance: Allowance) -> tuple[int, Fraction]:
    """M11: (c, e) such that at most c eigenvalues are below shift - e. Rows with equal `panels` go in one step."""
    place = np.argsort(np.argsort(panels, kind="stable"))
    widths = np.unique(panels, return_counts=True)[1]
    steps = np.repeat(np.arange(len(widths)), widths)  # the step that eliminates each renumbered row
    rows, columns = place[matrix.rows], place[matrix.columns]
    owners = steps[np.minimum(rows, columns)]
    parts = np.split(np.argsort(owners, kind="stable"), np.cumsum(np.bincount(owners, minlength=len(widths)))[:-1])
    fronts = _fronts([rows[part] for part in parts], widths.tolist(), steps, allowance)
    count, slack, updates = 0, np.zeros(matrix.size), dict[int, list[tuple[np.ndarray, np.ndarray]]]()
    for step, (front, width, part) in enumerate(zip(fronts, widths.tolist(), parts, strict=True)):
        block = np.zeros((len(front), len(front)))
        block[front.searchsorted(rows[part]), front.searchsorted(columns[part])] = matrix.values[part]
        for indices, update in [(front[:width], -shift * np.eye(width)), *updates.pop(step, [])]:
            inside = front.searchsorted(indices)
            block[inside[:, None], inside] = total = block[inside[:, None], inside] + update
            slack[indices] += UNIT * abs(total).sum(axis=1)
        require(np.all(abs(block) < 2.0**200), "the factorisation broke down at this shift")
        pivots, rotation = np.linalg.eigh(block[:width, :width])  # only a hint: any factor gives a true bound
        factor = (rotation / np.sqrt(abs(pivots))).T @ block[:width]
        block -= factor.T @ np.where(pivots[:, None] < 0, -factor, factor)
        count += int(np.sum(pivots < 0))
        sizes, factor = abs(block), abs(factor)
        slack[front] += UNIT * (width * (factor.sum(axis=1) @ factor) + sizes.sum(axis=1))
        sizes[width:, width:] = 0  # this corner goes on to a later step, and the rest is left in the error
        slack[front] += sizes.sum(axis=1)
        if len(front) > width:
            updates.setdefault(int(steps[front[width]]), []).append((front[width:], block[width:, width:].copy()))
    require(np.all(slack < 2.0**200), "the factorisation broke down at this shift")
    return count, Fraction(up(np.max(slack), 8 * matrix.size))


def _fronts(touched: list[np.ndarray], widths: list[int], steps: np.ndarray, allowance: Allowance) -> list[np.ndarray]:
    """The ascending rows that each step works on, its own first. The limits are applied before any arithmetic."""
    pieces, fronts, start, work = [[rows] for rows in touched], [], 0, 0
    waiting = 0  # entries in the updates that have been sent and not yet received
    for width, piece in zip(widths, pieces, strict=True):
        front = np.unique(np.concatenate([np.arange(start, start + width), *piece]))
        start, work = start + width, work + len(front) ** 2
        waiting += (len(front) - width) ** 2 - sum(len(rows) ** 2 for rows in piece[1:])
        allowance.admit(WAITING, waiting)
        allowance.admit(FRONT_ROWS, len(front))
        allowance.admit(FRONT_ENTRIES, work // len(steps))
        if len(front) > width:
            pieces[steps[front[width]]].append(front[width:])
        fronts.append(front)
    return fronts
