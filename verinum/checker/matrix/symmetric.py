"""What all claims about a user's symmetric matrix share: docs/proofs/matrices.md, M1, M5 and M6."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..core.claims import Claim
from ..core.document import ROWS, Document
from ..core.errors import Rejected, expect, require
from ..core.exact import Ends, ball, ends
from ..core.fields import fields
from ..core.floats import up
from ..core.problem import Known, Problem, Rule, Runner, once
from ..lemmas.pairs import FAR, Bounds, Pairs, sine_bound

NUMBER = re.compile(rb"(-?[0-9]{1,4000}(?:\.[0-9]{1,4000})?(?:e-?[0-9]{1,4})?)(?:/([1-9][0-9]{0,3999}))?")


class Evidence(NamedTuple):
    """About a matrix C within `distance` of A / 2^scale. For the sign -1 it is about -C, so it covers the top end."""

    distance: Fraction
    sides: dict[int, tuple[Pairs, Bounds]]  # by sign: k pairs, and the lowest k + 1 eigenvalues


def inertia(bounds: dict[int, Ends], size: int) -> dict[str, tuple[int, int]]:
    """M6: the least and the most eigenvalues of each sign."""
    negative = max((i for i, (_, upper) in bounds.items() if upper < 0), default=0)
    not_positive = max((i for i, (_, upper) in bounds.items() if upper <= 0), default=0)
    positive = max((size + 1 - i for i, (lower, _) in bounds.items() if lower > 0), default=0)
    not_negative = max((size + 1 - i for i, (lower, _) in bounds.items() if lower >= 0), default=0)
    zero = max(0, not_negative + not_positive - size), size - negative - positive
    return {"negative": (negative, size - not_negative), "zero": zero, "positive": (positive, size - not_positive)}


class MatrixProblem(Problem):
    layout: str

    def __init__(self, document: Document, runner: Runner | None) -> None:
        super().__init__(document, runner)
        self.size = size = fields(document.source["problem"], "the problem", {"kind": str, "size": int})["size"]
        self.scale = fields(document.source["parameters"], "parameters", {"scale": int})["scale"]
        expect(size >= 1 and abs(self.scale) <= 2**15, "the size must be positive, and the scale from -32768 to 32768")
        document.allowance.admit(ROWS, size)
        self.unit, self.has_radii = Fraction(2) ** self.scale, "radii" in document.witnesses
        self._statement = (
            f"A is {'any symmetric matrix within the radii of ' if self.has_radii else ''}the {size} x {size} "
            f"{self.layout} matrix in the certificate. `verinum check --matrix FILE` compares that with a file."
        )
        self.rules = {
            "eigenvalue": Rule(1, "eigenvalue number {0} of A, ascending, with multiplicity", self.eigenvalue),
            **{s: Rule(0, f"how many eigenvalues of A are {s}", self.count) for s in ("negative", "zero", "positive")},
            "angle": Rule(
                2, "the largest angle, in radians, between the spans of vectors {0} to {1} and of A's own", self.angle
            ),
        }

    @property
    def statement(self) -> str:
        return self._statement

    def examine(self) -> Evidence:
        raise NotImplementedError

    def balls(self, name: str, count: int) -> np.ndarray:
        """M1: balls around the witness's exact numbers, over 2^scale."""
        factor = arb(2) ** -self.scale
        if not self._is_text(name):
            numbers = [*map(arb, self.document.witness(name, "<f8", count)[:].tolist())]
        else:
            words = self.document.witness(name, "|u1", None, None)[:].tobytes().split(maxsplit=count)
            require(len(words) == count, f"the witness {name!a} does not hold {count} numbers")
            numbers = [arb(m[1].decode()) / int(m[2] or 1) if m else arb("nan") for m in map(NUMBER.fullmatch, words)]
        scaled = [number * factor for number in numbers]
        require(all(abs(x) < 1 for x in scaled), f"the witness {name!a} must hold numbers smaller than 2^scale")
        return np.array(scaled, object)

    def floats(self, name: str, count: int) -> tuple[np.ndarray, np.ndarray]:
        """M1: floats near those numbers, and bounds on their errors apart from underflow."""
        if self._is_text(name):
            balls = self.balls(name, count)
            nearest = balls.astype(float)
            return nearest, up(np.array([float(x.abs_upper()) for x in balls - nearest.astype(object)]))
        scaled = np.ldexp(self.document.witness(name, "<f8", count)[:], -self.scale)
        require(np.all(abs(scaled) < 1), f"the witness {name!a} must hold numbers smaller than 2^scale")
        return scaled, np.zeros(count)

    def entries(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """M1: the stored entries of C, and how far each can be from that of A / 2^scale."""
        entries, errors = self.floats("entries", count)
        radii, slack = self.floats("radii", count) if self.has_radii else (np.zeros(1), 0.0)
        return entries, up(errors + abs(radii) + slack)

    def _is_text(self, name: str) -> bool:
        return name in self.document.witnesses and self.document.witnesses[name].dtype == np.uint8

    @once
    def evidence(self) -> Evidence:
        return self.examine()

    @once
    def bounds(self) -> dict[int, Ends]:
        """M1 (Weyl): intervals for the eigenvalues of A, by index."""
        (distance, sides), bounds = self.evidence, dict[int, Ends]()
        for sign, (_, intervals) in sides.items():
            for m, (lower, upper) in enumerate(intervals[: self.size], 1):
                index, lower, upper = (m, lower, upper) if sign > 0 else (self.size + 1 - m, -upper, -lower)
                other = bounds.get(index, (-math.inf, math.inf))
                lower, upper = (lower - distance) * self.unit, (upper + distance) * self.unit
                bounds[index] = max(lower, other[0]), min(upper, other[1])
        return bounds

    def eigenvalue(self, claim: Claim, known: Known) -> Ends:
        require(claim.indices[0] in self.bounds, "the certificate has no vector for this eigenvalue")
        return self.bounds[claim.indices[0]]

    def count(self, claim: Claim, known: Known) -> Ends:
        least, most = inertia(self.bounds, self.size)[claim.family]
        return Fraction(least), Fraction(most)

    def angle(self, claim: Claim, known: Known) -> Ends:
        """M5."""
        distance, sides = self.evidence
        for sign, (pairs, intervals) in sides.items():
            first, last = claim.indices if sign > 0 else (self.size + 1 - i for i in reversed(claim.indices))
            if 1 <= first <= last <= len(pairs.values):
                below = intervals[first - 2][1] if first > 1 else -FAR
                above = intervals[last][0] if last < self.size else FAR
                gap = min(ends(pairs.values[first - 1])[0] - below, above - ends(pairs.values[last - 1])[1]) - distance
                require(gap > 0, "these eigenvalues are not separated from the others")
                sine = sine_bound(pairs, slice(first - 1, last), ball(gap), ball(distance))
                require(sine < 1, "these eigenvalues are too close to the others")
                return Fraction(0), ends(sine.asin())[1]
        raise Rejected("the certificate has no vectors with these indices")
