"""The checked bounds for one grid size of a long run, kept as one finished piece."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...certificates.certificate import load
from ...checker.core.floats import Balls
from ...checker.lemmas.projection import Projection
from ...errors import Shortfall
from ...results.results import Results, results_of
from ...results.verifying import OWN_LIMITS, verdict_on
from ...runtime.parallel import Runner
from ...runtime.storage import Piece, Workspace, write_text
from ..names import SIGNS
from ..search.estimates import TrialEstimates, approx_product_noise
from ..steps.method import matrix_draft, paper_draft

KEPT_WITNESSES_UP_TO = 2**12  # and those of the largest size, which carry Tables 1 and 2
_MATRICES = ("gram", "cross", "square")


@dataclass(frozen=True)
class SizeProof:
    """What the checker accepted for one N, without the witnesses, and the inner products that it enclosed."""

    results: Results
    projections: dict[str, Projection]
    estimates: dict[str, TrialEstimates]


def prove_size(
    size: int, pairs: int, tables: bool, path: Path, runner: Runner, finished: Workspace, scratch: Workspace
) -> SizeProof:
    """Bounds for `pairs` eigenvalues of each sign of H'(N), and with `tables` for K too, certified in `path`."""

    def prove() -> Piece:
        draft = (paper_draft if tables else matrix_draft)(size, 2 * pairs, True, runner, scratch)
        verdict = verdict_on(draft, runner, OWN_LIMITS, ["projections"])
        results = results_of(verdict, Results)
        with runner.bar("saving the certificate"):
            results.save(path)
        text = path.read_text()
        witness = json.loads(text).get("witness_file")
        if witness and not tables and size > KEPT_WITNESSES_UP_TO:
            path.with_name(witness["name"]).unlink()
        piece = {"certificate": _as_array(text), "shortfalls": _as_array(json.dumps(list(verdict.rejected.items())))}
        for sign in SIGNS:
            piece |= {f"{key}{sign}": value for key, value in _arrays(verdict.answers["projections"][sign]).items()}
        return piece | {"unit": draft.witnesses["unit"], "noise": approx_product_noise(draft.witnesses["entries"])}

    piece = finished.piece(f"{'tables' if tables else 'matrix'}-{size}-{pairs}", prove)
    write_text(path, piece["certificate"].tobytes().decode())
    # The piece records a verdict, from this run or from the one that it resumes.
    results = Results._unsafe(load(path), _shortfalls(piece))
    projections, estimates = {sign: _projection(piece, sign) for sign in SIGNS}, {}
    for sign, projection in projections.items():
        residuals = projection.residuals * piece["unit"]
        estimates[sign] = TrialEstimates(projection.guesses, residuals, float(piece["noise"]))
    return SizeProof(results, projections, estimates)


def _shortfalls(piece: Piece) -> tuple[str, ...]:
    """Each is a name and a reason, or in a piece from the first release just their text."""
    saved = json.loads(piece["shortfalls"].tobytes())
    return tuple(Shortfall(*parts) if isinstance(parts, list) else parts for parts in saved)


def _as_array(text: str) -> np.ndarray:
    return np.frombuffer(text.encode(), np.uint8)


def _arrays(projection: Projection) -> Piece:
    matrices = {name: getattr(projection, name) for name in _MATRICES}
    stacked = {name: np.array(np.broadcast_arrays(balls.mid, balls.rad)) for name, balls in matrices.items()}
    return {"guesses": projection.guesses, "residuals": projection.residuals, **stacked}


def _projection(piece: Piece, sign: str) -> Projection:
    gram, cross, square = (Balls(*piece[name + sign]) for name in _MATRICES)
    return Projection(piece["guesses" + sign], gram, cross, square, piece["residuals" + sign])
