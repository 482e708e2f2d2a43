"""The vector from which the checker counts a Hankel matrix's large singular values (docs/proofs/hankel.md)."""

from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, minres

from ...provers.approx.hankel_operator import HankelOperator
from ...runtime.parallel import Runner
from .coarse import Coarse
from .threads import runner_for

TOLERANCES = (1e-8, 1e-13)  # the first nearly always serves
USUAL_ITERATIONS = 32
MOST_ITERATIONS = 3000
# The preconditioner divides by no less and no more than these, since it knows the eigenpairs only roughly.
LEAST_DIVISOR = 1e-4
GREATEST_DIVISOR = 20
SAFE_SHARE = 0.25  # of the constant term in lemma H4, for all the other terms


def approx_count_witness(entries: np.ndarray, level: float, coarse: Coarse, lift: Any, runner: Runner) -> np.ndarray:
    """(1 - Γ²/level²)^-1 e₀, where Γ is the Hankel matrix of `entries` followed by zeros.

    The sparse matrix `lift` takes the coarse vectors to nearly orthonormal approximations of Γ's eigenvectors.
    """
    runner = runner_for(runner, 2 * USUAL_ITERATIONS * len(entries))
    for tolerance in TOLERANCES:
        jobs = [(entries / scale, coarse.values / scale, coarse.vectors, lift, tolerance) for scale in (level, -level)]
        witness = np.mean(runner.each("solving for the count", _solve, jobs), axis=0)
        if _dominates(entries / level, witness):
            break
    return witness


def _solve(entries: np.ndarray, values: np.ndarray, vectors: Any, lift: Any, tolerance: float) -> np.ndarray:
    """(1 - Γ)^-1 e₀. The preconditioner moves each known eigenvalue of 1 - Γ to about ±1."""
    size = len(entries)
    rows = lift.shape[0]
    gamma = HankelOperator(entries, size)
    basis = vectors[:]
    restrict = lift.T.tocsr()
    factors = 1 / np.clip(abs(1 - values), LEAST_DIVISOR, GREATEST_DIVISOR) - 1

    def precondition(x: np.ndarray) -> np.ndarray:
        result = x.copy()
        result[:rows] += lift @ ((factors * (basis @ (restrict @ x[:rows]))) @ basis)
        return result

    system = LinearOperator((size, size), lambda x: x - gamma(x[None])[0], dtype=float)
    preconditioner = LinearOperator((size, size), precondition, dtype=float)
    solution, _ = minres(system, np.eye(1, size)[0], M=preconditioner, rtol=tolerance, maxiter=MOST_ITERATIONS)
    return solution


def _dominates(entries: np.ndarray, witness: np.ndarray) -> bool:
    """Whether lemma H4 seems to hold at the level 1, with room to spare."""

    def correlation(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return HankelOperator(first, len(first))(second[None])[0]

    image = correlation(entries, witness)
    cosines = correlation(witness, witness) - correlation(image, image)
    return bool(2 * np.sum(abs(cosines[1:])) < SAFE_SHARE * cosines[0])
