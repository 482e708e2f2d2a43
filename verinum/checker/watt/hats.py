"""The Galerkin matrix of K on hat functions, and its products: docs/proofs/sharp-method.md, lemma S6.

Inner products are multiplied by 6 / step, which makes the mass matrix integral and at least the identity.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..core.exact import ball, float_above
from ..core.floats import UNIT, inner_products, norms, up
from ..core.problem import Problem
from ..lemmas.fourier import hankel_products
from ..lemmas.projection import Image, residual_image
from .entries import CORNER, EDGE, WHOLE_HATS, tabulate


@dataclass(frozen=True)
class HatMatrix:
    """The Galerkin matrix, within `error` in operator norm: a Hankel matrix with its own first row and column."""

    entries: np.ndarray
    edge: np.ndarray
    error: float

    @staticmethod
    def build(problem: Problem, step: Fraction, size: int) -> "HatMatrix":
        """S6: each distinct entry fills a pattern of norm 1, so the sum of their errors bounds the matrix's."""
        inner = tabulate(problem, WHOLE_HATS, step, 2, 2 * size - 1)
        edge = tabulate(problem, EDGE, step, 1, size)
        corner = tabulate(problem, CORNER, step, 0, 1)
        error = float_above(ball(inner.error + edge.error + corner.error))
        return HatMatrix(inner.values, np.append(corner.values, edge.values), error)

    def images(self, rows: np.ndarray, guesses: np.ndarray) -> list[Image]:
        """S6: the mass image, the residual, and the images under the forms of squared first and second differences.

        The rows hold 32-bit integers, so all but the residual are exact.
        """
        mass, stiffness, bending = np.empty((3, *rows.shape))
        for number, row in enumerate(rows):
            slopes = np.diff(row, append=0)
            jumps = np.diff(slopes, prepend=0, append=0)
            stiffness[number] = -jumps[:-1]
            mass[number] = 6 * row + jumps[:-1]
            bending[number] = np.diff(jumps, 2, prepend=jumps[0])
        mass[:, 0] -= 3 * rows[:, 0]
        products, errors = self.multiply(rows)
        residuals = residual_image(products, errors, mass, guesses)
        return [Image(mass, 0.0), residuals, Image(stiffness, 0.0), Image(bending, 0.0)]

    def multiply(self, rows: np.ndarray) -> Image:
        """S6: the true Galerkin matrix times each row."""
        lengths = norms(rows)
        first = inner_products(rows, self.edge[None], lengths)[:, 0]
        products = np.empty(rows.shape)
        products[:, 0] = first.mid
        products[:, 1:], hankel_errors = hankel_products(self.entries, rows[:, 1:])
        for product, row in zip(products, rows, strict=True):
            product[1:] += row[0] * self.edge[1:]
        rounding = 2 * UNIT * (abs(rows[:, 0]) * norms(self.edge) + norms(products))
        return Image(products, up(hankel_errors + first.rad + rounding + self.error * lengths))
