"""The claims that a matrix's witnesses should support, widened so that they also hold on another machine."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

import numpy as np

from ..certificate import Certificate, Claim
from ..checker import Rejected, Unreadable, working_precision
from ..checker.core.claims import Claim as ParsedClaim
from ..checker.core.document import Document
from ..checker.core.exact import Ends, ends
from ..checker.core.limits import Allowance
from ..checker.matrix.symmetric import MatrixProblem, inertia
from ..checker.verdict import PROBLEMS
from ..errors import NotProved
from ..inputs import Matrix
from ..rounding import decimal_above, telling_digits

ISOLATION = 1000  # a gap of this many residuals sets a cluster apart


@dataclass(frozen=True)
class Estimate:
    """For one eigenvalue. The ends are for A, and the other two for A / 2^scale."""

    lower: Fraction
    upper: Fraction
    width: Fraction  # without the part that the matrix's own radii cause
    residual: Fraction


class Forecast:
    """A rehearsal with the checker's own bounds. Only the check of the finished certificate proves anything."""

    def __init__(self, matrix: Matrix, found: dict[str, np.ndarray]) -> None:
        self.matrix, self.found = matrix, found
        self.source: dict[str, Any] = {
            "problem": {"kind": matrix.storage, "size": matrix.shape[0]},
            "parameters": {"scale": matrix.scale},
        }
        document = Document(self.source, [], matrix.witnesses | found, Allowance(2**10))
        try:
            with working_precision(), np.errstate(all="ignore"):
                self.problem = cast(MatrixProblem, PROBLEMS[matrix.storage](document, None))
                self.distance, self.sides = self.problem.evidence
                self.estimates = dict(item for sign in self.sides for item in self._estimates(sign))
        except (Rejected, Unreadable) as reason:
            raise NotProved(f"could not enclose the eigenvalues: {reason}") from None

    def _estimates(self, sign: int) -> list[tuple[int, Estimate]]:
        (pairs, bounds), unit, estimates = self.sides[sign], self.problem.unit, []
        distance = self.distance * (1 + Fraction(1, 2**30))
        for m, (value, residual, (lower, upper)) in enumerate(zip(pairs.values, pairs.residuals, bounds, strict=False)):
            width, residual = upper - lower, ends(residual)[1]
            below = above = width / 4 + distance
            if width > 4 * residual:  # the upper end may be sharp on its own
                below, above = width / 16 + distance, abs(upper - ends(value)[0]) / 4 + distance
            lower, upper = (lower - below) * unit, (upper + above) * unit
            index, lower, upper = (m + 1, lower, upper) if sign > 0 else (self.matrix.shape[0] - m, -upper, -lower)
            estimates.append((index, Estimate(lower, upper, width, residual)))
        return estimates

    @cached_property
    def magnitude(self) -> Fraction:
        """About ‖A‖₂ / 2^scale, and no more than that unless A is zero."""
        values = [ends(pairs.values[k])[0] for pairs, _ in self.sides.values() for k in (0, -1)]
        return max(*map(abs, values), Fraction(1, 2))

    def relative_width(self, indices: list[int]) -> Fraction:
        return max(self.estimates[i].width for i in indices) / self.magnitude

    def lacking_digits(self, indices: list[int], digits: int) -> list[int]:
        """An interval around zero is measured against the matrix."""

        def is_narrow(lower: Fraction, upper: Fraction) -> bool:
            size = self.magnitude * self.problem.unit if lower <= 0 <= upper else min(abs(lower), abs(upper))
            return (upper - lower) * 101 * 10**digits <= 100 * size

        return [i for i in indices if not is_narrow(self.estimates[i].lower, self.estimates[i].upper)]

    def draft(self, indices: list[int], digits: int | None, angles: bool) -> tuple[Certificate, list[str]]:
        """The certificate, and the angles that it lacks."""
        claims, bounds = [], dict[int, Ends]({i: (e.lower, e.upper) for i, e in self.estimates.items()})
        most = max(20, digits + 5) if digits else 200
        for i in indices:
            lower, upper = bounds[i]
            shown = min(max(17, telling_digits(lower, upper, 3)), most) if lower < upper else most
            claims.append(Claim.around(f"eigenvalue[{i}]", lower, upper, (), shown))
        claims += [
            Claim(sign, str(least), str(most)) for sign, (least, most) in inertia(bounds, self.matrix.shape[0]).items()
        ]
        missing = []
        for first, last in self._clusters(set(indices)) if angles else []:
            name = f"angle[{first},{last}]"
            try:
                with working_precision():
                    angle = self.problem.angle(ParsedClaim(name, "angle", (first, last), 0.0, 2.0, "proven", ()), {})[1]
                claims.append(Claim(name, "0", decimal_above(angle * Fraction(5, 4), 2)))
            except Rejected as reason:
                missing.append(f"{name}: {reason}")
        witnesses = self.matrix.witnesses | self.found
        return Certificate(self.source["problem"], tuple(claims), witnesses, self.source["parameters"]), missing

    def _clusters(self, wanted: set[int]) -> list[tuple[int, int]]:
        """Runs of indices that stand apart from the rest, and hold a wanted one."""
        runs: list[list[int]] = []
        for i in sorted(self.estimates):
            here, before = self.estimates[i], self.estimates.get(i - 1)
            blur = max(here.residual, before.residual if before else 0) * ISOLATION + 2 * self.distance
            if before and here.lower - before.upper <= blur * self.problem.unit:
                runs[-1].append(i)
            else:
                runs.append([i])
        return [(run[0], run[-1]) for run in runs if wanted.intersection(run)]
