"""The vector from which the checker counts a Hankel matrix's large singular values (docs/proofs/hankel.md)."""

from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, minres

from ...approx.hankel_operator import HankelOperator
from ...runtime.parallel import Runner
from .ritz import Coarse


def approx_count_witness(entries: np.ndarray, level: float, coarse: Coarse, lift: Any, runner: Runner) -> np.ndarray:
    """(1 - Γ²/level²)^-1 e₀, where Γ is the Hankel matrix of `entries` followed by zeros.

    The sparse matrix `lift` takes the coarse vectors to nearly orthonormal approximations of Γ's eigenvectors.
    """
    runner = runner if len(entries) > 2**17 else runner.here()
    jobs = [(entries / (sign * level), coarse.values / (sign * level), coarse.vectors, lift) for sign in (1, -1)]
    return np.mean(runner.each("solving for the count", _solve, jobs), axis=0)


def _solve(entries: np.ndarray, values: np.ndarray, vectors: Any, lift: Any) -> np.ndarray:
    """(1 - Γ)^-1 e₀. The preconditioner moves each known eigenvalue of 1 - Γ to about ±1."""
    size, rows = len(entries), lift.shape[0]
    gamma, basis, restrict = HankelOperator(entries, size), vectors[:], lift.T.tocsr()
    factors = 1 / np.clip(abs(1 - values), 1e-4, 20) - 1

    def precondition(x: np.ndarray) -> np.ndarray:
        result = x.copy()
        result[:rows] += lift @ ((factors * (basis @ (restrict @ x[:rows]))) @ basis)
        return result

    system = LinearOperator((size, size), lambda x: x - gamma(x[None])[0], dtype=float)
    preconditioner = LinearOperator((size, size), precondition, dtype=float)
    return minres(system, np.eye(1, size)[0], M=preconditioner, rtol=1e-13, maxiter=3000)[0]
