"""Matrices of K on steps and on hat functions: docs/proofs/sharp-method.md, lemmas S5 to S8.

For hats, inner products are multiplied by 6 / step, which makes the mass matrix integral and at least the identity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from ..core.exact import ball, ends, float_above
from ..core.floats import UNIT, Balls, inner_products, norms, up
from ..core.problem import Problem
from ..lemmas.fourier import hankel_products
from ..lemmas.projection import residual_image
from .integrals import chunks, differences, tail_integrals
from .operator_norm import inside_error


def step_entries(step: arb, indices: range) -> list[arb]:
    """S5: the entry (i, j) for orthonormal steps, where i + j is the index."""
    return [d / step for d in differences(tail_integrals(1, 2, step, range(indices.start, indices.stop + 2)), 2)]


def hat_entries(step: arb, indices: range) -> list[arb]:
    """S5: the entry (i, j) for two whole hats, where i + j >= 2 is the index."""
    scale = 6 / step**3
    return [d * scale for d in differences(tail_integrals(1, 4, step, range(indices.start - 2, indices.stop + 2)), 4)]


def edge_entries(step: arb, indices: range) -> list[arb]:
    """S5: the entry (0, j) for the half hat and a whole hat, where j >= 1 is the index."""
    third = differences(tail_integrals(1, 3, step, range(indices.start - 1, indices.stop + 1)), 2)
    fourth = differences(tail_integrals(1, 4, step, range(indices.start - 1, indices.stop + 2)), 3)
    scale = 6 / step**3
    return [(a * step + b) * scale for a, b in zip(third, fourth, strict=True)]


def corner_entry(step: arb, indices: range) -> list[arb]:
    """S5: the entry (0, 0)."""
    second, third, fourth = (differences(tail_integrals(1, r, step, range(r - 1)), r - 2)[0] for r in (2, 3, 4))
    return [(second * step**2 + 2 * third * step + fourth) * 6 / step**3]


Formula = Callable[[arb, range], list[arb]]


def _rounded(formula: Formula, step: Fraction, indices: range) -> tuple[np.ndarray, Fraction]:
    exact = formula(ball(step), indices)
    values = [float(entry) for entry in exact]
    return np.array(values), ends(sum(abs(entry - value) for entry, value in zip(exact, values, strict=True)))[1]


def tabulate(problem: Problem, formula: Formula, step: Fraction, start: int, stop: int) -> tuple[np.ndarray, Fraction]:
    """Floats for the entries start <= n < stop, and a bound on the sum of their errors."""
    parts = problem.spread("checking entries", _rounded, [(formula, step, part) for part in chunks(start, stop)])
    return np.concatenate([values for values, _ in parts]), sum((error for _, error in parts), Fraction(0))


def _captured(step: Fraction, cells: range) -> Fraction:
    """At most the part of ‖h‖² that steps on these cells capture."""
    means = differences(tail_integrals(1, 1, ball(step), range(cells.start, cells.stop + 1)), 1)
    return ends(sum(mean * mean for mean in means))[0] / step


@dataclass(frozen=True)
class HatMatrix:
    """The Galerkin matrix, within `error` in operator norm: a Hankel matrix with its own first row and column."""

    entries: np.ndarray
    edge: np.ndarray
    error: float

    @staticmethod
    def build(problem: Problem, step: Fraction, size: int) -> "HatMatrix":
        entries, entry_error = tabulate(problem, hat_entries, step, 2, 2 * size - 1)
        edge, edge_error = tabulate(problem, edge_entries, step, 1, size)
        corner, corner_error = tabulate(problem, corner_entry, step, 0, 1)
        return HatMatrix(entries, np.append(corner, edge), float_above(ball(entry_error + edge_error + corner_error)))

    def images(self, rows: np.ndarray, guesses: np.ndarray) -> list[tuple[np.ndarray, Any]]:
        """S6. The rows are 32-bit integers, so all but the residual are exact."""
        lengths, products = norms(rows), np.empty(rows.shape)
        products[:, 1:], errors = hankel_products(self.entries, rows[:, 1:])
        first = inner_products(rows, self.edge[None], lengths)
        for product, row in zip(products, rows, strict=True):
            product[1:] += row[0] * self.edge[1:]
        products[:, 0] = first.mid[:, 0]
        rounding = 2 * UNIT * (abs(rows[:, 0]) * norms(self.edge) + norms(products))
        errors = up(errors + first.rad[:, 0] + rounding + self.error * lengths)
        slopes = np.diff(rows, append=0)
        jumps = np.diff(slopes, prepend=0, append=0)
        stiffness = -jumps[:, :-1]
        mass = 6 * rows - stiffness
        mass[:, 0] -= 3 * rows[:, 0]
        bending = np.diff(jumps, 2, prepend=jumps[:, :1])
        return [(mass, 0.0), residual_image(products, errors, mass, guesses), (stiffness, 0.0), (bending, 0.0)]


def escape_weights(problem: Problem, step: Fraction, size: int, shares: list[Fraction], blend: Fraction) -> list[Balls]:
    """S7 and S8: the weights of u(0)², of the squared differences and of the squared second differences."""
    captured = sum(problem.spread("checking entries", _captured, [(step, part) for part in chunks(0, size)]))
    eps, eta, pi = ball(step), ball(blend), arb.pi()
    missed = ((2 * pi).log() - 1.75 - ball(captured)).sqrt()
    tail = (-1.5 * eps * size).exp() * (1 + eps.sqrt()) / arb(192).sqrt()
    at_zero, inside = eps / pi * missed + tail, eps / pi * inside_error(eps)
    first, second, third = (ball(sum(shares, Fraction(0)) / share) * 6 / eps for share in shares)
    weights = [
        first * at_zero**2,
        (second * inside**2 * eta + third * tail**2 / 3) / eps,
        second * inside**2 / (12 * eta**3 * eps),
    ]
    return [Balls.around(ends(weight)[1]) for weight in weights]
