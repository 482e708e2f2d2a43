"""How many eigenvalues lie on each side of a point: docs/proofs/matrices.md, M6."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, fmpq

from ..core.exact import rational
from ..lemmas.pairs import Bounds

SIGNS = ("negative", "zero", "positive")


class Range(NamedTuple):
    least: int
    most: int

    def is_exact(self) -> bool:
        return self.least == self.most


class Inertia(NamedTuple):
    negative: Range
    zero: Range
    positive: Range

    def is_decided(self) -> bool:
        return all(count.is_exact() for count in self)


def inertia_at(bounds: Bounds, point: fmpq, zeros: int = 0) -> Inertia:
    """Lemma M6, given that at least `zeros` eigenvalues equal the point."""
    size = bounds.size
    near = arb(point)
    indices = sorted({1, size, *bounds.indices()})
    uppers = ((index, _compare(bounds.upper(index), point, near)) for index in reversed(indices))
    lowers = ((size + 1 - index, -_compare(bounds.lower(index), point, near)) for index in indices)
    negative, not_positive = _first_beyond(uppers)
    positive, not_negative = _first_beyond(lowers)
    not_positive = max(not_positive, negative + zeros)
    not_negative = max(not_negative, positive + zeros)
    return Inertia(
        Range(negative, size - not_negative),
        Range(max(zeros, not_negative + not_positive - size), size - negative - positive),
        Range(positive, size - not_positive),
    )


def _first_beyond(signs: Iterator[tuple[int, int]]) -> tuple[int, int]:
    """From descending counts, each with a sign: the greatest whose sign is -1, and the greatest whose sign is not 1."""
    weak = 0
    for count, sign in signs:
        if sign <= 0:
            weak = max(weak, count)
        if sign < 0:
            return count, weak
    return 0, weak


def _compare(end: arb, point: fmpq, near: arb) -> int:
    """The sign of the exact number `end` less the point, which `near` holds."""
    if end < near:
        return -1
    if end > near:
        return 1
    exact = rational(end)
    return (exact > point) - (exact < point)
