"""Two-sided bounds on the eigenvalues of K from a count and hat functions: docs/proofs/sharp-method.md."""

import math
from dataclasses import replace
from fractions import Fraction

from ..core.claims import Claim
from ..core.document import Document
from ..core.errors import require
from ..core.exact import End, Ends, ball, ends
from ..core.fields import fields
from ..core.floats import Balls
from ..core.problem import Known, Problem, Rule, Runner, once, premise
from ..lemmas.count import count_above
from ..lemmas.projection import Projection
from .hats import HatMatrix, escape_weights, step_entries, tabulate
from .kernel import KERNEL, MEANINGS, kernel_norm_squared, kernel_parameters, project_sign, trial_vectors
from .operator_norm import RIEMANN_SIEGEL, inside_error, outside_error
from .ordering import SIGNS, ordering_rules, reciprocal, remembered, signed

PARAMETERS = ("count_step", "level", "hat_step", "blend", "share_at_zero", "share_inside", "share_outside")


class SharpProblem(Problem):
    statement = KERNEL

    def __init__(self, document: Document, runner: Runner | None) -> None:
        super().__init__(document, runner)
        fields(document.source["problem"], "the problem", {"kind": str})
        self.parameters = kernel_parameters(document, *PARAMETERS)
        self.exhausted: set[tuple[int, Fraction]] = set()
        self.rules = {
            "norm_K": Rule(0, MEANINGS["norm_K"], lambda *_: ends(kernel_norm_squared().sqrt())),
            "count": Rule(1, "the least modulus of an eigenvalue of K after the first {0}", self.count),
            **{f"lambda{sign}": Rule(1, MEANINGS[f"lambda{sign}"], self.eigenvalue) for sign in SIGNS},
            "rest": Rule(2, "the least |λ| but for the first {0} positive and {1} negative eigenvalues", self.rest),
            "abs_lambda": Rule(1, MEANINGS["abs_lambda"], self.modulus),
            **ordering_rules(self),
        }

    def parameter(self, name: str) -> Fraction:
        require(2**-40 < self.parameters.get(name, 0) <= 1, f"the parameter {name!a} must lie in (2^-40, 1]")
        return self.parameters[name]

    def step(self, name: str, size: int) -> Fraction:
        require(size >= 2 and self.parameter(name) * size <= 24, f"{name} must give 2 or more cells in at most [0, 24]")
        self.theorems.add(RIEMANN_SIEGEL)
        return self.parameter(name)

    @once
    def counted(self) -> tuple[int, Fraction]:
        """S4: (k, rho) such that K has at most k eigenvalues of size above rho."""
        witness = self.document.floats("count", None)
        size = (len(witness) + 1) // 2
        step = self.step("count_step", size)
        entries, error = tabulate(self, step_entries, step, 0, len(witness))
        ((count, level),) = self.spread(
            "checking the count", count_above, [(entries, witness, self.parameter("level"))]
        )
        missed = inside_error(ball(step)) ** 2 + outside_error(ball(step) * size) ** 2
        return count, ends((ball(level + error) ** 2 + 2 * missed).sqrt())[1]

    @once
    def projections(self) -> dict[str, Projection]:
        """S8: the residual has a part among the hats and a part that escapes them."""
        size = trial_vectors(self, "+", None).shape[1]
        require(all(trial_vectors(self, sign, size).shape[0] for sign in SIGNS), "each sign needs a trial vector")
        step, shares = self.step("hat_step", size), [self.parameter(name) for name in PARAMETERS[4:]]
        at_zero, slope, bend = escape_weights(self, step, size, shares, self.parameter("blend"))
        matrix, projections = HatMatrix.build(self, step, size), {}
        for sign in SIGNS:
            projection, (stiffness, bending) = project_sign(self, matrix.images, sign, size)
            values = Balls(trial_vectors(self, sign, size)[:, 0].astype(float))
            escape = at_zero * values[:, None] * values + slope * stiffness + bend * bending
            projections[sign] = replace(projection, square=projection.square + escape)
        return projections

    def count(self, claim: Claim, known: Known) -> Ends:
        require(self.counted[0] <= claim.indices[0], f"the witness counts {self.counted[0]} eigenvalues")
        return 1 / self.counted[1], math.inf

    def require_at_most(self, sign: str, m: int, size: End, known: Known) -> None:
        """S9: the trial functions of both signs use up the count, so each sign has its own count."""
        count = sum(map(len, self.projections.values()))
        floor = reciprocal(premise(known, "count", count))[1]
        require(size < math.inf and floor < math.inf, "the count and the claim must give finite bounds")
        if (count, floor) not in self.exhausted:
            used_up = all(p.is_above(len(p), Fraction(floor)) for p in self.projections.values())
            require(used_up, "the trial functions do not account for every eigenvalue that was counted")
            self.exhausted.add((count, Fraction(floor)))
        projection = self.projections[sign]
        proven = projection.is_at_most(m, Fraction(size), Fraction(floor), len(projection))
        require(proven, "the trial functions do not show the end that is nearer to zero")

    def eigenvalue(self, claim: Claim, known: Known) -> Ends:
        sign, (m,) = claim.family[-1], claim.indices
        lower, upper = reciprocal(signed(sign, (claim.lower, claim.upper)))
        proven = lower == 0 or self.projections[sign].is_above(m, Fraction(lower))
        require(proven, "the trial functions do not show the end that is farther from zero")
        if upper < math.inf:
            self.require_at_most(sign, m, upper, known)
        return signed(sign, reciprocal((lower, upper)))

    def rest(self, claim: Claim, known: Known) -> Ends:
        for sign, count in zip(SIGNS, claim.indices, strict=True):
            self.require_at_most(sign, count + 1, reciprocal((claim.lower, math.inf))[1], known)
        return claim.lower, math.inf

    def modulus(self, claim: Claim, known: Known) -> Ends:
        (m,), (rest, lowers, uppers) = claim.indices, _merged(known)
        require(m <= len(lowers), "rest[p,q] needs p + q at least as large as this index")
        return min(lowers[m - 1], rest), uppers[m - 1]


@remembered
def _merged(known: Known) -> tuple[End, list[End], list[End]]:
    """O1: the bound on the rest, and the sorted lower and upper ends of the moduli before it."""
    rests = known.get("rest", {})
    require(len(rests) == 1, "it needs to rest on exactly one claim rest[p,q]")
    ((counts, (rest, _)),) = rests.items()
    moduli = [
        signed(sign, premise(known, f"lambda{sign}", j))
        for sign, count in zip(SIGNS, counts, strict=True)
        for j in range(1, count + 1)
    ]
    return rest, sorted(lower for lower, _ in moduli), sorted(upper for _, upper in moduli)
