"""From approximate eigenpairs to intervals for eigenvalues: docs/proofs/matrices.md, M2 to M5 and M9.

The lemmas are for a Hermitian pencil Ax = λBx, where B is positive definite and is often the identity.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from ..core.errors import Rejected, require

UNIT_BALL = arb(0, 1)
ROUNDS = 64  # of sharpening: each can resolve one more level of a graded matrix


@dataclass
class Bounds:
    """Exact numbers below and above each of `size` ascending eigenvalues, which are counted from 1."""

    size: int
    extent: arb  # at least the modulus of every eigenvalue
    lowers: dict[int, arb] = field(default_factory=dict)
    uppers: dict[int, arb] = field(default_factory=dict)
    floors: list[tuple[int, arb]] = field(default_factory=list)  # each is below this eigenvalue and all later ones
    ceilings: list[tuple[int, arb]] = field(default_factory=list)  # each is above this one and all earlier ones

    def lower(self, index: int) -> arb:
        best = self.lowers[index] if index in self.lowers else self.extent.neg(exact=True)
        for start, floor in self.floors:
            if start <= index and floor > best:
                best = floor
        return best

    def upper(self, index: int) -> arb:
        best = self.uppers.get(index, self.extent)
        for stop, ceiling in self.ceilings:
            if index <= stop and ceiling < best:
                best = ceiling
        return best

    def raise_lower(self, index: int, below: arb) -> None:
        """Given that the eigenvalue is at least some number in the ball."""
        end = below.lower()
        if end > self.lower(index):
            self.lowers[index] = end

    def cut_upper(self, index: int, above: arb) -> None:
        """Given that the eigenvalue is at most some number in the ball."""
        end = above.upper()
        if end < self.upper(index):
            self.uppers[index] = end

    def narrow(self, index: int, enclosure: arb) -> None:
        self.raise_lower(index, enclosure)
        self.cut_upper(index, enclosure)

    def indices(self) -> list[int]:
        """Those about which something is known directly."""
        named = {*self.lowers, *self.uppers, *(index for index, _ in self.floors + self.ceilings)}
        return sorted(index for index in named if 1 <= index <= self.size)


class Pairs(NamedTuple):
    """Exact ascending values d_i and vectors x_i, which stand for the eigenvalues from number `first` on.

    The residuals are r_i = A x_i - d_i B x_i. X has the columns x_i.
    """

    first: int
    values: list[arb]
    residuals: list[arb]  # at least the norm of r_i in the inner product of B⁻¹
    overlaps: list[arb]  # holds the real number x_iᴴ r_i
    masses: list[arb]  # holds x_iᴴ B x_i
    defects: list[arb]  # at least the norm of column i of Xᴴ B X - I

    @property
    def last(self) -> int:
        return self.first + len(self.values) - 1

    def part(self, first: int, last: int) -> "Pairs":
        """The pairs for these eigenvalues."""
        kept = slice(first - self.first, last - self.first + 1)
        return Pairs(
            first, self.values[kept], self.residuals[kept], self.overlaps[kept], self.masses[kept], self.defects[kept]
        )

    def defect(self) -> arb:
        """At least ‖Xᴴ B X - I‖."""
        return euclidean_norm(self.defects)


def euclidean_norm(balls: list[arb]) -> arb:
    """An upper bound."""
    if len(balls) == 1:
        return balls[0].abs_upper()
    return sum((x * x for x in balls), arb(0)).abs_upper().sqrt().abs_upper()


def plus_or_minus(radius: arb) -> arb:
    return UNIT_BALL * radius


def require_ascending(values: list[arb]) -> None:
    require(all(a <= b for a, b in pairwise(values)), "the values are out of order")


def reach(pairs: Pairs) -> arb:
    """Lemma M3: each value has an eigenvalue of its own within this distance."""
    defect = pairs.defect()
    require(defect < 0.5, "the vectors are not nearly orthonormal")
    residual = euclidean_norm(pairs.residuals)
    distance = (2 * residual / (1 - defect).sqrt()).abs_upper()
    require(distance.is_finite(), "the residuals are too large")
    return distance


def locate(pairs: Pairs, bounds: Bounds) -> bool:
    """Lemma M3(ii): if the eigenvalues outside the pairs' range are out of reach, each pair has its own index."""
    distance = reach(pairs)
    if not all(gap > distance for gap in gaps(pairs, bounds)):
        return False
    error = plus_or_minus(distance)
    for index, value in enumerate(pairs.values, pairs.first):
        bounds.narrow(index, value + error)
    return True


