"""Rayleigh-Ritz on a fine grid, from a coarse grid's eigenvectors, with the long vectors streamed from disk.

The result is 32-bit integer vectors. Rounding to them moves the bounds only at second order.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import scipy.linalg

from ...runtime.parallel import Runner
from ...runtime.storage import DiskArray, Piece, Workspace
from .threads import runner_for

TILE = 8192
JOB_ROWS = 64
JOB_ENTRIES = 2**25
READ_ENTRIES = 2**27  # of the trial vectors, at a time
ROTATED_ENTRIES = 2**24


class Space(Protocol):
    """A discretised operator. Its mass matrix is about `mass` times the identity on smooth vectors."""

    @property
    def size(self) -> int: ...

    @property
    def mass(self) -> float: ...

    def improve(self, coarse: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Fine rows of about unit length from coarse eigenvectors."""

    def images(self, rows: np.ndarray, values: np.ndarray) -> list[np.ndarray]:
        """The mass image, the residual, and the images under any further quadratic forms."""


@dataclass(frozen=True)
class Coarse:
    """Eigenpairs of a coarse grid by descending modulus. The vectors are rows, in memory or on disk."""

    values: np.ndarray
    vectors: Any
    peak: float  # the largest entry of any vector

    def positions(self, sign: str, count: int) -> np.ndarray:
        return np.flatnonzero(self.values > 0 if sign == "+" else self.values < 0)[:count]


def coarse_piece(workspace: Workspace, name: str, search: Callable[[], tuple[np.ndarray, np.ndarray]]) -> Coarse:
    def compute() -> Piece:
        values, vectors = search()
        stored = workspace.array(name, vectors.shape, float)
        write_block(stored, 0, 0, vectors)
        return {"values": values, "vectors": stored, "peak": max(vectors.max(), -vectors.min())}

    piece = workspace.piece(name, compute)
    return Coarse(piece["values"], piece["vectors"], float(piece["peak"]))


def approx_ritz_pairs(
    space: Space, coarse: Coarse, chosen: np.ndarray, unit: float, runner: Runner, workspace: Workspace, name: str
) -> Piece:
    """For coarse pairs of one sign: "values" by descending modulus, "vectors" in multiples of `unit`, estimates
    of their "residuals", their "first" entries, and their further quadratic "forms"."""
    shape, guesses = (len(chosen), space.size), coarse.values[chosen]
    draft, final = (workspace.array(f"{name}-{stage}", shape, np.int32) for stage in ("draft", "final"))
    runner = runner_for(runner, math.prod(shape), shared=isinstance(draft, DiskArray))
    parts = _slices(len(chosen), min(math.ceil(len(chosen) / 2), JOB_ROWS, JOB_ENTRIES // space.size))

    jobs: list[tuple[Any, ...]] = [(space, coarse.vectors, chosen[p], guesses[p], unit, draft, p.start) for p in parts]
    runner.each("refining vectors", _improve, jobs)
    blocks = runner.each("projecting", _project, [(space, draft, p, guesses[p]) for p in parts])
    gram, cross, *forms = np.concatenate([block for block, _ in blocks], axis=2) * unit**2
    lengths = np.concatenate([length for _, length in blocks]) * unit

    stiffness = gram * guesses + cross
    values, rotation = scipy.linalg.eigh((stiffness + stiffness.T) / 2, (gram + gram.T) / 2)
    order = np.argsort(-abs(values))
    values, rotation = values[order], rotation[:, order] * math.sqrt(space.mass)
    width = max(TILE, min(space.size // 2, ROTATED_ENTRIES // len(chosen)))
    jobs = [(draft, final, rotation, columns) for columns in _slices(space.size, width)]
    runner.each("rotating vectors", _rotate, jobs)
    first = rotation.T @ read_columns(draft, slice(0, 1))[:, 0] * unit
    if isinstance(draft, DiskArray):
        draft.path.unlink()

    # The rotation removes the part of each residual that lies among the vectors, and rounding adds to the rest.
    among = space.mass * np.einsum("ij,ij->j", cross, np.linalg.solve(gram, cross))
    outside = abs(rotation).T @ np.sqrt(np.maximum(lengths**2 - among, 0) + 0.02 * lengths**2)
    rounding = unit * space.mass * (math.sqrt(space.size) * abs(values) + 4 * abs(coarse.values[0]))
    return {
        "values": values,
        "vectors": final,
        "residuals": (1.2 * outside + 0.5 * rounding) / math.sqrt(space.mass),
        "first": first,
        "forms": np.array([rotation.T @ form @ rotation for form in forms]),
    }


def write_block(target: Any, row: int, column: int, block: np.ndarray) -> None:
    if isinstance(target, DiskArray):
        target.write_block(row, column, block)
    else:
        target[row : row + block.shape[0], column : column + block.shape[1]] = block


def read_columns(source: Any, columns: slice) -> np.ndarray:
    return source.read_block(columns) if isinstance(source, DiskArray) else source[:, columns]


def to_int32(values: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(values, out=values), 1 - 2**31, 2**31 - 1, out=values).astype(np.int32)


def _slices(count: int, length: int) -> list[slice]:
    length = max(1, length)
    return [slice(start, start + length) for start in range(0, count, length)]


def _improve(space: Space, vectors: Any, rows: np.ndarray, values: np.ndarray, unit: float, out: Any, at: int) -> None:
    for number, (row, value) in enumerate(zip(rows, values, strict=True), at):
        write_block(out, number, 0, to_int32(space.improve(vectors[row][None], value[None]) / unit))


def _project(space: Space, vectors: Any, part: slice, values: np.ndarray) -> tuple[Any, Any]:
    stacked = np.empty(0)
    for number, row in enumerate(vectors[part]):
        images = space.images(row[None].astype(float), values[number][None])
        if number == 0:
            stacked = np.empty((len(images), len(values), space.size))
        stacked[:, number] = np.concatenate(images)
    flat = stacked.reshape(-1, space.size)
    tiles = _slices(space.size, TILE)
    products = []
    for rows in _slices(vectors.shape[0], READ_ENTRIES // space.size):
        block = vectors[rows]
        products.append(sum(block[:, tile].astype(float) @ flat[:, tile].T for tile in tiles))
    by_image = np.vstack(products).reshape(-1, len(stacked), len(values)).transpose(1, 0, 2)
    return by_image, np.sqrt(np.einsum("ij,ij->i", stacked[1], stacked[1]))


def _rotate(source: Any, target: Any, rotation: np.ndarray, columns: slice) -> None:
    write_block(target, 0, columns.start, to_int32(rotation.T @ read_columns(source, columns).astype(float)))
