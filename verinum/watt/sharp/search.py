"""The witnesses of the sharp method: piecewise linear trial functions, and the vector that counts eigenvalues."""

import hashlib
import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...provers.approx.lanczos import approx_eigenpairs, by_modulus
from ...runtime.parallel import Runner
from ...runtime.storage import Piece, Workspace
from ..search.coarse import Coarse, coarse_piece
from ..search.count_witness import approx_count_witness
from ..search.refine import approx_drifts, approx_refined_pairs, first_guess, rayleigh
from ..search.threads import runner_for
from ..search.two_grid import interpolation
from .cell_moments import STEP_WITH_STEP, approx_moments, entries_from
from .hat_space import HatSpace, NestedHats
from .plan import Survey, coarse_cells, coarse_nodes

SURVEY_RATIO = 4  # of its grid to the coarse one
SURVEY_JOB = 64  # vectors, at most


@dataclass(frozen=True)
class Trials:
    """Trial functions of one sign on one grid. The piece has their "shapes" and "drifts" too."""

    sign: str
    refinement: int
    space: HatSpace
    piece: Piece

    @property
    def label(self) -> str:
        return self.sign + (f"x{self.refinement}" if self.refinement > 1 else "")


@dataclass
class SharpSearch:
    """It looks for `pairs` eigenpairs by modulus, on grids that divide [0, length] into a power of two of cells."""

    pairs: int
    length: Fraction
    runner: Runner
    workspace: Workspace
    _spaces: dict[int, NestedHats] = field(default_factory=dict)
    _coarse: dict[int, Coarse] = field(default_factory=dict)

    def _name(self, cells: int, what: str) -> str:
        return f"hats-{self.pairs}-{float(self.length)}-{cells}-{what}"

    def space(self, cells: int, hat_cells: int) -> NestedHats:
        """The grid of `cells` cells, in a search whose first grid has `hat_cells`."""
        if cells not in self._spaces:
            self._spaces[cells] = NestedHats.build(self.length / cells, cells, self.runner)
        return replace(self._spaces[cells], ratio=cells // coarse_cells(self.pairs, hat_cells))

    def coarse(self, hat_cells: int) -> Coarse:
        cells = coarse_cells(self.pairs, hat_cells)
        nodes = coarse_nodes(cells, float(self.length))

        def search() -> tuple[np.ndarray, np.ndarray]:
            matrix = HatSpace.build(self.length / cells, nodes, self.runner).orthonormal_form()
            with self.runner.bar("searching for eigenvectors") as bar:
                values, rows = approx_eigenpairs(matrix, nodes, self.pairs, by_modulus(self.pairs), 1e-9, bar.update)
            return values, matrix.node_values(rows)

        if cells not in self._coarse:
            self._coarse[cells] = coarse_piece(self.workspace, self._name(cells, f"coarse{nodes}"), search)
        return self._coarse[cells]

    def survey(self, hat_cells: int) -> Survey:
        """One product on a finer grid makes the eigenvalues good enough to tell how close their neighbours are."""
        coarse = self.coarse(hat_cells)
        cells = SURVEY_RATIO * coarse_cells(self.pairs, hat_cells)

        def measure() -> Piece:
            runner = runner_for(self.runner, cells * self.pairs, shared=self.workspace.folder is not None)
            parts = np.array_split(np.arange(self.pairs), 2 * math.ceil(self.pairs / SURVEY_JOB / 2))
            jobs = [(self.space(cells, hat_cells), coarse, part) for part in parts]
            return {"table": np.vstack(runner.each("planning", _measure, jobs))}

        table = self.workspace.piece(self._name(cells, "shapes"), measure)["table"]
        values, at_zero, slopes, bends = table[np.argsort(-abs(table[:, 0]))].T
        return Survey(abs(values), values > 0, at_zero, slopes, bends / slopes / float(self.length / cells))

    def trial_functions(self, cells: int, refinements: dict[str, list[int]]) -> list[Trials]:
        """`refinements` gives, for each sign and eigenvalue, how many cells its grid has for each of `cells`."""
        found = []
        for sign, factors in refinements.items():
            places = self.coarse(cells).positions(sign, len(factors))
            for refinement in sorted(set(factors)):
                chosen = places[np.array(factors[: len(places)]) == refinement]
                space = self.space(cells * refinement, cells)
                found.append(Trials(sign, refinement, space, self._refined(space, self.coarse(cells), chosen)))
        return found

    def _refined(self, space: NestedHats, coarse: Coarse, chosen: np.ndarray) -> Piece:
        unit = 1.5 * coarse.peak / math.sqrt(space.ratio) / 2**31
        which = hashlib.sha256(chosen.tobytes()).hexdigest()[:12]
        name = self._name(space.size, f"refined{space.ratio}-{which}")

        def refine() -> Piece:
            piece = approx_refined_pairs(space, coarse, chosen, unit, self.runner, self.workspace, name)
            shapes = [space.shape(piece["vectors"][number].astype(float)) for number in range(len(chosen))]
            return piece | {"shapes": np.array(shapes), "drifts": approx_drifts(piece, coarse)}

        return self.workspace.piece(name, refine)

    def count_witness(self, hat_cells: int, cells: int, parameters: dict[str, str]) -> np.ndarray:
        step, level, weight = parameters["count_step"], parameters["level"], parameters.get("count_filter", "1")

        def solve() -> Piece:
            coarse, lag = self.coarse(hat_cells), 1 / float(weight) - 1
            entries = entries_from(approx_moments(Fraction(step), 2 * cells, self.runner), STEP_WITH_STEP)
            for _ in range(2):  # the filter of S10
                entries -= lag * np.diff(entries, append=0)
            nodes = coarse.vectors.shape[1]
            ratio = float(Fraction(step) * coarse_cells(self.pairs, hat_cells) / self.length)
            centres = np.arange(min(len(entries), int(nodes / ratio))) + 0.5
            lift = interpolation(np.maximum(centres - lag, 0) * ratio, nodes) * math.sqrt(ratio)  # the filter delays
            return {"witness": approx_count_witness(entries, float(level), coarse, lift, self.runner)}

        return self.workspace.piece(f"count-{cells}-{step}-{level}-{weight}", solve)["witness"]

    def witnesses(self, found: list[Trials], record: dict[str, Any], parameters: dict[str, str]) -> dict[str, Any]:
        """These trial functions, and the count for a certificate's "search" record and parameters."""
        count = self.count_witness(record["hat_cells"], record["count_cells"], parameters)
        return {"count": count, **{key + t.label: t.piece[key] for t in found for key in ("values", "vectors")}}


def _measure(space: NestedHats, coarse: Coarse, places: np.ndarray) -> np.ndarray:
    rows = (first_guess(space, coarse, place) for place in places)
    return np.array([(rayleigh(space, row)[0], *space.shape(row)) for row in rows])