def gaps(pairs: Pairs, bounds: Bounds) -> list[arb]:
    """Lower bounds for the distances from the values to the eigenvalue before them and the one after, if any."""
    found = []
    if pairs.first > 1:
        found.append(pairs.values[0] - bounds.upper(pairs.first - 1))
    if pairs.last < bounds.size:
        found.append(bounds.lower(pairs.last + 1) - pairs.values[-1])
    return found


def bound_by_ritz_values(pairs: Pairs, coupling: arb, bounds: Bounds) -> None:
    """Lemma M9: at an end of the spectrum, the inner bounds need no count. `coupling` is at least ‖Xᴴ R‖."""
    defect = pairs.defect()
    require(defect < 0.5, "the vectors are not nearly orthonormal")
    distance = coupling / (1 - defect)
    for index, value in enumerate(pairs.values, pairs.first):
        if pairs.first == 1:
            bounds.cut_upper(index, value + distance)
        if pairs.last == bounds.size:
            bounds.raise_lower(index, value - distance)


def separated_runs(bounds: Bounds, first: int, last: int) -> list[tuple[int, int]]:
    """The indices from `first` to `last`, cut wherever two neighbours' intervals are disjoint."""
    cuts = [index for index in range(first + 1, last + 1) if bounds.upper(index - 1) < bounds.lower(index)]
    return [(start, stop - 1) for start, stop in pairwise([first, *cuts, last + 1])]


def sharpen(pairs: Pairs, bounds: Bounds) -> None:
    """Lemma M4 for each run, and again while the narrower intervals make new runs."""
    earlier = None
    for _ in range(ROUNDS):
        runs = separated_runs(bounds, pairs.first, pairs.last)
        if runs == earlier:
            return
        for first, last in runs:
            _sharpen_run(pairs.part(first, last), bounds)
        earlier = runs


def outside_part(run: Pairs, bounds: Bounds) -> arb | None:
    """Lemma M4(i): σ, which bounds the vectors' part outside the eigenspace of the run. None without a gap."""
    residual = euclidean_norm(run.residuals)
    part = arb(0)
    for gap in gaps(run, bounds):
        if not gap > 0:
            return None
        part = part.max(residual / gap)
    return part.abs_upper()


def _sharpen_run(run: Pairs, bounds: Bounds) -> None:
    """Lemma M4(ii) and (iii): of first order in the residuals for a cluster, and of second order for one pair."""
    outside = outside_part(run, bounds)
    if outside is None:
        return
    loss = run.defect() + outside * outside
    if not loss < 1:
        return
    residual = euclidean_norm(run.residuals)
    if len(run.values) == 1:
        overlap = run.overlaps[0] + plus_or_minus(residual * outside)
        mass = run.masses[0] + plus_or_minus(outside * outside)
        error = overlap / mass
        bounds.narrow(run.first, run.values[0] + error)
        if abs(error) < residual:  # then the bound of first order is no better
            return
    error = plus_or_minus(residual / (1 - loss).sqrt())
    for index, value in enumerate(run.values, run.first):
        bounds.narrow(index, value + error)


def _separated(run: Pairs, bounds: Bounds) -> tuple[arb, arb]:
    """σ and δ, for a run that stands apart."""
    outside = outside_part(run, bounds)
    if outside is None:
        raise Rejected("these eigenvalues are not separated from the others")
    defect = run.defect()
    require(defect + outside * outside < 1, "these eigenvalues are too close to the others")
    return outside, defect


def largest_angle(run: Pairs, bounds: Bounds) -> arb:
    """Lemma M5(i): between the span of the vectors and the eigenspace of the run."""
    outside, defect = _separated(run, bounds)
    return (outside / (1 - defect).sqrt()).asin()


def distance_to_basis(run: Pairs, bounds: Bounds) -> arb:
    """Lemma M5(ii): each vector is this near its member of an orthonormal basis of the eigenspace, in B's norm."""
    outside, defect = _separated(run, bounds)
    if run.first == run.last:
        defect = (run.masses[0] - 1).abs_upper()
    return outside + defect + outside * outside
