"""Sparse matrices from applications: `python benchmarks/sparse_matrices.py [NAME...]`. Those named -large are slow."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import applications
import numpy as np
import scipy.sparse.linalg
from measure import Line, report
from race import against, alone, best, complete, duration

import verinum

EDGE = 'subset_by_value=("-0.001", "0.001")'
# A call, its usual size, and the size with ten times the rows.
CALLS = {
    "beam": ("eigvalsh(*beam({}), smallest=3)", "1500", "15000"),
    "lumped": ("eigvalsh(*beam({}, lumped=True), smallest=2)", "800", "8000"),
    "graphene": (f"eigvalsh(graphene({{}}), {EDGE})", "72, 40", "228, 126"),
    "jacobian": ("svdvals(jacobian({}), smallest=3)", "800", "8000"),
    "tall": ("svdvals(weak_column({}), smallest=1)", "1000", "10000"),
    "paths": ("inertia(paths({}))", "300", "3000"),
    "diagonal": ("inertia(sparse.diags_array(1.0 * (np.arange({}) % 60 > 0)))", "6000", "60000"),
    "free-beam": ("eigvalsh(*beam({}, clamped=False), smallest=4)", "2000", None),
    "stokes": ("inertia(stokes({}))", "40", None),
    "cavity": ('eigvalsh(cavity({}), subset_by_value=("1e-6", "0.02"))', "40", None),
    "network": ("inertia(network({}))", "20000", None),
    "inclusions": ("eigvalsh(inclusions({}, 1e14), smallest=3)", "40", None),
    "incidence": ("svdvals(gradient({}), smallest=3)", "100", None),
}


def quick(call: str) -> Iterator[Line]:
    names = vars(applications) | {"verinum": verinum}
    seconds, result = best(2, lambda: eval(f"verinum.{call}", names))
    is_sparse = complete(result).certificate.problem.get("storage", "sparse") == "sparse"
    is_sparse &= result.certificate.problem["kind"] != "dense"
    yield f"{duration(seconds)} (target: 3 s, and still sparse)", seconds < 3 and is_sparse


def large(call: str) -> Iterator[Line]:
    setting = f"import sys; sys.path.append({str(Path(__file__).parent)!r})\nfrom applications import *\n"
    cost = alone(f"{setting}assert not verinum.{call}.shortfalls")
    yield f"{cost} (target: 60 s, 2 GB)", cost.seconds < 60 and cost.gigabytes < 2


def beside_eigsh(make: Callable[[], tuple[Any, Any]], count: int) -> Iterator[Line]:
    """Where its lowest eigenvalues have six digits."""
    a, b = make()
    ours = partial(verinum.eigvalsh, a, b, smallest=count)
    peer = partial(scipy.sparse.linalg.eigsh, a.tocsc(), count, b, sigma=0)
    is_right = np.allclose(np.sort(peer()[0]), [float(x.lower) for x in ours().eigenvalues], rtol=1e-6, atol=0)
    text, is_met = against(10, 5, ours, "eigsh with shift-invert" + " (which is wrong)" * (not is_right), peer)
    yield text, is_met or not is_right


LARGE = {f"{name}-large": partial(large, call.format(size)) for name, (call, _, size) in CALLS.items() if size}
TARGETS = {
    **{name: partial(quick, call.format(size)) for name, (call, size, _) in CALLS.items()},
    "eigsh-beam": partial(beside_eigsh, partial(applications.beam, 900), 3),
    "eigsh-lumped": partial(beside_eigsh, partial(applications.beam, 100, lumped=True), 2),
    "eigsh-circuit": partial(beside_eigsh, partial(applications.circuit, 100), 4),
    "eigsh-plate": partial(beside_eigsh, lambda: (applications.plate(100), None), 4),
    **LARGE,
}

if __name__ == "__main__":
    report(TARGETS, slow=LARGE)
