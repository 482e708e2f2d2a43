"""A Hankel matrix that samples an integral operator, seen on a coarser grid. Nothing here is rigorous."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from ...provers.approx.hankel_operator import HankelOperator
from .refine import MOST_MIXING

TOLERANCE = 3e-8  # for a residual, whose square enters the bounds


def interpolation(positions: np.ndarray, nodes: int, extrapolate: bool = False) -> scipy.sparse.csr_array:
    """From values at 0, 1, ..., nodes - 1 to `positions`, linearly. Unless extrapolated, they are 0 from `nodes` on."""
    left = np.clip(np.floor(positions), 0, nodes - 2 if extrapolate else nodes).astype(np.int32)
    weights = np.stack([1 - (positions - left), positions - left], axis=1)
    columns = np.stack([left, left + 1], axis=1)
    weights[columns >= nodes] = 0
    starts = np.arange(0, weights.size + 1, 2, dtype=np.int32)
    layout = (weights.ravel(), np.minimum(columns, nodes - 1).ravel(), starts)
    return scipy.sparse.csr_array(layout, shape=(len(positions), nodes))


def _sharpened(values: np.ndarray, ratio: int) -> np.ndarray:
    """Undo, to sixth order, the smoothing by a triangle that averaging or linear interpolation causes."""

    def curvature(array: np.ndarray) -> np.ndarray:
        return np.pad(np.diff(array, 2), 1, mode="edge")

    second, shrink = curvature(values), 1 / ratio**2
    return values - (1 - shrink) / 12 * second + (1 - shrink) * (4 - shrink) / 360 * curvature(second)


@dataclass(frozen=True)
class TwoGrid:
    """The `Space` of a Hankel matrix, whose coarse grid joins `ratio` cells into one."""

    operator: HankelOperator
    ratio: int
    size: int
    most_mixing: float = MOST_MIXING

    def coarse_operator(self) -> HankelOperator:
        if self.ratio == 1:
            return self.operator
        nodes = -(-self.size // self.ratio)
        padded = np.zeros(2 * nodes * self.ratio)
        padded[: len(self.operator.entries)] = self.operator.entries
        cells, rising = padded.reshape(-1, self.ratio), np.arange(1, self.ratio + 1) / self.ratio
        return HankelOperator(_sharpened(cells[:-1] @ rising + cells[1:] @ (1 - rising), self.ratio))

    def prolongation(self, nodes: int) -> scipy.sparse.csr_array:
        """It keeps the length of smooth vectors."""
        positions = (np.arange(self.size) + 0.5) / self.ratio - 0.5
        return interpolation(positions, nodes, extrapolate=True) / math.sqrt(self.ratio)

    @property
    def is_solved(self) -> bool:
        return self.ratio == 1

    def multiply(self, row: np.ndarray) -> np.ndarray:
        return self.operator(row[None])[0]

    def weigh(self, row: np.ndarray) -> np.ndarray:
        return row

    @property
    def _weights(self) -> np.ndarray:
        """Of the coarse cells before, at and after a fine one, for each place in the middle cell."""
        offsets = (np.arange(self.ratio) + 0.5) / self.ratio - 0.5
        return np.stack([np.maximum(-offsets, 0), 1 - abs(offsets), np.maximum(offsets, 0)]) / math.sqrt(self.ratio)

    def lift(self, coarse: np.ndarray) -> np.ndarray:
        padded = np.pad(_sharpened(coarse, self.ratio), 1, mode="reflect", reflect_type="odd")
        return (np.stack([padded[:-2], padded[1:-1], padded[2:]], axis=1) @ self._weights).ravel()[: self.size]

    def restrict(self, row: np.ndarray, nodes: int) -> np.ndarray:
        cells = np.pad(row, (0, nodes * self.ratio - self.size)).reshape(nodes, self.ratio)
        before, own, after = self._weights @ cells.T
        own[:-1] += before[1:]
        own[1:] += after[:-1]
        own[:2] += before[0] * np.array([2, -1])
        return _sharpened(own, self.ratio)

    def tolerance(self, value: float) -> float:
        return TOLERANCE
