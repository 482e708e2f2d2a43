"""Products with a sparse symmetric matrix: docs/proofs/matrices.md, M10."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.floats import UNIT, norms, up
from .residuals import Products
from .slices import Sliced


@dataclass(frozen=True)
class Pattern:
    """Where the entries of both triangles are. No position occurs twice."""

    size: int
    rows: np.ndarray
    columns: np.ndarray

    def row_sums(self, terms: np.ndarray) -> np.ndarray:
        return np.bincount(self.rows, terms, self.size).astype(float)

    @cached_property
    def row_lengths(self) -> np.ndarray:
        return np.bincount(self.rows, minlength=self.size)

    def float_products(self, values: np.ndarray, vectors: np.ndarray) -> Products:
        """Lemma M10."""
        products = np.empty(vectors.shape)
        errors = np.empty(len(vectors))
        for number, vector in enumerate(vectors):
            terms = values * vector[self.columns]
            products[number] = self.row_sums(terms)
            errors[number] = norms(up(UNIT * self.row_lengths * self.row_sums(abs(terms)), 2 * self.size))
        return Products(products, 0.0, errors)

    def bound_products(self, values: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """Upper bounds, where no value and no entry of a vector is negative."""
        return up(np.array([self.row_sums(values * vector[self.columns]) for vector in vectors]), self.size)

    def exact_products(self, values: Sliced, vectors: Sliced) -> Sliced:
        def form(value_slices: np.ndarray, vector_slices: np.ndarray) -> np.ndarray:
            products = np.zeros(vectors.shape, np.int64)
            for number, product in enumerate(products):
                gathered = vector_slices[:, number].take(self.columns, axis=1)
                np.add.at(product, self.rows, np.einsum("sm,sm->m", value_slices, gathered, dtype=np.int64))
            return products

        return values.bilinear(vectors, int(self.row_lengths.max()), form)
