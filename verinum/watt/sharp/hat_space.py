"""K on continuous piecewise linear functions, in floats. Inner products are times 6 / step, as in the checker."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
import scipy.linalg
import scipy.ndimage

from ...provers.approx.hankel_operator import HankelOperator
from ...runtime.parallel import Runner
from ..search.refine import MOST_MIXING
from .cell_moments import HALF_HAT_WITH_HAT, HALF_HAT_WITH_ITSELF, HAT_WITH_HAT, approx_moments, entries_from
from .count_plan import inside_error

NORM_H_SQUARED = math.log(2 * math.pi) - 1.75
MASS = 6  # the mass matrix, on smooth rows


@dataclass(frozen=True)
class HatSpace:
    """Rows are values at the nodes 0, step, ..., (size - 1) step. The next node's value is zero."""

    step: float
    size: int
    inner: HankelOperator  # among the whole hats
    edge: np.ndarray  # the half hat's row
    missed: float  # the norm of what steps on this grid miss of h

    @classmethod
    def build(cls, step: Fraction, size: int, runner: Runner) -> Self:
        moments = approx_moments(step, 2 * size, runner)
        corner = entries_from(moments[:, :2], HALF_HAT_WITH_ITSELF)
        edge = np.append(corner, entries_from(moments[:, : size + 1], HALF_HAT_WITH_HAT))
        missed = math.sqrt(NORM_H_SQUARED - np.sum(moments[0, :size] ** 2) / float(step))
        return cls(float(step), size, HankelOperator(entries_from(moments, HAT_WITH_HAT)), edge, missed)

    def galerkin(self, rows: np.ndarray) -> np.ndarray:
        products = rows[:, :1] * self.edge
        products[:, 1:] += self.inner(rows[:, 1:])
        products[:, 0] = rows @ self.edge
        return products

    @cached_property
    def _mass_factors(self) -> tuple[np.ndarray, np.ndarray]:
        """The diagonal of D and the subdiagonal of the unit triangle L, where L D Lᵀ is the mass matrix."""
        diagonal = np.append(2.0, np.full(self.size - 1, 4.0))
        pivots, below, _ = scipy.linalg.lapack.dpttrf(diagonal, np.ones(self.size - 1))
        return pivots, below

    def multiply(self, row: np.ndarray) -> np.ndarray:
        """K, then the projection back on the hats."""
        solution, _ = scipy.linalg.lapack.dpttrs(*self._mass_factors, self.galerkin(row[None]).T, overwrite_b=True)
        return solution[:, 0]

    def weigh(self, row: np.ndarray) -> np.ndarray:
        weighed = scipy.ndimage.correlate1d(row, np.array([1, 4, 1]) / MASS, mode="constant")
        weighed[0] -= 2 * row[0] / MASS
        return weighed

    def shape(self, row: np.ndarray) -> tuple[float, float, float]:
        """For the row's function, scaled to norm 1: u(0)², ‖u'‖², and the same sum for the second differences."""
        slopes = np.diff(row, append=0)
        jumps = np.diff(slopes, prepend=0, append=0)
        scale = 1 / (self.step * (self.weigh(row) @ row))
        return scale * row[0] ** 2, scale * (slopes @ slopes) / self.step, scale * (jumps @ jumps) / self.step

    def orthonormal_form(self) -> "OrthonormalForm":
        pivots, below = self._mass_factors
        return OrthonormalForm(self, np.sqrt(pivots) * np.array([np.ones(self.size), np.append(below, 0)]))


@dataclass(frozen=True)
class NestedHats(HatSpace):
    """The `Space` whose coarse grid joins `ratio` cells into one. That grid may be shorter."""

    ratio: int = 1
    is_solved = False
    most_mixing = MOST_MIXING

    @property
    def _weights(self) -> np.ndarray:
        """Of the coarse nodes at the start and the end of a cell, for each fine node in it."""
        rising = np.arange(self.ratio) / self.ratio
        return np.array([1 - rising, rising]) / math.sqrt(self.ratio)

    def lift(self, coarse: np.ndarray) -> np.ndarray:
        row = np.zeros(self.size)
        ends = np.stack([coarse, np.append(coarse[1:], 0)], axis=1)
        np.matmul(ends, self._weights, out=row[: len(coarse) * self.ratio].reshape(-1, self.ratio))
        return row

    def restrict(self, row: np.ndarray, nodes: int) -> np.ndarray:
        starts, ends = self._weights @ row[: nodes * self.ratio].reshape(nodes, self.ratio).T
        starts[1:] += ends[:-1]
        return starts

    def tolerance(self, value: float) -> float:
        """The checker's bound for it then adds about 1% to that for what escapes the hats."""
        return 0.05 * self.step / math.pi * inside_error(self.step) / value


@dataclass(frozen=True)
class OrthonormalForm:
    """The symmetric matrix L⁻¹ G L⁻ᵀ, where L Lᵀ is the mass matrix."""

    space: HatSpace
    factor: np.ndarray

    def _solve(self, rows: np.ndarray, transposed: str) -> np.ndarray:
        return scipy.linalg.lapack.dtbtrs(self.factor, rows.T, uplo="L", trans=transposed)[0].T

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        return self._solve(self.space.galerkin(self._solve(rows, "T")), "N")

    def node_values(self, rows: np.ndarray) -> np.ndarray:
        """Of about the same length as the rows, which they replace."""
        for row in rows:
            row[:] = self._solve(row[None], "T")[0] * math.sqrt(MASS)
        return rows
