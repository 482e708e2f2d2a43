"""The paper's step kernel k_N and the bounds on K that follow from it: docs/proofs/paper-method.md."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
from flint import arb

from ..core.claims import Claim
from ..core.document import ROWS, Document
from ..core.errors import Rejected, expect, require
from ..core.exact import End, Ends, ball, ends
from ..core.fields import fields
from ..core.floats import Balls, up
from ..core.problem import Known, Problem, Rule, Runner, once, premise
from ..lemmas import hankel
from ..lemmas.count import count_above
from ..lemmas.projection import Projection
from .integrals import chunks, differences, tail_integrals
from .kernel import KERNEL, MEANINGS, kernel_norm_squared, kernel_parameters, project_sign
from .ordering import SIGNS, leading, ordering_rules, reciprocal, remembered, signed

SIZE = "the modulus of {1} eigenvalue number {{0}} of H', counted from the largest inwards, or 0 if there is none"


def grid_step(size: int) -> arb:
    """P1: the root of 2 sinh(e) = exp(-N e), by bisection of [0, 1]."""
    lower, upper = arb(0), arb(1)
    for _ in range(180):
        middle = ((lower + upper) / 2).mid()
        excess = 2 * middle.sinh() - (-size * middle).exp()
        lower, upper = middle if excess < 0 else lower, middle if excess > 0 else upper
    return lower.union(upper)


def entries(step: arb, indices: range) -> list[tuple[arb, arb]]:
    """P2: for each n, H_n and the factor H_n / M_n."""
    second = differences(tail_integrals(2, 2, step, range(indices.start - 1, indices.stop + 1)), 2)
    width, half = -(-step).expm1(), step / 2
    factors = [width * (half * (1 - n)).exp() for n in indices]
    return [(value / factor, factor) for value, factor in zip(second, factors, strict=True)]


def _compare(size: int, indices: range, rounded: np.ndarray) -> list[tuple[Fraction, Fraction]]:
    """Over these n: the sums that make up ‖H‖² and ‖H - H'‖², and the largest |M_n - M'_n|."""
    norm = distance = largest = arb(0)
    for n, (entry, factor), value in zip(indices, entries(grid_step(size), indices), rounded.tolist(), strict=True):
        repeats, error = min(n, 2 * size - n), entry - value
        norm += repeats * entry * entry
        distance += repeats * error * error
        largest = largest.max((error / factor).abs_upper())
    return [ends(total) for total in (norm, distance, largest)]


def _total(parts: tuple[tuple[Fraction, Fraction], ...]) -> tuple[Fraction, Fraction]:
    return Fraction(sum(lower for lower, _ in parts)), Fraction(sum(upper for _, upper in parts))


def _root(square: Ends) -> tuple[Fraction, Fraction]:
    lower, upper = (ends(ball(end).sqrt()) if end > 0 else (Fraction(0), Fraction(0)) for end in square)
    return lower[0], upper[1]


class PaperProblem(Problem):
    def __init__(self, document: Document, runner: Runner | None) -> None:
        super().__init__(document, runner)
        self.size = size = fields(document.source["problem"], "the problem", {"kind": str, "size": int})["size"]
        self.parameters = kernel_parameters(document, "level")
        expect(size >= 3, "the paper's grid needs a size of at least 3")
        document.allowance.admit(ROWS, size)
        self.projections: dict[str, Projection] = {}
        self.rules = {
            "epsilon": Rule(0, "ε(N), the root of 2 sinh ε = exp(-Nε)", lambda *_: ends(self.step)),
            "x": Rule(1, "the grid point x_{0} = exp(-({0} - 1)ε)", self.grid_point),
            "norm_K": Rule(0, MEANINGS["norm_K"], lambda *_: ends(kernel_norm_squared().sqrt())),
            "M": Rule(1, "M_{0}, the mean of K over a cell (i,j) with i + j - 1 = {0}", self.entry),
            "H": Rule(1, "H_{0}, the entry (i,j) of H with i + j - 1 = {0}", self.entry),
            "M_error": Rule(0, "the largest |k_N - k_N'| on any cell", lambda *_: self.sums[2]),
            "E": Rule(0, "‖k_N - k_N'‖", lambda *_: _root(self.sums[1])),
            "F": Rule(0, "‖K - k_N'‖", self.discretisation_error),
            "norm_step": Rule(0, "‖k_N'‖", lambda *_: _root(2 * (hankel.trace_of_square(self.rounded),))),
            "norm_square": Rule(0, "‖H'²‖, a Frobenius norm", lambda *_: _root((self.fourth_trace, self.fourth_trace))),
            "count": Rule(1, "the largest modulus of an eigenvalue of H' after the {0} largest, or 0", self.count),
            **self._both("Phi", "Φ{0}({{0}}) of Watt's Lemma D.1, for this certificate's scaled pairs", self.overlap),
            **self._both("L", SIZE, self.inner_bound),
            "norm_A": Rule(
                2, "‖A‖₂, where A is H' less its {0} most positive and {1} most negative eigenvalues", self.tail
            ),
            **self._both("U", SIZE, self.outer_bound),
            "Phi": Rule(2, "φ(U'_{0}, ..., U'_{1}) of Watt's section 6.5, at the claimed E, F, U±", self.weighted_mean),
            "abs_lambda": Rule(1, MEANINGS["abs_lambda"], self.modulus),
            **{f"lambda{sign}": Rule(1, MEANINGS[f"lambda{sign}"], self.eigenvalue) for sign in SIGNS},
            **ordering_rules(self),
        }

    @property
    def statement(self) -> str:
        return (
            f"{KERNEL} k_N is its step approximation on Watt's grid with N = {self.size}, H is the Hankel matrix of "
            "k_N, and k_N' is the step kernel of H'. The Hankel matrix H' is the certificate's own choice: "
            "it is known to be near H only if E is among the claims proved."
        )

    @staticmethod
    def _both(family: str, meaning: str, derive: Callable[[Claim, Known], Ends]) -> dict[str, Rule]:
        return {family + sign: Rule(1, meaning.format(sign, word), derive) for sign, word in SIGNS.items()}

    @once
    def step(self) -> arb:
        return grid_step(self.size)

    @once
    def rounded(self) -> np.ndarray:
        values = self.document.floats("entries", 2 * self.size - 1)
        require(np.all(abs(values[values != 0]) > 2.0**-200), "an entry is so small that exact sums would be long")
        return values

    @once
    def sums(self) -> list[tuple[Fraction, Fraction]]:
        rounded = self.rounded
        jobs = [(self.size, part, rounded[part.start - 1 : part.stop - 1]) for part in chunks(1, 2 * self.size)]
        norms, distances, largest = zip(*self.spread("checking entries", _compare, jobs), strict=True)
        return [_total(norms), _total(distances), (Fraction(0), max(upper for _, upper in largest))]

    @once
    def fourth_trace(self) -> Fraction:
        return self.spread("checking ‖H'²‖", hankel.trace_of_fourth_power, [(self.rounded,)])[0]

    @once
    def counted(self) -> tuple[int, Fraction]:
        require("level" in self.parameters, "the count needs the parameter 'level'")
        job = (self.rounded, self.document.floats("count", 2 * self.size - 1), self.parameters["level"])
        return self.spread("checking the count", count_above, [job])[0]

    def projection(self, sign: str) -> Projection:
        if sign not in self.projections:
            self.projections[sign] = project_sign(self, partial(hankel.images, self.rounded), sign, self.size)[0]
        return self.projections[sign]

    def grid_point(self, claim: Claim, known: Known) -> Ends:
        require(claim.indices[0] <= self.size + 1, "the grid has only N + 1 positive points")
        return ends((self.step * (1 - claim.indices[0])).exp())

    def entry(self, claim: Claim, known: Known) -> Ends:
        (n,) = claim.indices
        require(n < 2 * self.size, "there are only 2N - 1 entries")
        ((entry, factor),) = entries(self.step, range(n, n + 1))
        return ends(entry if claim.family == "H" else entry / factor)

    def discretisation_error(self, claim: Claim, known: Known) -> Ends:
        """P3."""
        (kernel, norm, distance) = ends(kernel_norm_squared()), self.sums[0], self.sums[1]
        return _root((kernel[0] - norm[1] + distance[0], kernel[1] - norm[0] + distance[1]))

    def count(self, claim: Claim, known: Known) -> Ends:
        require(self.counted[0] <= claim.indices[0], f"the witness counts {self.counted[0]} eigenvalues")
        return Fraction(0), self.counted[1]

    def overlap(self, claim: Claim, known: Known) -> Ends:
        """P4. The paper's vectors are ours times the unit. Nothing rests on this claim."""
        (m,), projection = claim.indices, self.projection(claim.family[-1])
        require(m <= len(projection), "there is no such trial vector")
        unit = Balls(self.document.floats("unit", 1)[0])
        guesses, squared_unit = projection.guesses[:m], unit * unit
        image = (projection.gram[:m, :m] * Balls(guesses) + projection.cross[:m, :m]) * squared_unit
        column_sum = up(np.max(np.sum((Balls(np.diag(guesses)) - image).magnitude(), axis=0)), m)
        gaps = guesses - np.append(np.full(m - 1, guesses[-1]), 0)
        require(np.all(gaps > 2.0**-100), "the guesses must be positive and descending")
        total = up(column_sum / gaps[-1] + np.sum((projection.residuals[: m - 1] * unit.mid / gaps[:-1]) ** 2), m)
        return Fraction(0), Fraction(total) if total < 1e300 else math.inf

    def inner_bound(self, claim: Claim, known: Known) -> Ends:
        lower = max(claim.lower, Fraction(0))
        proven = lower == 0 or self.projection(claim.family[-1]).is_above(claim.indices[0], Fraction(lower))
        require(proven, "the trial vectors do not show the lower bound")
        return lower, math.inf

    def tail(self, claim: Claim, known: Known) -> Ends:
        """P5: from a count that the known eigenvalues use up, or from the fourth powers that they leave over."""
        lowers = {sign: [max(lower, Fraction(0)) for lower, _ in leading(known, f"L{sign}")] for sign in SIGNS}
        counts = dict(zip(SIGNS, claim.indices, strict=True))
        require(all(counts[sign] <= len(lowers[sign]) for sign in SIGNS), "it needs L± for the eigenvalues removed")
        if "count" in known:
            level = premise(known, "count", sum(claim.indices))[1]
            used_up = all(lower > level for sign in SIGNS for lower in lowers[sign][: counts[sign]])
            require(used_up, "the lower bounds do not account for every eigenvalue that was counted")
            return Fraction(0), level
        norm = premise(known, "norm_square")[1]
        require(0 < claim.upper < math.inf, "it needs a finite positive bound")
        bound = Fraction(claim.upper)
        for sign, other in ("+-", "-+"):
            sizes = lowers[other] + lowers[sign][: counts[sign]]
            for j, lower in enumerate(lowers[sign][counts[sign] :], counts[sign] + 1):
                size = Fraction(lower) * (1 - Fraction(1, 2**26))  # leaves room for the residuals
                if 0 < size < bound and self.projection(sign).are_between(slice(counts[sign], j), size, bound):
                    sizes.append(size)
            require(bound**4 + sum(size**4 for size in sizes) >= norm**2, "too much of ‖H'²‖ is left over")
        return Fraction(0), bound

    def outer_bound(self, claim: Claim, known: Known) -> Ends:
        sign, (m,) = claim.family[-1], claim.indices
        floors = [(counts[sign == "-"], floor) for counts, (_, floor) in known.get("norm_A", {}).items()]
        for count, floor in floors:
            if floor <= claim.upper < math.inf:
                bound, floor = Fraction(claim.upper), Fraction(floor)
                if m > count or self.projection(sign).is_at_most(m, bound, floor, count):
                    return Fraction(0), bound
        raise Rejected("the trial vectors and the bound on ‖A‖₂ do not show the upper bound")

    def weighted_mean(self, claim: Claim, known: Known) -> Ends:
        first, last = claim.indices
        require(1 <= first <= last <= len(self.document.claims), "it needs 1 <= l <= m <= the number of claims")
        sizes = [ball(size) for size in _outer_sizes(known, last)[first - 1 :]]
        rounding, discretisation = (ball(premise(known, name)[1]) for name in "EF")
        numerator = ((last - first) * rounding**2 + discretisation**2) / 2 + sum(size * size for size in sizes)
        return ends(numerator / sum(sizes))

    def modulus(self, claim: Claim, known: Known) -> Ends:
        """P6 and P7."""
        (m,), (_, rounding) = claim.indices, premise(known, "E")
        uppers = _upper_moduli(known)["both"]
        upper = uppers[m - 1] if m <= len(uppers) else math.inf
        if claim.lower <= 0:
            return Fraction(0), upper
        require(m <= len(self.document.claims), "the index is larger than the number of claims")
        size, rounding = 1 / ball(claim.lower), ball(rounding)
        gains = [size * size - (ball(outer) + rounding) ** 2 for outer in _outer_sizes(known, m) if outer < math.inf]
        discretisation = ball(premise(known, "F")[1])
        require(sum(gain for gain in gains if gain > 0) > discretisation**2, "F is too large to show the lower bound")
        return claim.lower, upper

    def eigenvalue(self, claim: Claim, known: Known) -> Ends:
        """P6 and P8."""
        sign, (m,), (_, rounding) = claim.family[-1], claim.indices, premise(known, "E")
        moduli, others = known.get("abs_lambda", {}), _upper_moduli(known)["-" if sign == "+" else "+"]
        lowers = [moduli[j,][0] for j, other in enumerate([0, *others], m) if (j,) in moduli and moduli[j,][0] > other]
        inner = known.get(f"L{sign}", {}).get((m,), (Fraction(0),))[0]
        return signed(sign, (max(lowers, default=Fraction(0)), reciprocal((inner - rounding, math.inf))[1]))


@remembered
def _upper_moduli(known: Known) -> dict[str, list[End]]:
    """P6: upper bounds for the moduli of the first eigenvalues of K, of each sign and of both."""
    rounding = premise(known, "E")[1]
    found = {s: [reciprocal((lower - rounding, math.inf))[1] for lower, _ in leading(known, f"L{s}")] for s in SIGNS}
    return found | {"both": sorted(found["+"] + found["-"])}


@remembered
def _merged_sizes(known: Known) -> tuple[list[End], End]:
    uppers = [[upper for _, upper in leading(known, f"U{sign}")] for sign in SIGNS]
    others = max(min(bounds, default=math.inf) for bounds in uppers)
    return sorted((upper for upper in uppers[0] + uppers[1] if upper > others), reverse=True), others


def _outer_sizes(known: Known, count: int) -> list[End]:
    """O1: upper bounds for the `count` largest moduli among the eigenvalues of H'."""
    sizes, others = _merged_sizes(known)
    return (sizes + [others] * count)[:count]
