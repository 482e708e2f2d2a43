"""The witnesses of the sharp method: piecewise linear trial functions, and the vector that counts eigenvalues."""

import hashlib
import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ...provers.approx.lanczos import approx_eigenpairs, by_modulus
from ...runtime.parallel import Runner
from ...runtime.storage import Piece, Workspace, write_rows
from ..search.coarse import Coarse, coarse_piece
from ..search.count_witness import approx_count_witness
from ..search.estimates import approx_product_noise
from ..search.refine import approx_drifts, approx_refined_pairs, first_guess, rayleigh
from ..search.threads import runner_for
from ..search.two_grid import interpolation
from .cell_moments import STEP_WITH_STEP, approx_moments, entries_from
from .hat_space import MASS, HatSpace, NestedHats
from .plan import Survey, coarse_cells, coarse_nodes, escape_scales

SURVEY_RATIO = 4  # of its grid to the coarse one
SURVEY_JOB = 64  # vectors, at most
ROTATED_ROWS = 256  # at a time
ENTRY_ERRORS = 1e-14  # more than the checker allows for rounding all the entries of the Galerkin matrix


@dataclass(frozen=True)
class Trials:
    """Trial functions of one sign on one grid. Each is a row of a piece, from whichever attempt first needed it."""

    sign: str
    refinement: int
    rows: list[tuple[Piece, int]]

    @cached_property
    def piece(self) -> Piece:
        """Their "values", "residuals", "shapes" and "drifts", and the grid's "scales" of what escapes the hats and
        "noise" in an eigenvalue."""
        keys = ("values", "residuals", "shapes", "drifts")
        own = {key: np.array([piece[key][row] for piece, row in self.rows]) for key in keys}
        return own | {key: self.rows[0][0][key] for key in ("scales", "noise")}

    @property
    def label(self) -> str:
        return self.sign + (f"x{self.refinement}" if self.refinement > 1 else "")


