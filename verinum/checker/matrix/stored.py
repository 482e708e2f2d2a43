"""A matrix as a certificate holds it, and the centres that stand in for it: docs/proofs/matrices.md, M1."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from ..core.document import Document
from ..core.errors import require
from ..core.floats import TINY, up
from ..core.limits import Limit
from ..lemmas.slices import BITS, Sliced
from ..lemmas.uncertainty import Uncertainty
from .layouts import Hankel, Layout
from .numbers import Numbers

DEPTH = Limit("slices in one number", 2**10)
SLICES = Limit("slices in one matrix", 2**28)
PARTS = ("entries", "imaginary", "radii", "positions")  # the witnesses that make up a matrix
HANKEL_GRID = 2.0**80  # keeps the integers of the exact traces short


class Centre(NamedTuple):
    """A matrix of floats or slices near the stored one over 2^scale."""

    assembled: Any
    multiply: Callable[[Any], Any]
    rounding: arb  # at least its distance from the stored midpoints
    uncertainty: Uncertainty  # about every matrix within the radii


class StoredMatrix:
    """Every layout is Hermitian by construction, once the diagonal is real."""

    def __init__(self, document: Document, prefix: str, layout: Layout, scale: int, is_complex: bool) -> None:
        self.layout = layout
        self.is_complex = is_complex
        self.real_size = layout.size * (2 if is_complex else 1)
        self._allowance = document.allowance

        def optional(name: str) -> Numbers | None:
            is_given = prefix + name in document.witnesses
            return Numbers(document, prefix + name, layout.count, scale) if is_given else None

        self.entries = Numbers(document, prefix + "entries", layout.count, scale)
        self.imaginary = optional("imaginary") if is_complex else None
        if self.imaginary is not None:
            require(not any(self.imaginary.exactly(layout.diagonal)), "the diagonal must be real")
        radii = optional("radii")
        self.radii: np.ndarray  # times the unit, they bound the radii over 2^scale
        self.radii, self.radius_unit = radii.magnitudes() if radii else (np.zeros(0), arb(0))
        self.has_radii = not self.radius_unit.is_zero()

    def require_all_small(self) -> None:
        self.entries.require_all_small()
        if self.imaginary is not None:
            self.imaginary.require_all_small()

    @property
    def extent(self) -> arb:
        """Lemma M1: this bounds the norm of every centre, and of every matrix within the radii."""
        self.require_all_small()
        return self.real_size + self.largest_radius() * self.layout.size

    def largest_radius(self) -> arb:
        return self.radius_unit * float(np.max(self.radii, initial=0.0))

    def assemble(self, entries: np.ndarray, imaginary: np.ndarray | None) -> np.ndarray:
        if not self.is_complex:
            return self.layout.real(entries)
        return self.layout.real_form(entries, np.zeros_like(entries) if imaginary is None else imaginary)

    def assemble_exactly(self, entries: Sliced, imaginary: Sliced | None) -> Sliced:
        real = entries.rearranged(lambda part: self.assemble(part, None))
        if imaginary is None:
            return real
        return real + imaginary.rearranged(lambda part: self.assemble(np.zeros_like(part), part))

    def _uncertainty(self, bounds: np.ndarray, unit: arb, uniform: arb) -> Uncertainty:
        """For errors of at most unit · bounds in the stored numbers, and `uniform` more in norm."""
        if isinstance(self.layout, Hankel):  # a row holds each stored number at most once
            return Uncertainty.of_norm(uniform + unit * float(up(np.sum(bounds), len(bounds))))
        times = partial(self.layout.bound_products, self.layout.real(bounds))
        return Uncertainty.of_radii(times, unit, self.layout.size, uniform)

    @cached_property
    def float_centre(self) -> Centre:
        entries, errors = self.entries.floats()
        imaginary = None
        if self.imaginary is not None:
            imaginary, more = self.imaginary.floats()
            errors = _sum(errors, more)
        if isinstance(self.layout, Hankel):
            nearest = entries
            entries = np.rint(nearest * HANKEL_GRID) / HANKEL_GRID
            errors = _sum(errors, abs(nearest - entries))
        underflow = arb(TINY) * self.real_size
        midpoints = Uncertainty.of_norm(underflow) if errors is None else self._uncertainty(errors, arb(1), underflow)
        everything = midpoints
        if self.has_radii:
            radii = up(self.radii * float(self.radius_unit))
            everything = self._uncertainty(_sum(errors, radii), arb(1), underflow)
        assembled = self.assemble(entries, imaginary)
        assembled.flags.writeable = False
        return Centre(assembled, partial(self.layout.float_products, assembled), midpoints.distance, everything)

    def exact_centre(self, depth: int) -> Centre:
        """With each part of each entry cut to a multiple of 2^(-21 depth)."""
        require(depth >= 0, "a depth must not be negative")
        self.admit_slices(depth)
        entries, is_exact = self.entries.sliced(depth)
        imaginary = None
        if self.imaginary is not None:
            imaginary, also_exact = self.imaginary.sliced(depth)
            is_exact = is_exact and also_exact
        rounding = arb(0) if is_exact else arb((self.real_size, -BITS * depth))
        assembled = self.assemble_exactly(entries, imaginary)
        multiply = partial(self.layout.exact_products, assembled)
        return Centre(assembled, multiply, rounding, self.uncertainty_beyond(rounding))

    def uncertainty_beyond(self, rounding: arb) -> Uncertainty:
        """For a centre at most this far from the midpoints."""
        if not self.has_radii:
            return Uncertainty.of_norm(rounding)
        return self._uncertainty(self.radii, self.radius_unit, rounding)

    def admit_slices(self, depth: int) -> None:
        self._allowance.admit(DEPTH, depth)
        self._allowance.admit(SLICES, depth * self.layout.count)


def _sum(first: np.ndarray | None, second: np.ndarray | None) -> Any:
    """None stands for zeros."""
    if first is None or second is None:
        return second if first is None else first
    return up(first + second)


def read_sliced(document: Document, name: str, place: int, *shape: int | None) -> Sliced:
    """A witness of 32-bit integers, of which the first index counts the slices."""
    stored = document.witness(name, "<i4", None, *shape)
    require(stored.shape[0] >= 1, f"the witness {name!a} is empty")
    document.allowance.admit(DEPTH, max(stored.shape[0], abs(place)))
    return Sliced.carried((stored[k].astype(np.int64) for k in range(stored.shape[0])), place)
