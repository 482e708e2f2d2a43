"""Arrays of long binary numbers, with exact products on BLAS: docs/proofs/exact-arithmetic.md, X1 to X3."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from flint import arb

from ..core.errors import require
from ..core.floats import up

BITS = 21
HALF = 1 << (BITS - 1)
MASK = (1 << BITS) - 1
FLOAT_TERMS = 2**13  # so many products of two slices sum exactly in floats
INTEGER_TERMS = 2**22  # and so many in 64-bit integers, with room for a carry


@dataclass(frozen=True)
class Sliced:
    """The array Σ slices[k] · 2^(21 (place + k)), where each slice holds integers from -2^20 to 2^20."""

    slices: np.ndarray
    place: int

    @staticmethod
    def carried(levels: Iterable[np.ndarray], place: int) -> "Sliced":
        """X1: Σ levels[k] · 2^(21 (place + k)), for 64-bit integers of modulus at most 2^62."""
        slices: list[np.ndarray] = []

        def add_slice(raised: np.ndarray) -> np.ndarray:
            """From a level plus its carry plus 2^20, which it overwrites with the next carry."""
            digits = raised.astype(np.int32)  # this keeps the low 32 bits
            digits &= MASK
            digits -= HALF
            slices.append(digits)
            raised >>= BITS
            return raised

        carry: Any = 0
        for level in levels:
            raised = level + HALF
            raised += carry
            carry = add_slice(raised)
        while carry.any():
            carry = add_slice(carry + HALF)
        while len(slices) > 1 and not slices[-1].any():
            slices.pop()
        while len(slices) > 1 and not slices[0].any():
            slices.pop(0)
            place += 1
        return Sliced(np.array(slices), place)

    @staticmethod
    def of_floats(values: np.ndarray, place: int, powers: Any = 0) -> "Sliced":
        """Finite floats times 2^powers, cut towards zero to multiples of 2^(21 place)."""
        fractions, exponents = np.frexp(values)
        mantissas = abs(fractions) * 2.0**53
        signs = np.sign(fractions)
        lowest_bits = (exponents + powers - 53).astype(np.int32)
        occupied = lowest_bits[mantissas != 0]
        if occupied.size == 0:
            return Sliced.zeros(values.shape)
        start = max(place, int(occupied.min()) // BITS)
        stop = max(start, int(occupied.max() + 52) // BITS) + 1

        def level(position: int) -> np.ndarray:
            """The 21 bits from this position up. Adding more than 21 zeros below them changes nothing."""
            shifts = np.clip(lowest_bits - BITS * position, -64, BITS)
            whole = np.floor(np.ldexp(mantissas, shifts))
            return (signs * (whole - np.floor(whole * 2.0**-BITS) * 2.0**BITS)).astype(np.int64)

        return Sliced.carried(map(level, range(start, stop)), start)

    @staticmethod
    def of_integers(numbers: list[int], place: int = 0) -> "Sliced":
        """The vector of these numbers times 2^(21 place)."""
        if not any(numbers):
            return Sliced.zeros((len(numbers),))
        count = max(number.bit_length() for number in numbers) // BITS + 1
        width = count * BITS // 8 + 4
        data = b"".join(abs(number).to_bytes(width, "little") for number in numbers)
        signs = np.array([-1 if number < 0 else 1 for number in numbers], np.int64)

        def level(position: int) -> np.ndarray:
            byte, bit = divmod(BITS * position, 8)
            words = np.ndarray(len(numbers), "<u4", data, byte, (width,))
            return signs * ((words >> bit) & MASK)

        return Sliced.carried(map(level, range(count)), place)

    @staticmethod
    def zeros(shape: tuple[int, ...]) -> "Sliced":
        return Sliced(np.zeros((1, *shape), np.int32), 0)

    @staticmethod
    def identity(size: int) -> "Sliced":
        return Sliced(np.eye(size, dtype=np.int32)[None], 0)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.slices.shape[1:]

    @property
    def depth(self) -> int:
        return len(self.slices)

    @property
    def top(self) -> int:
        """The place of the last slice."""
        return self.place + self.depth - 1

    def __getitem__(self, key: Any) -> "Sliced":
        keys = key if isinstance(key, tuple) else (key,)
        return Sliced(self.slices[(slice(None), *keys)], self.place)

    def rearranged(self, rearrange: Callable[[np.ndarray], np.ndarray]) -> "Sliced":
        """For a function that only moves, repeats, negates or clears entries."""
        return Sliced(np.array([rearrange(part) for part in self.slices]), self.place)

    def transposed(self) -> "Sliced":
        return Sliced(self.slices.transpose(0, 2, 1), self.place)

    def is_zero(self) -> bool:
        return not self.slices.any()

    def __neg__(self) -> "Sliced":
        return Sliced(-self.slices, self.place)

    def __add__(self, other: "Sliced") -> "Sliced":
        shape = np.broadcast_shapes(self.shape, other.shape)

        def level(position: int) -> np.ndarray:
            total = np.zeros(shape, np.int64)
            for term in (self, other):
                if term.place <= position <= term.top:
                    total += term.slices[position - term.place]
            return total

        start = min(self.place, other.place)
        stop = max(self.top, other.top) + 1
        return Sliced.carried(map(level, range(start, stop)), start)

    def __sub__(self, other: "Sliced") -> "Sliced":
        return self + -other

    def __mul__(self, other: "Sliced") -> "Sliced":
        """Entry by entry, with NumPy's broadcasting."""
        return self.bilinear(other, 1, lambda left, right: np.einsum("s...,s...->...", left, right, dtype=np.int64))

    def dots(self, other: "Sliced") -> "Sliced":
        """The inner product of each row with the same row of `other`."""
        terms = self.shape[1]
        return self.bilinear(other, terms, lambda left, right: np.einsum("ski,ski->k", left, right, dtype=np.int64))

    def bilinear(self, other: "Sliced", terms: int, form: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> "Sliced":
        """X2: `form` sums a bilinear map over pairs of slices. The map adds at most `terms` products of entries."""
        reverse = other.slices[::-1]
        levels = (form(self.slices[own], reverse[others]) for own, others in self._diagonals(other, terms))
        return Sliced.carried(levels, self.place + other.place)

    def __matmul__(self, other: "Sliced") -> "Sliced":
        return Sliced.carried(self.product_levels(other), self.place + other.place)

    def product_levels(self, other: "Sliced", skipped: int = 0) -> Iterator[np.ndarray]:
        """X2: all the pairs of slices of one level stand side by side in one product of float matrices."""
        (rows, inner), (_, columns) = self.shape, other.shape
        wide = self.slices.transpose(1, 0, 2).astype(float, order="C").reshape(rows, self.depth * inner)
        tall = other.slices[::-1].astype(float, order="C").reshape(other.depth * inner, columns)

        def level(own: slice, others: slice) -> np.ndarray:
            left = wide[:, own.start * inner : own.stop * inner]
            right = tall[others.start * inner : others.stop * inner]
            total = (left[:, :FLOAT_TERMS] @ right[:FLOAT_TERMS]).astype(np.int64)
            for start in range(FLOAT_TERMS, len(right), FLOAT_TERMS):
                tile = slice(start, start + FLOAT_TERMS)
                total += (left[:, tile] @ right[tile]).astype(np.int64)
            return total

        return (level(own, others) for own, others in islice(self._diagonals(other, inner), skipped, None))

    def _diagonals(self, other: "Sliced", terms: int) -> Iterator[tuple[slice, slice]]:
        """For each level of a product, the slices of this array, and their partners among the other's in reverse."""
        require(terms * min(self.depth, other.depth) <= INTEGER_TERMS, "an exact product has too many terms")
        for level in range(self.depth + other.depth - 1):
            start = max(0, level - other.depth + 1)
            stop = min(level + 1, self.depth)
            offset = other.depth - 1 - level
            yield slice(start, stop), slice(start + offset, stop + offset)

    def integers(self) -> np.ndarray:
        """Python's integers: the entries over 2^(21 place)."""
        total = np.zeros(self.shape, object)
        for part in self.slices[::-1]:
            total = (total << BITS) + part.astype(object)
        return total

    def balls(self) -> list[arb]:
        """The entries of a vector, as exact balls."""
        return [arb((number, BITS * self.place)) for number in self.integers().tolist()]

    def floats(self) -> np.ndarray:
        """Near the entries over 2^(21 top)."""
        total = np.zeros(self.shape)
        for part in self.slices:
            total = total * 2.0**-BITS + part
        return total

    def magnitudes(self) -> tuple[np.ndarray, arb]:
        """X3: floats and a power of two, whose products bound the moduli of the entries."""
        return up(abs(self.floats()), 4 * self.depth), arb((1, BITS * self.top))

    def norms(self) -> list[arb]:
        """X3: upper bounds for the Euclidean norms of the rows. A row of zeros gives exactly 0."""
        require(self.shape[1] <= INTEGER_TERMS, "an exact product has too many terms")
        squares = np.einsum("ski,ski->ks", self.slices, self.slices, dtype=np.int64)
        lengths = up(np.sqrt(squares.astype(float)))
        # Each row is measured in its own leading slice, so that no row is lost beside a far larger one.
        leading = self.depth - 1 - np.argmax(squares[:, ::-1] > 0, axis=1)
        below = np.minimum(np.arange(self.depth) - leading[:, None], 0)
        sums = up(np.sum(np.ldexp(lengths, BITS * below), axis=1), self.depth)
        sums[~squares.any(axis=1)] = 0
        tops = (BITS * (self.place + leading)).tolist()
        return [arb(total) * arb((1, top)) for total, top in zip(sums.tolist(), tops, strict=True)]
