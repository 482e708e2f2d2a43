"""Removing from each sign's Ritz vectors what they hold of the other sign's. Nothing here is rigorous.

Rayleigh-Ritz runs on one sign at a time, so it cannot. The product that refines a vector with value θ scales its
error along an eigenvector with value μ by μ/θ. So of two vectors that overlap, the smaller value's is mostly to blame.
"""

from typing import Any

import numpy as np
import scipy.linalg

from ...runtime.parallel import Runner
from ...runtime.storage import DiskArray, Piece
from .ritz import TILE, Space, read_columns, to_int32, write_block


def approx_unmixed(
    space: Space, own: Piece, other: Piece, overlaps: np.ndarray, unit: float, runner: Runner, out: Any
) -> Piece:
    """`own` with new "values", "residuals" and "vectors", which go to `out`. `overlaps` has a row for each `other`."""
    values, others = own["values"], other["values"][:, None]
    shares = overlaps / (1 + (values / others) ** 4)
    coupling = shares.T @ (others * shares + values * (overlaps - shares))
    stiffness = np.diag(values) - coupling - coupling.T + shares.T @ (others * shares)
    gram = np.eye(len(values)) - shares.T @ overlaps - overlaps.T @ shares + shares.T @ shares
    values, rotation = scipy.linalg.eigh(stiffness, gram)
    order = np.argsort(-abs(values))
    values, rotation = values[order], rotation[:, order]

    runner = runner if isinstance(out, DiskArray) else runner.here()
    sources, mixture = (own["vectors"], other["vectors"]), np.vstack([rotation, -shares @ rotation]).T
    runner.each("unmixing vectors", _combine, [(sources, out, mixture, part) for part in _parts(space.size)])
    step = max(1, 2**25 // space.size)
    jobs = [(space, out, start, values[start : start + step]) for start in range(0, len(values), step)]
    values, residuals = np.concatenate(runner.each("measuring residuals", _measure, jobs)).T
    return {"values": values, "vectors": out, "residuals": 1.02 * unit * residuals}


def approx_overlaps(first: Any, second: Any, unit: float, runner: Runner) -> np.ndarray:
    runner = runner if isinstance(first, DiskArray) else runner.here()
    jobs = [(first, second, part) for part in _parts(first.shape[1])]
    return np.sum(runner.each("comparing the signs", _overlaps, jobs), axis=0) * unit**2


def _parts(size: int) -> list[slice]:
    return [slice(start, start + 4 * TILE) for start in range(0, size, 4 * TILE)]


def _overlaps(first: Any, second: Any, columns: slice) -> np.ndarray:
    return read_columns(first, columns).astype(float) @ read_columns(second, columns).astype(float).T


def _combine(sources: tuple[Any, Any], target: Any, mixture: np.ndarray, columns: slice) -> None:
    stacked = np.concatenate([read_columns(source, columns) for source in sources], dtype=float)
    write_block(target, 0, columns.start, to_int32(mixture @ stacked))


def _measure(space: Space, vectors: Any, start: int, values: np.ndarray) -> np.ndarray:
    """For each row, its Rayleigh quotient and the length of its residual."""
    found = []
    for number, value in enumerate(values, start):
        row = vectors[number].astype(float)
        residual = space.images(row[None], value[None])[1][0]
        found.append((value + row @ residual / (row @ row), np.linalg.norm(residual)))
    return np.array(found)
