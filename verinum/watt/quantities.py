"""The quantities of the paper's sections 3 to 5 and appendices B and C, each with its certificate."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from ..approx.hankel_operator import HankelOperator
from ..certificate import Certificate, Claim
from ..certified import OWN_LIMITS, Certified, Results, certify, results_of, verdict_on
from ..checker import working_precision
from ..rounding import ball_ends, to_ball
from ..runtime.parallel import Runner
from ..runtime.storage import Workspace
from .arguments import grid_size, whole_number
from .steps import entries


def step_problem(size: int) -> dict[str, Any]:
    return {"kind": "kernel-steps", "size": size}


def _claim(name: str, value: arb, margin: Any) -> Claim:
    """The margin leaves room for the checker's own ball."""
    lower, upper = ball_ends(value + margin * arb(0, 1))
    return Claim.around(name, lower, upper)


def _single(problem: dict[str, Any], claim: Claim) -> Certified:
    return certify(Certificate(problem, (claim,)))[claim.name]


def kernel_norm() -> Certified:
    """‖K‖, to 24 digits.

    >>> kernel_norm().decimals(12)
    ('0.285518143908', '0.285518143909')
    """
    with working_precision():
        return _single({"kind": "kernel"}, _claim("norm_K", entries.kernel_norm_squared().sqrt(), 1e-26))


def epsilon(size: int) -> Certified:
    """ε(N), the root of 2 sinh ε = exp(-Nε), to 30 digits.

    >>> epsilon(1000).decimals(6)
    ('0.00467283', '0.00467284')
    >>> epsilon(2)
    Traceback (most recent call last):
    verinum.errors.InputError: the grid size N must be a whole number from 3 to 8388608, not 2
    """
    size = grid_size(size)
    with working_precision():
        return _single(step_problem(size), _claim("epsilon", entries.step(size), entries.step(size) * 1e-32))


def grid_point(size: int, i: int) -> Certified:
    """x_i = exp(-(i - 1)ε), for i from 1 to N + 1."""
    size = grid_size(size)
    i = whole_number(i, "the index i", 1, size + 1)
    with working_precision():
        point = (entries.step(size) * (1 - i)).exp()
        return _single(step_problem(size), _claim(f"x[{i}]", point, point * 1e-32))


def _entry(size: int, n: int, family: str) -> Certified:
    size = grid_size(size)
    n = whole_number(n, "the index n", 1, 2 * size - 1)
    with working_precision():
        (mean,), (factor,) = entries.cell_means(size, range(n, n + 1)), entries.entry_factors(size, range(n, n + 1))
        scale = factor if family == "H" else arb(1)
        return _single(step_problem(size), _claim(f"{family}[{n}]", mean * scale, 1e-19 * scale))


def cell_mean(size: int, n: int) -> Certified:
    """M_n, the mean of K over the cells (i, j) with i + j - 1 = n, to within 1e-18."""
    return _entry(size, n, "M")


def matrix_entry(size: int, n: int) -> Certified:
    """H_n, the entries (i, j) of H(N) with i + j - 1 = n."""
    return _entry(size, n, "H")


def approx_fourth_trace(h: np.ndarray) -> float:
    """‖H²‖², as the trace of H⁴ from the displacement of H²."""
    matrix = HankelOperator(h)
    size = matrix.size
    ends = np.array([np.append(h[size:], 0), np.append(h[: size - 1], 0)])
    (a, b), (square_a, square_b) = ends, matrix(matrix(ends))
    first, last = matrix(np.array([h[:size], h[size - 1 :]]))
    gained = a * (2 * square_a + a * np.sum(a * a) - 2 * b * np.sum(a * b))
    lost = b * (2 * square_b - b * np.sum(b * b)) + last**2
    changes = first[1:] ** 2 + (gained - lost)[:-1]
    return size * math.fsum(first**2) + math.fsum(np.arange(size - 1, 0, -1) * changes)


def step_kernel_draft(size: int, runner: Runner, workspace: Workspace, square: bool = True) -> Certificate:
    """Unchecked claims about H'(N), which is the witness "entries"."""
    piece = workspace.piece(f"entries-{size}", lambda: entries.rounded_matrix(size, runner))
    with working_precision():
        own, distance, norm = entries.squared_norms(piece["sums"])
        eps, rounding = entries.step(size), distance.nonnegative_part().sqrt()
        discretisation = (entries.kernel_norm_squared() - norm + distance).sqrt()
        claims = [
            _claim("epsilon", eps, eps * 1e-32),
            Claim("M_error", "0", "6e-17"),
            Claim.around("E", 0, ball_ends(rounding * 1.01 + 1e-19)[1], digits=3),
            _claim("F", discretisation, 1e-16),
            _claim("norm_step", own.sqrt(), 1e-17),
        ]
        if square:
            claims.append(_claim("norm_square", arb(approx_fourth_trace(piece["entries"])).sqrt(), 5e-16))
    search = {"method": "paper"}
    return Certificate(step_problem(size), tuple(claims), {"entries": piece["entries"]}, search=search)


class _Entries(Sequence[Certified]):
    """M_n or H_n at position n - 1. Each follows from H' and the verified claim M_error."""

    def __init__(self, kernel: "StepKernel", family: str) -> None:
        self._kernel, self._family = kernel, family

    def __len__(self) -> int:
        return len(self._kernel.rounded_entries)

    def __getitem__(self, position: Any) -> Any:
        n, size = range(1, len(self) + 1)[position], self._kernel.size
        if isinstance(n, range):
            return [self[i - 1] for i in n]
        with working_precision():
            (factor,) = entries.entry_factors(size, range(n, n + 1))
            scale = arb(1) if self._family == "H" else 1 / factor
            error = factor * to_ball(self._kernel["M_error"].upper * Fraction(101, 100))
            claim = _claim(f"{self._family}[{n}]", float(self._kernel.rounded_entries[n - 1]) * scale, error * scale)
        return Certified(claim, Certificate(step_problem(size), (claim,)))


class StepKernel(Results):
    """The verified quantities `epsilon`, `E`, `F`, `norm_step` (‖k_N'‖), `norm_square` (‖H'²‖) and `M_error`."""

    @property
    def size(self) -> int:
        return self.certificate.problem["size"]

    @property
    def rounded_entries(self) -> np.ndarray:
        """The 2N - 1 floats of the Hankel matrix H'(N)."""
        view = self.certificate.witnesses["entries"].view()
        view.flags.writeable = False
        return view

    @property
    def cell_means(self) -> Sequence[Certified]:
        """M_1, ..., M_(2N-1)."""
        return _Entries(self, "M")

    @property
    def matrix_entries(self) -> Sequence[Certified]:
        """H_1, ..., H_(2N-1)."""
        return _Entries(self, "H")


def step_kernel(
    size: int, *, square: bool = True, executor: Executor | None = None, progress: bool = False
) -> StepKernel:
    """All the entries of H(N), the matrix H'(N), and its norms. With `square=False`, ‖H'²‖ is left out.

    >>> step_kernel(16)["F"].decimals(8)
    ('0.25925928', '0.25925929')
    """
    runner = Runner(executor, progress)
    draft = step_kernel_draft(grid_size(size), runner, Workspace(), square)
    return results_of(verdict_on(draft, runner, OWN_LIMITS), StepKernel)
