"""The targets for a user's matrix: `python benchmarks/matrices.py [NAME...]`. Every time includes the check.

Each ratio is the best of a few turns against the best of its peer's, taken alternately in one process.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
from flint import acb_mat
from measure import Line, measure, report

import verinum


def race(turns: int, *runners: Callable[[], Any]) -> list[tuple[float, Any]]:
    """The best seconds and the last result of each."""
    best: list[tuple[float, Any]] = [(float("inf"), None)] * len(runners)
    for _ in range(turns):
        for number, run in enumerate(runners):
            started = time.perf_counter()
            result = run()
            best[number] = min(best[number][0], time.perf_counter() - started), result
    return best


def random_matrix(size: int) -> np.ndarray:
    matrix = np.random.default_rng(0).standard_normal((size, size))
    return matrix + matrix.T


def radius(result: verinum.Eigenvalues, count: int) -> float:
    assert len(result.eigenvalues) == count and not result.shortfalls, result.shortfalls
    return float(max(x.upper - x.lower for x in result.eigenvalues)) / 2


def alone(program: str) -> Any:
    cost = measure([sys.executable, "-c", f"import numpy as np, verinum\n{program}"], stdout=subprocess.DEVNULL)
    assert cost.status == 0
    return cost


def dense_200() -> list[Line]:
    """The other algorithm of acb_mat.eig, "rump", is about ten times slower still."""
    matrix = random_matrix(200)
    ((ours, result),) = race(10, lambda: verinum.eigvalsh(matrix))
    ((theirs, balls),) = race(2, lambda: acb_mat(matrix.tolist()).eig(algorithm="vdhoeven_mourrain"))
    our_radius, their_radius = radius(result, 200), min(float(ball.real.rad()) for ball in balls)
    return [
        (f"{ours:.3f} s, {theirs / ours:.0f} times faster than acb_mat.eig (target 50)", theirs >= 50 * ours),
        (f"largest radius {our_radius:.1e}, against its smallest of {their_radius:.1e}", our_radius < their_radius),
    ]


def dense_2000() -> list[Line]:
    matrix = random_matrix(2000)
    (ours, result), (theirs, pairs) = race(2, lambda: verinum.eigvalsh(matrix), lambda: scipy.linalg.eigh(matrix))
    relative = radius(result, 2000) / abs(pairs[0]).max()
    cost = alone("a = np.random.default_rng(0).standard_normal((2000, 2000)); verinum.eigvalsh(a + a.T)")
    return [
        (f"{ours:.2f} s, {ours / theirs:.2f} times scipy.linalg.eigh (target 4)", ours <= 4 * theirs),
        (f"largest radius {relative:.1e} of the norm (target 1e-13)", relative <= 1e-13),
        (f"{cost.gigabytes:.2f} GB (target 1)", cost.gigabytes < 1),
    ]


def laplacian() -> list[Line]:
    line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(200, 200))
    matrix = scipy.sparse.kronsum(line, line, format="csc")
    (ours, result), (theirs, _) = race(
        3, lambda: verinum.eigvalsh(matrix, smallest=6), lambda: scipy.sparse.linalg.eigsh(matrix, 6, sigma=0)
    )
    measured = f"{ours:.2f} s, {ours / theirs:.2f} times eigsh with shift-invert (target 5)"
    return [(f"{measured}, largest radius {radius(result, 6):.1e}", ours <= 5 * theirs)]


def hilbert() -> list[Line]:
    cost = alone("assert not verinum.eigvalsh(1 / np.arange(1, 2**19), hankel=True, largest=5).shortfalls")
    return [(f"{cost} (target 60 s, 2 GB)", cost.seconds < 60 and cost.gigabytes < 2)]


TARGETS = {"dense-200": dense_200, "dense-2000": dense_2000, "laplacian": laplacian, "hilbert": hilbert}


if __name__ == "__main__":
    report(TARGETS)