@dataclass
class SharpSearch:
    """It looks for `pairs` eigenpairs by modulus, on grids that divide [0, length] into a power of two of cells.

    Its methods take `hat_cells`, the cells of the first grid of trial functions, which decides the coarse one.
    """

    pairs: int
    length: Fraction
    runner: Runner
    workspace: Workspace
    _surveys: dict[int, Piece] = field(default_factory=dict)
    _rows: dict[tuple[int, int], dict[int, tuple[Piece, int]]] = field(default_factory=dict)  # by grid, then by place

    def _name(self, cells: int, what: str) -> str:
        return f"hats-{self.pairs}-{float(self.length)}-{cells}-{what}"

    def space(self, cells: int, hat_cells: int) -> NestedHats:
        space = NestedHats.build(self.length / cells, cells, self.runner)
        return replace(space, ratio=cells // coarse_cells(self.pairs, hat_cells))

    def _lanczos(self, cells: int) -> Coarse:
        nodes = coarse_nodes(cells, float(self.length))

        def search() -> tuple[np.ndarray, np.ndarray]:
            matrix = HatSpace.build(self.length / cells, nodes, self.runner).orthonormal_form()
            with self.runner.bar("searching for eigenvectors") as bar:
                values, rows = approx_eigenpairs(matrix, nodes, self.pairs, by_modulus(self.pairs), 1e-9, bar.update)
            return values, matrix.node_values(rows)

        return coarse_piece(self.workspace, self._name(cells, f"coarse{nodes}"), search)

    def _surveyed(self, hat_cells: int) -> Piece:
        """The coarse pairs and their "shapes", after Rayleigh-Ritz for what two products on a finer grid show.

        That makes the values good enough to tell how close their neighbours are, and parts the close pairs of one sign.
        """
        cells = coarse_cells(self.pairs, hat_cells)
        name = self._name(cells, "surveyed")

        def measure() -> Piece:
            coarse, space = self._lanczos(cells), self.space(SURVEY_RATIO * cells, hat_cells)
            runner = runner_for(self.runner, space.size * self.pairs, shared=self.workspace.folder is not None)
            parts = np.array_split(np.arange(self.pairs), 2 * math.ceil(self.pairs / SURVEY_JOB / 2))
            measured = runner.each("planning", _measure, [(space, coarse, part) for part in parts])
            matrix, shapes = map(np.vstack, zip(*measured, strict=True))
            values, rotation = np.linalg.eigh((matrix + matrix.T) / 2)
            order = np.argsort(-abs(values))
            vectors = self.workspace.array(name, coarse.vectors.shape, float)
            for start in range(0, self.pairs, ROTATED_ROWS):
                write_rows(vectors, start, rotation.T[order[start : start + ROTATED_ROWS]] @ coarse.vectors[:])
            shapes = shapes[np.argsort(np.diagonal(matrix))][order]
            return {"values": values[order], "vectors": vectors, "peak": 1.5 * coarse.peak, "shapes": shapes}

        if cells not in self._surveys:
            self._surveys[cells] = self.workspace.piece(name, measure)
        return self._surveys[cells]

    def coarse(self, hat_cells: int) -> Coarse:
        return Coarse.of(self._surveyed(hat_cells))

    def survey(self, hat_cells: int) -> Survey:
        piece = self._surveyed(hat_cells)
        at_zero, slopes, bends = piece["shapes"].T
        step = float(self.length) / (SURVEY_RATIO * coarse_cells(self.pairs, hat_cells))
        return Survey(abs(piece["values"]), piece["values"] > 0, at_zero, slopes, bends / slopes / step)

    def trial_functions(self, hat_cells: int, refinements: dict[str, list[int]]) -> list[Trials]:
        """`refinements` gives, for each sign and eigenvalue, how many cells its grid has for each of the first."""
        coarse, found = self.coarse(hat_cells), []
        for refinement in sorted({factor for factors in refinements.values() for factor in factors}):
            space = self.space(hat_cells * refinement, hat_cells)
            for sign, factors in refinements.items():
                places = coarse.positions(sign, len(factors))
                if len(chosen := places[np.array(factors[: len(places)]) == refinement]):
                    found.append(Trials(sign, refinement, self._rows_for(space, coarse, chosen)))
        return found

    def _rows_for(self, space: NestedHats, coarse: Coarse, chosen: np.ndarray) -> list[tuple[Piece, int]]:
        """A further attempt moves only a few functions to finer grids, so the others are kept."""
        known = self._rows.setdefault((space.size, space.ratio), {})
        if len(new := np.setdiff1d(chosen, list(known))):
            piece = self._refined(space, coarse, new)
            known |= {place: (piece, row) for row, place in enumerate(new.tolist())}
        return [known[place] for place in chosen.tolist()]

    def _refined(self, space: NestedHats, coarse: Coarse, chosen: np.ndarray) -> Piece:
        unit = coarse.peak / math.sqrt(space.ratio) / 2**31
        name = self._name(space.size, f"refined{space.ratio}-{_digest(chosen)}")

        def refine() -> Piece:
            piece = approx_refined_pairs(space, coarse, chosen, unit, self.runner, self.workspace, name)
            return piece | {
                "shapes": np.array([space.shape(piece["vectors"][n].astype(float)) for n in range(len(chosen))]),
                "drifts": approx_drifts(piece, coarse),
                "scales": np.array(escape_scales(space.step, space.size, space.missed)),
                "noise": (approx_product_noise(space.inner.entries) + ENTRY_ERRORS) / MASS,
            }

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
        witnesses = {"count": count}
        for trials in found:
            witnesses[f"values{trials.label}"] = trials.piece["values"]
            witnesses[f"vectors{trials.label}"] = self._vectors(trials)
        return witnesses

    def _vectors(self, trials: Trials) -> Any:
        first = trials.rows[0][0]["vectors"]
        if first.shape[0] == len(trials.rows) and all(piece["vectors"] is first for piece, _ in trials.rows):
            return first
        name = self._name(first.shape[1], f"gathered-{_digest(trials.piece['values'])}")

        def gather() -> Piece:
            vectors = self.workspace.array(name, (len(trials.rows), first.shape[1]), np.int32)
            for number, (piece, row) in enumerate(trials.rows):
                write_rows(vectors, number, piece["vectors"][row : row + 1])
            return {"vectors": vectors}

        return self.workspace.piece(name, gather)["vectors"]


def _digest(array: np.ndarray) -> str:
    return hashlib.sha256(array.tobytes()).hexdigest()[:12]


def _measure(space: NestedHats, coarse: Coarse, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """These rows of the finer grid's matrix in the coarse eigenvectors, and their functions' shapes."""
    basis = coarse.vectors[:]
    values, shapes, restricted = np.empty(len(places)), [], np.empty((len(places), basis.shape[1]))
    for n, place in enumerate(places):
        row = first_guess(space, coarse, place)
        values[n], residual = rayleigh(space, row)
        restricted[n] = space.restrict(space.weigh(residual), basis.shape[1])
        shapes.append(space.shape(row))
    matrix = restricted @ basis.T
    matrix[np.arange(len(places)), places] = values
    return matrix, np.array(shapes)
