"""The lowest eigenpairs of a sparse matrix, by block shift-and-invert with a moving pole. Nothing here is rigorous.

A block as wide as the answer finds every copy of a repeated eigenvalue, where ARPACK's single vector can skip one.
"""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import splu

DEPTH = 4  # solves in one sweep
MAX_SWEEPS = 60


def symmetric_lu(matrix: Any) -> Any:
    """LU with the pivots on the diagonal, in a minimum-degree order."""
    options = {"SymmetricMode": True}
    return splu(scipy.sparse.csc_array(matrix), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)


class ShiftInvert:
    def __init__(self, matrix: Any) -> None:
        self.matrix, self.size = matrix, matrix.shape[0]
        self.random, self.vectors = np.random.default_rng(0), np.empty((0, self.size))
        sums, diagonal = abs(matrix).sum(axis=1), matrix.diagonal()
        self.norm = float(sums.max()) or 1.0
        self.pole: float
        self.solver: Any
        gershgorin, margin = float(np.min(diagonal + abs(diagonal) - sums)), 1.4142e-10 * self.norm
        if not (gershgorin < -margin and diagonal.min() > 0 and self._move_pole(-margin, 0)):
            self._move_pole(gershgorin - margin, self.size)

    def _move_pole(self, pole: float, most_below: int) -> bool:
        """Only if the pivots suggest that it passes no eigenvalue that is still to be found."""
        try:
            solver = symmetric_lu(self.matrix - pole * scipy.sparse.eye_array(self.size))
        except RuntimeError:
            return False
        if most_below < self.size and np.sum(solver.U.diagonal() < 0) > most_below:
            return False
        self.pole, self.solver = pole, solver
        return True

    def approx_lowest(self, count: int, block: int) -> tuple[np.ndarray, np.ndarray, int]:
        """`block` ascending values and row vectors, and the first number from `count` on that a gap follows."""
        fresh = self.random.standard_normal((block - len(self.vectors), self.size))
        basis = np.vstack([self.vectors, _orthonormal(self._solve(fresh), self.vectors, self.random)])
        best, caution = np.inf, 0.1
        for sweep in range(MAX_SWEEPS):
            values, rotation = scipy.linalg.eigh(basis @ (self.matrix @ basis.T), driver="evd")
            values, self.vectors = values[:block], rotation[:, :block].T @ basis
            residuals = (self.matrix @ self.vectors.T).T - values[:, None] * self.vectors
            sizes = np.linalg.norm(residuals, axis=1)
            least_gap = min(1e-9 * self.norm, 1e-6 * abs(values).max() + 1e-12 * self.norm)
            gaps = np.flatnonzero(np.diff(values)[count - 1 :] > least_gap)
            kept = count + int(gaps[0]) if len(gaps) else block
            worst = sizes[: kept if len(gaps) else count].max() / self.norm
            placed = kept == block or sizes[kept] < 0.1 * (values[kept] - values[kept - 1])
            # It stops at the level of rounding errors, or near it once a sweep no longer halves the residual.
            if block == self.size or (placed and (worst < 2e-15 or best / 2 < worst < 1e-13)):
                break
            best = min(best, worst)
            # The pole follows the first value that has not converged, more warily after each refusal.
            done = int(np.argmax(sizes > 1e-13 * self.norm))
            spread, distance = values[-1] - values[done], values[done] - self.pole
            if sweep and distance > 2 * spread:
                pole = values[done] - max(caution * distance, 0.5 * spread, 1e-11 * self.norm)
                caution = max(0.01, caution / 3) if self._move_pole(pole, done) else min(0.7, 3 * caution)
            basis = self._krylov(residuals)
        return values, self.vectors, kept

    def _solve(self, rows: np.ndarray) -> np.ndarray:
        return self.solver.solve(rows.T).T

    def _krylov(self, rows: np.ndarray) -> np.ndarray:
        basis, used = np.empty((min(self.size, (DEPTH + 1) * len(rows)), self.size)), len(rows)
        basis[:used] = self.vectors
        while used < len(basis):
            rows = _orthonormal(self._solve(rows[: len(basis) - used]), basis[:used], self.random)
            basis[used : used + len(rows)], used = rows, used + len(rows)
        return basis


def _orthonormal(rows: np.ndarray, basis: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """As many orthonormal rows, orthogonal to `basis`. Where `rows` have lost rank, noise fills in."""
    for _ in range(6):
        lengths = np.linalg.norm(rows, axis=1)
        rows = rows / np.maximum(lengths, 1e-150)[:, None]
        rows -= (rows @ basis.T) @ basis
        weights, rotation = np.linalg.eigh(rows @ rows.T)
        rows = (rotation / np.sqrt(np.maximum(weights, 1e-15))).T @ rows
        if weights[0] > 0.25:
            break
        lost = np.linalg.norm(rows, axis=1) < 1e-8
        rows[lost] = random.standard_normal((int(lost.sum()), rows.shape[1]))
    return rows
