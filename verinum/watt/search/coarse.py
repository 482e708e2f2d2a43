"""The eigenpairs of a coarse grid, from which the search for long vectors starts."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...runtime.storage import Piece, Workspace, write_rows


@dataclass(frozen=True)
class Coarse:
    """Eigenpairs by descending modulus. The vectors are rows, in memory or on disk."""

    values: np.ndarray
    vectors: Any
    peak: float  # the largest entry of any vector

    @staticmethod
    def of(piece: Piece) -> "Coarse":
        return Coarse(piece["values"], piece["vectors"], float(piece["peak"]))

    def positions(self, sign: str, count: int) -> np.ndarray:
        return np.flatnonzero(self.values > 0 if sign == "+" else self.values < 0)[:count]


def coarse_piece(workspace: Workspace, name: str, search: Callable[[], tuple[np.ndarray, np.ndarray]]) -> Coarse:
    def compute() -> Piece:
        values, vectors = search()
        stored = workspace.array(name, vectors.shape, float)
        write_rows(stored, 0, vectors)
        return {"values": values, "vectors": stored, "peak": max(vectors.max(), -vectors.min())}

    return Coarse.of(workspace.piece(name, compute))
