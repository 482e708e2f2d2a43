"""The witnesses of the paper's method: eigenvectors of H'(N), and the vector that counts its eigenvalues."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from ...provers.approx.hankel_operator import HankelOperator
from ...provers.approx.lanczos import Choice, approx_eigenpairs, by_modulus, each_end, krylov_rows
from ...runtime.parallel import Runner
from ...runtime.storage import Piece, Workspace
from ..search.coarse import Coarse, coarse_piece
from ..search.count_witness import approx_count_witness
from ..search.refine import MOST_MIXING, approx_refined_pairs
from ..search.two_grid import TwoGrid

OWN_SEARCH_BELOW = 2**16  # on smaller grids, Γ's eigenvalues are too far from those of H' to use the latter's


def coarse_ratio(size: int, pairs: int) -> int:
    """The coarse grid has at least 2^14 cells, and 256 for each pair of each sign."""
    return 1 << max(0, (size // max(2**14, 256 * pairs)).bit_length() - 1)


def memory_needed(size: int, pairs: int, on_disk: bool) -> int:
    """Bytes, roughly."""
    pairs = min(pairs, size)
    rows = size // coarse_ratio(size, pairs)
    lanczos = 8 * rows * min(krylov_rows(2 * pairs), 3 * rows)
    return max(lanczos, 1500 * size) + (0 if on_disk else 8 * pairs * size)


@dataclass
class PaperSearch:
    """`pairs` is how many eigenpairs of each sign the coarse grid looks for."""

    entries: np.ndarray
    pairs: int
    runner: Runner
    workspace: Workspace
    most_mixing: float = MOST_MIXING

    @cached_property
    def space(self) -> TwoGrid:
        operator = HankelOperator(self.entries)
        return TwoGrid(operator, coarse_ratio(operator.size, self.pairs), operator.size, self.most_mixing)

    @property
    def name(self) -> str:
        return f"steps-{self.space.size}-{self.pairs}"

    def _lanczos(self, name: str, operator: HankelOperator, choice: Choice, tolerance: float) -> Coarse:
        def search() -> tuple[np.ndarray, np.ndarray]:
            with self.runner.bar("searching for eigenvectors") as bar:
                return approx_eigenpairs(operator, operator.size, 2 * self.pairs, choice, tolerance, bar.update)

        return coarse_piece(self.workspace, f"{self.name}-{name}", search)

    @cached_property
    def coarse(self) -> Coarse:
        return self._lanczos("coarse", self.space.coarse_operator(), each_end(self.pairs), 1e-8)

    @cached_property
    def unit(self) -> float:
        return 1.5 * self.coarse.peak / math.sqrt(self.space.ratio) / 2**31

    @cached_property
    def extended(self) -> tuple[Coarse, Any]:
        """Approximate eigenpairs of Γ, the matrix of the count, and the map that lifts them to its grid."""
        if self.space.size >= OWN_SEARCH_BELOW:
            return self.coarse, self.space.prolongation(self.coarse.vectors.shape[1])
        gamma = HankelOperator(self.entries, len(self.entries))
        coarse = self._lanczos("gamma", gamma, by_modulus(2 * self.pairs), 1e-5)
        return coarse, scipy.sparse.eye_array(gamma.size, format="csr")

    def refined_pairs(self, sign: str, count: int) -> Piece:
        chosen, name = self.coarse.positions(sign, count), f"{self.name}-refined{sign}{count}-{self.most_mixing}"
        arguments = (self.space, self.coarse, chosen, self.unit, self.runner, self.workspace, name)
        return self.workspace.piece(name, lambda: approx_refined_pairs(*arguments))

    def count_witness(self, level: str) -> np.ndarray:
        def solve() -> Piece:
            return {"witness": approx_count_witness(self.entries, float(level), *self.extended, self.runner)}

        return self.workspace.piece(f"{self.name}-count-{level}", solve)["witness"]

    def witnesses(self, counts: dict[str, int], level: str | None) -> tuple[dict[str, Any], dict[str, Piece]]:
        """The certificate's witnesses, and the eigenpairs among them."""
        pairs = {sign: self.refined_pairs(sign, count) for sign, count in counts.items() if count}
        found = {f"{key}{sign}": piece[key] for sign, piece in pairs.items() for key in ("values", "vectors")}
        counting = {"count": self.count_witness(level)} if level else {}
        return {"entries": self.entries, "unit": np.array([self.unit]), **counting, **found}, pairs
