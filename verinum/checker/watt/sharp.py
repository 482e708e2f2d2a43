"""Two-sided bounds on the eigenvalues of K from a count and hat functions: docs/proofs/sharp-method.md.

Here mu is 1/|lambda|, so the trial functions bound it from below, and with the count from above.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..core.claims import ParsedClaim
from ..core.document import Document
from ..core.errors import require
from ..core.exact import End, Interval, ball, ends
from ..core.fields import fields
from ..core.floats import Balls
from ..core.problem import Known, Problem, Rule, Runner, once, premise
from ..lemmas.count import Count, count_above
from ..lemmas.projection import TRIAL_VECTORS, Coarser, Projection, project
from .entries import STEPS, enclose_entries, table_of, tabulate
from .escape import Shares, Weights, escape_weights
from .filtered_count import filtered, filtered_floor
from .grids import Grid, joined, restricted
from .hats import HatMatrix
from .kernel import (
    EIGENVALUE,
    KERNEL,
    MODULUS,
    NORM_RULE,
    counted_level,
    for_sign,
    kernel_parameters,
    rules_by_sign,
    trial_vectors,
)
from .operator_norm import RIEMANN_SIEGEL, inside_error, outside_error
from .ordering import ordering_rules
from .premises import SIGNS, reciprocal, reciprocal_above, remembered, sign_of, signed

SHARES = ("share_at_zero", "share_inside", "share_outside")
PARAMETERS = ("count_step", "level", "count_filter", "count_blend", "hat_step", "blend", *SHARES)
LEAST_PARAMETER = Fraction(1, 2**40)
LONGEST_GRID = 24
REFINEMENTS = (2, 4, 8, 16, 32, 64)
Trials = dict[int, tuple[Any, np.ndarray]]


class SharpProblem(Problem):
    """The kind `kernel`: docs/format/kernel.md."""

    statement = KERNEL

    def __init__(self, document: Document, runner: Runner | None) -> None:
        super().__init__(document, runner)
        fields(document.source["problem"], "the problem", {"kind": str})
        self.parameters = kernel_parameters(document, *PARAMETERS)
        self.used_up: set[Fraction] = set()  # the floors at which S9 has been tested
        self.rules = {
            "norm_K": NORM_RULE,
            "count": Rule(1, "the least modulus of an eigenvalue of K after the first {0}", self.count),
            **rules_by_sign("lambda", EIGENVALUE, self.eigenvalue),
            "rest": Rule(2, "the least |λ| but for the first {0} positive and {1} negative eigenvalues", self.rest),
            "abs_lambda": Rule(1, MODULUS, _modulus),
            **ordering_rules(self),
        }

    def parameter(self, name: str) -> Fraction:
        value = self.parameters.get(name, Fraction(0))
        require(LEAST_PARAMETER < value <= 1, f"the parameter {name!a} must lie in (2^-40, 1]")
        return value

    def step(self, name: str, size: int) -> Fraction:
        """The step of a grid with `size` cells. What either grid misses of K is bounded by the estimate of zeta."""
        fits = size >= 2 and self.parameter(name) * size <= LONGEST_GRID
        require(fits, f"{name} must give 2 or more cells in at most [0, {LONGEST_GRID}]")
        self.theorems.add(RIEMANN_SIEGEL)
        return self.parameter(name)

    @once
    def counted(self) -> Count:
        """A count for the matrix of K on steps holds for K, at a level that allows for what the steps miss."""
        witness = self.document.floats("count", None)
        size = (len(witness) + 1) // 2
        step = self.step("count_step", size)
        level = self.parameter("level")
        inside = inside_error(ball(step))
        outside = outside_error(ball(step) * size)
        if "count_filter" in self.parameters:  # S10
            lag = 1 / self.parameter("count_filter") - 1
            blend = self.parameter("count_blend")
            entries = table_of(filtered(enclose_entries(self, STEPS, step, 0, len(witness)), lag))
            on_steps = count_above(entries.values, witness, level, self.spread)
            rho = filtered_floor(on_steps.level + entries.error, lag, blend, inside, outside)
        else:  # S4
            entries = tabulate(self, STEPS, step, 0, len(witness))
            on_steps = count_above(entries.values, witness, level, self.spread)
            _, rho = ends((ball(on_steps.level + entries.error) ** 2 + 2 * (inside**2 + outside**2)).sqrt())
        return Count(on_steps.number, rho)

    @once
    def projections(self) -> dict[str, Projection]:
        """S11: each sign's trial functions, from all the grids."""
        _, size = self.document.witness("vectors+", "<i4", None, None).shape
        trials = {sign: self.trials(sign, size) for sign in SIGNS}
        step = self.step("hat_step", size)
        shares = Shares(*(self.parameter(name) for name in SHARES))
        blend = self.parameter("blend")
        grids: dict[str, list[Grid]] = {sign: [] for sign in SIGNS}
        for refinement in sorted({*trials["+"], *trials["-"]}):
            weights = escape_weights(self, step / refinement, size * refinement, shares, blend)
            matrix = HatMatrix.build(self, step / refinement, size * refinement)
            for sign in SIGNS:
                if refinement in trials[sign]:
                    grids[sign].append(self.on_grid(trials[sign], refinement, matrix, weights))
        return {sign: for_sign(sign, joined(grids[sign])) for sign in SIGNS}

    def trials(self, sign: str, size: int) -> Trials:
        """This sign's vectors and guesses, by ascending refinement of the first grid, which has `size` cells."""
        trials = {1: trial_vectors(self, sign, size)}
        for refinement in REFINEMENTS:
            if f"vectors{sign}x{refinement}" in self.document.witnesses:
                trials[refinement] = trial_vectors(self, f"{sign}x{refinement}", size * refinement)
        counts = [len(guesses) for _, guesses in trials.values()]
        require(min(counts) > 0, "each sign needs a trial vector in each of its witnesses")
        self.document.allowance.admit(TRIAL_VECTORS, sum(counts))
        return trials

    def on_grid(self, trials: Trials, refinement: int, matrix: HatMatrix, weights: Weights) -> Grid:
        """S8: a residual has a part among the hats and a part that escapes them, and their squares add."""
        vectors, guesses = trials[refinement]
        coarser = [
            Coarser(others, partial(restricted, size=others.shape[1]))
            for own, (others, _) in trials.items()
            if own < refinement
        ]
        projection, (slopes, bends), overlaps = project(self.spread, matrix.images, vectors, guesses, coarser)
        at_zero = Balls(vectors[:, 0].astype(float))
        escape = weights.at_zero * at_zero[:, None] * at_zero + weights.slopes * slopes + weights.bends * bends
        return Grid(refinement, replace(projection, square=projection.square + escape), overlaps)

    def count(self, claim: ParsedClaim, known: Known) -> Interval:
        """S4 or S10: every later eigenvalue has a modulus of at least 1/rho."""
        return Interval(1 / counted_level(self.counted, claim), math.inf)

    def eigenvalue(self, claim: ParsedClaim, known: Known) -> Interval:
        """T1 tests the end that is farther from zero, and T2 the nearer one."""
        sign = sign_of(claim)
        (m,) = claim.indices
        mu = reciprocal(signed(sign, Interval(claim.lower, claim.upper)))
        if mu.lower > 0:
            is_above = self.projections[sign].is_above(m, Fraction(mu.lower))
            require(is_above, "the trial functions do not show the end that is farther from zero")
        if mu.upper < math.inf:
            self.require_at_most(sign, m, mu.upper, known)
        return signed(sign, reciprocal(mu))

    def rest(self, claim: ParsedClaim, known: Known) -> Interval:
        """T2, for the next eigenvalue of each sign."""
        for sign, count in zip(SIGNS, claim.indices, strict=True):
            self.require_at_most(sign, count + 1, reciprocal_above(claim.lower), known)
        return Interval(claim.lower, math.inf)

    def require_at_most(self, sign: str, m: int, bound: End, known: Known) -> None:
        """T2: the m-th mu of this sign is at most `bound`."""
        floor = self.floor(known)
        require(bound < math.inf, "the claim must give a finite bound")
        projection = self.projections[sign]
        is_at_most = projection.is_at_most(m, Fraction(bound), floor, len(projection))
        require(is_at_most, "the trial functions do not show the end that is nearer to zero")

    def floor(self, known: Known) -> Fraction:
        """S9: a level above which each sign has just as many mu as trial functions, since these use up the count."""
        projections = self.projections.values()
        count = premise(known, "count", sum(len(projection) for projection in projections))
        require(count.lower > 0, "the count must give a finite bound")
        floor = 1 / Fraction(count.lower)
        if floor not in self.used_up:
            are_above = all(projection.is_above(len(projection), floor) for projection in projections)
            require(are_above, "the trial functions do not account for every eigenvalue that was counted")
            self.used_up.add(floor)
        return floor


class Merged(NamedTuple):
    """The sorted ends of the moduli of the first eigenvalues of both signs, and a lower bound on all the others."""

    lowers: list[End]
    uppers: list[End]
    rest: End


def _modulus(claim: ParsedClaim, known: Known) -> Interval:
    """O1(i): |lambda_m| lies between the m-th lower and the m-th upper end, unless it is among the rest."""
    (m,) = claim.indices
    merged = _merged(known)
    require(m <= len(merged.lowers), "rest[p,q] needs p + q at least as large as this index")
    return Interval(min(merged.lowers[m - 1], merged.rest), merged.uppers[m - 1])


@remembered
def _merged(known: Known) -> Merged:
    rests = known.get("rest", {})
    require(len(rests) == 1, "it needs to rest on exactly one claim rest[p,q]")
    ((counts, rest),) = rests.items()
    moduli = [
        signed(sign, premise(known, f"lambda{sign}", j))
        for sign, count in zip(SIGNS, counts, strict=True)
        for j in range(1, count + 1)
    ]
    lowers = sorted(modulus.lower for modulus in moduli)
    uppers = sorted(modulus.upper for modulus in moduli)
    return Merged(lowers, uppers, rest.lower)
