"""How many eigenvalues lie on each side of a point: docs/proofs/matrices.md, M6."""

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
    negative = 0
    not_positive = 0
    positive = 0
    not_negative = 0
    for index in {1, size, *bounds.indices()}:
        upper = _compare(bounds.upper(index), point, near)
        lower = _compare(bounds.lower(index), point, near)
        if upper < 0:
            negative = max(negative, index)
        if upper <= 0:
            not_positive = max(not_positive, index)
        if lower > 0:
            positive = max(positive, size + 1 - index)
        if lower >= 0:
            not_negative = max(not_negative, size + 1 - index)
    not_positive = max(not_positive, negative + zeros)
    not_negative = max(not_negative, positive + zeros)
    return Inertia(
        Range(negative, size - not_negative),
        Range(max(zeros, not_negative + not_positive - size), size - negative - positive),
        Range(positive, size - not_positive),
    )


def _compare(end: arb, point: fmpq, near: arb) -> int:
    """The sign of the exact number `end` less the point, which `near` holds."""
    if end < near:
        return -1
    if end > near:
        return 1
    exact = rational(end)
    return (exact > point) - (exact < point)
