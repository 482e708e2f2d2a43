"""Eigenvectors of a fine grid from those of a coarse one, by a two-grid iteration. Nothing here is rigorous.

A product with K damps the error at high frequencies, and the coarse eigenpairs solve for the rest of it. So each vector
is refined on its own. It is rounded to 32-bit integers, which moves the bounds only at second order.
"""

import math
from typing import Any, Protocol

import numpy as np

from ...runtime.parallel import Runner
from ...runtime.storage import DiskArray, Piece, Workspace, write_rows
from .coarse import Coarse
from .threads import runner_for

JOB_ROWS = 64
JOB_ENTRIES = 2**25
MOST_CORRECTIONS = 12
LEAST_GAP = 1e-9  # relative. Closer eigenvalues are left mixed
CLOSE_GAP = 1e-3  # relative: several times the coarse grid's error in an eigenvalue
CLEAR_SHARE = 0.1  # of a residual: several times the error in a coarse eigenvector
MOST_MIXING = 2e-3  # for a new proof, whose claims allow for it
NORM_K = 0.29


class Space(Protocol):
    """K on a fine grid, which refines that of the coarse vectors. Those are orthonormal once they are lifted."""

    @property
    def size(self) -> int: ...

    @property
    def is_solved(self) -> bool:
        """Whether the coarse vectors are this grid's eigenvectors already."""

    @property
    def most_mixing(self) -> float:
        """How much of any other eigenvector a finished one may hold."""

    def multiply(self, row: np.ndarray) -> np.ndarray:
        """K, then the projection back on the grid."""

    def weigh(self, row: np.ndarray) -> np.ndarray:
        """The Gram matrix of the grid's basis, scaled to be about the identity on smooth rows."""

    def lift(self, coarse: np.ndarray) -> np.ndarray:
        """A fine row of about the same length."""

    def restrict(self, row: np.ndarray, nodes: int) -> np.ndarray:
        """The transpose of `lift`, or nearly."""

    def tolerance(self, value: float) -> float:
        """A residual that is too small to matter to the bounds on this eigenvalue."""


def approx_refined_pairs(
    space: Space, coarse: Coarse, chosen: np.ndarray, unit: float, runner: Runner, workspace: Workspace, name: str
) -> Piece:
    """For the chosen coarse pairs: "values", "vectors" in multiples of `unit`, the lengths of their "residuals",
    and "mixing", with how much each row holds of every other eigenvector that the coarse grid knows."""
    shape = (len(chosen), space.size)
    vectors = workspace.array(name, shape, np.int32)
    runner = runner_for(runner, math.prod(shape), shared=isinstance(vectors, DiskArray))
    count = 2 * math.ceil(len(chosen) / max(1, min(JOB_ROWS, JOB_ENTRIES // space.size)) / 2)
    parts = np.array_split(np.arange(len(chosen)), min(count, len(chosen)))
    jobs = [(space, coarse, chosen[part], unit, vectors, int(part[0])) for part in parts]
    values, residuals, mixing = map(np.concatenate, zip(*runner.each("refining vectors", _refine, jobs), strict=True))
    return {"values": values, "vectors": vectors, "residuals": residuals, "mixing": mixing}


def approx_drifts(piece: Piece, coarse: Coarse) -> np.ndarray:
    """How far the mixing can have moved each value."""
    return np.sum(piece["mixing"] ** 2 * abs(piece["values"][:, None] - coarse.values), axis=1)


def first_guess(space: Space, coarse: Coarse, place: int) -> np.ndarray:
    row = coarse.vectors[place]
    return np.array(row) if space.is_solved else space.multiply(space.lift(row)) / coarse.values[place]


def rayleigh(space: Space, row: np.ndarray) -> tuple[float, np.ndarray]:
    """The quotient and the residual."""
    image, weighed = space.multiply(row), space.weigh(row)
    value = float(weighed @ image / (weighed @ row))
    image -= value * row
    return value, image


def _refine(space: Space, coarse: Coarse, chosen: np.ndarray, unit: float, out: Any, at: int) -> tuple[Any, Any, Any]:
    basis = coarse.vectors[:]
    nodes = basis.shape[1]
    rows = [first_guess(space, coarse, place) for place in chosen]
    values, lengths = np.empty((2, len(chosen)))
    mixing = np.empty((len(chosen), len(basis)))
    pending = np.arange(len(chosen))
    for corrections in range(MOST_CORRECTIONS + 1):
        residuals, restricted = [], np.empty((len(pending), nodes))
        for n, target in zip(pending, restricted, strict=True):
            rows[n] = _rounded(space, rows[n], unit)
            values[n], residual = rayleigh(space, rows[n])
            weighed = space.weigh(residual)
            lengths[n] = np.linalg.norm(weighed)
            target[:] = space.restrict(weighed, nodes)
            residuals.append(residual)
        shares = restricted @ basis.T
        gaps = coarse.values - coarse.values[chosen[pending], None]
        mixing[pending] = shares * gaps / (gaps**2 + (LEAST_GAP * coarse.values) ** 2 + 1e-300)
        if space.is_solved or corrections == MOST_CORRECTIONS:
            break
        rounding = unit * (math.sqrt(space.size) * abs(values) + NORM_K) / 2
        allowed = np.maximum(rounding, [space.tolerance(abs(value)) for value in values])
        is_mixed = abs(mixing[pending]).max(axis=1) > space.most_mixing
        is_rough = (lengths > allowed)[pending] | is_mixed | (corrections == 0)
        # A close neighbour's share may come from the coarse vector's own error. It waits until the rest is damped.
        is_close = abs(gaps) < CLOSE_GAP * abs(coarse.values)
        is_doubtful = is_close & (abs(shares) < CLEAR_SHARE * lengths[pending, None])
        # Adding residual / value is right for the parts with small eigenvalues. For the known parts it is undone.
        steps = (np.where(is_doubtful, 0, mixing[pending]) + shares / values[pending, None])[is_rough] @ basis
        pending = pending[is_rough]
        for n, place, step in zip(pending, np.flatnonzero(is_rough), steps, strict=True):
            rows[n] += residuals[place] / values[n] - space.lift(step)
        if not len(pending):
            break
    for number, row in enumerate(rows, at):
        write_rows(out, number, np.rint(row[None] / unit))
    return values, lengths, mixing


def _rounded(space: Space, row: np.ndarray, unit: float) -> np.ndarray:
    """In place: the nearest 32-bit multiples of `unit`, once the row has length 1."""
    row /= unit * math.sqrt(space.weigh(row) @ row)
    np.clip(np.rint(row, out=row), 1 - 2**31, 2**31 - 1, out=row)
    row *= unit
    return row
