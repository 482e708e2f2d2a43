"""The ends of the spectrum of a sparse or a Hankel matrix: docs/proofs/matrices.md, M9, M10 and M12."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import arb

from ..core.errors import require
from ..core.exact import ball, ends
from ..core.floats import Balls, norms, up
from ..lemmas import hankel
from ..lemmas.pairs import Bounds, Pairs, enclose
from ..lemmas.projection import TRIAL_VECTORS, Images, project
from ..lemmas.sparse import Entries, count_below
from .symmetric import Evidence, MatrixProblem

SUFFIXES = {1: "-", -1: "+"}  # the witnesses for the low end of C, and for that of -C


class Side(NamedTuple):
    pairs: Pairs
    ceilings: list[Fraction]  # M9: an upper bound for each of the lowest eigenvalues

    def bounds(self, floors: list[Fraction], size: int) -> tuple[Pairs, Bounds]:
        """Given lower bounds for one eigenvalue more than there are pairs. M4 sharpens as many as it can."""
        bounds = list(zip(floors, [*self.ceilings, Fraction(size)], strict=True))
        for count in range(len(self.ceilings), 0, -1):
            if ball(floors[count]) - self.pairs.values[count - 1] > self.pairs.first(count).reach():
                bounds[:count] = enclose(self.pairs.first(count), ball(floors[count]))
                break
        return self.pairs, bounds


class ExtremesProblem(MatrixProblem):
    def vector_counts(self) -> dict[int, int]:
        names = {sign: f"vectors{end}" for sign, end in SUFFIXES.items() if f"vectors{end}" in self.document.witnesses}
        counts = {sign: self.document.witness(name, "<f8", None, self.size).shape[0] for sign, name in names.items()}
        require(0 < min(counts.values(), default=0) <= sum(counts.values()) <= self.size, "it needs 1 to n vectors")
        return counts

    def side(self, images: Images, sign: int, count: int) -> Side:
        """M9."""
        guesses = self.document.floats(f"values{SUFFIXES[sign]}", count)
        self.document.allowance.admit(TRIAL_VECTORS, count)
        found, _ = project(
            self.spread, images, self.document.floats(f"vectors{SUFFIXES[sign]}", count, self.size), guesses
        )
        defect, coupling = (arb(norms(norms(m.magnitude()))) for m in (found.gram - Balls(np.eye(count)), found.cross))
        overlaps = [*map(arb, sign * np.diagonal(found.cross.mid), np.diagonal(found.cross.rad))]
        pairs = Pairs([*map(arb, sign * guesses)], [*map(arb, found.residuals)], overlaps, defect)
        require(pairs.reach().is_finite(), "the residuals are too large")  # `reach` also tests what M2 needs
        return Side(pairs, [ends(value + coupling / (1 - defect))[1] for value in pairs.values])


class SparseProblem(ExtremesProblem):
    layout = "sparse symmetric"

    def examine(self) -> Evidence:
        size, counts = self.size, self.vector_counts()
        rows, columns = self.document.witness("positions", "<i4", 2, None)[:].astype(np.int64)
        inside = np.all((columns >= 0) & (columns <= rows) & (rows < size))
        require(
            inside and np.all(np.diff(rows * 2**31 + columns) > 0), "the positions must ascend in the lower triangle"
        )
        entries, errors = (Entries.mirrored(size, rows, columns, array) for array in self.entries(len(rows)))
        panels, sides = np.array(self.document.witness("panels", "<i4", size)[:]), {}
        for sign, count in counts.items():
            (shift,) = sign * self.document.floats(f"shift{SUFFIXES[sign]}", 1)
            signed = entries._replace(values=sign * entries.values)
            below, error = count_below(signed, shift, panels, self.document.allowance)
            floors = [Fraction(-size) if m < below else Fraction(shift) - error for m in range(count + 1)]
            sides[sign] = self.side(entries.images, sign, count).bounds(floors, size)
        return Evidence(Fraction(up(np.max(errors.row_sums(errors.values)), size)), sides)


class HankelProblem(ExtremesProblem):
    layout = "Hankel"

    def examine(self) -> Evidence:
        size, counts = self.size, self.vector_counts()
        (power,) = self.document.witness("power", "<i4", 1)[:].tolist()
        require(power in (2, 4), "the power must be 2 or 4")
        nearest, errors = self.entries(2 * size - 1)
        entries = np.rint(nearest * 2.0**80) / 2.0**80  # keeps the integers of the exact traces short
        sides = {sign: self.side(partial(hankel.images, entries), sign, count) for sign, count in counts.items()}
        # M12: the eigenvalues whose moduli are known leave little of the trace for any one to add.
        known = {sign: [max(-ceiling, Fraction(0)) ** power for ceiling in sides[sign].ceilings] for sign in sides}
        trace = hankel.trace_of_square(entries) if power == 2 else hankel.trace_of_fourth_power(entries)
        rest = trace - sum(map(sum, known.values())) + Fraction(1, 2**800)  # a root needs a positive number
        floors = {sign: [-ends(ball(x + rest).root(power))[1] for x in [*known[sign], 0]] for sign in sides}
        distance = Fraction(up(np.sum(errors + abs(nearest - entries)), 2 * size))
        return Evidence(distance, {sign: side.bounds(floors[sign], size) for sign, side in sides.items()})
