"""From approximate eigenpairs to intervals for a matrix's lowest eigenvalues: docs/proofs/matrices.md, M2 to M5."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from ..core.errors import require
from ..core.exact import ends

FAR = 2**200  # stands in for the eigenvalues beyond either end of the spectrum, where there are none
Bounds = list[tuple[Fraction, Fraction]]


class Pairs(NamedTuple):
    """Exact ascending values d_i, for vectors x_i with residuals r_i = B x_i - d_i x_i."""

    values: list[arb]
    residuals: list[arb]  # at least ‖r_i‖
    overlaps: list[arb]  # holds <x_i, r_i>
    defect: arb  # at least ‖X Xᵀ - I‖₂

    def first(self, count: int) -> "Pairs":
        return Pairs(self.values[:count], self.residuals[:count], self.overlaps[:count], self.defect)

    def reach(self) -> arb:
        """M3: each value has an eigenvalue of its own within this distance."""
        require(self.defect < 0.5, "the vectors are not nearly orthonormal")
        require(all(a <= b for a, b in pairwise(self.values)), "the values are out of order")
        return (2 * length(self.residuals) / (1 - self.defect).sqrt()).abs_upper()


def length(balls: list[arb]) -> arb:
    """An upper bound for the Euclidean norm."""
    return sum((x * x for x in balls), arb(0)).abs_upper().sqrt().abs_upper()


def enclose(pairs: Pairs, beyond: arb) -> Bounds:
    """M4: the lowest eigenvalues, one for each pair, given that all later ones are at least `beyond`."""
    (values, residuals, overlaps, defect), reach = pairs, pairs.reach()
    gaps = [arb(FAR), *(b - a - reach for a, b in pairwise(values)), beyond - values[-1]]
    require(gaps[-1] > reach, "the residuals are too large")
    bounds = []
    for start, stop in pairwise([0, *(i for i in range(1, len(values)) if gaps[i] > reach), len(values)]):
        residual = length(residuals[start:stop])
        sine = residual / gaps[start].min(gaps[stop])
        loss = defect + sine * sine
        if stop - start == 1:
            error = (overlaps[start] + arb(0, 1) * residual * sine) / (1 + arb(0, 1) * loss)
        else:
            error = arb(0, 1) * residual / (1 - loss).sqrt()
        bounds += [ends(value + error) for value in values[start:stop]]
    return bounds


def sine_bound(pairs: Pairs, part: slice, gap: arb, distance: arb) -> arb:
    """M5: for the span of these vectors, when the other eigenvalues are `gap` or more from their values."""
    residuals = [residual + distance * (1 + pairs.defect).sqrt() for residual in pairs.residuals[part]]
    return length(residuals) / (gap * (1 - pairs.defect).sqrt())
