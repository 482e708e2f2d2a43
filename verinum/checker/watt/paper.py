"""The rules of the paper's method: docs/proofs/paper-method.md. Its lemmas are in the three files named paper_*."""

from fractions import Fraction
from functools import partial

import numpy as np
from flint import arb

from ..core.claims import ParsedClaim
from ..core.document import ROWS, Document
from ..core.errors import expect, require
from ..core.exact import Interval, ends
from ..core.fields import fields
from ..core.problem import Known, Problem, Rule, Runner, once
from ..lemmas import hankel
from ..lemmas.count import Count, count_above
from ..lemmas.projection import Projection, project
from . import paper_grid, paper_matrix, paper_transfer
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
from .ordering import ordering_rules
from .paper_grid import Comparison, Entry, square_root
from .premises import sign_of

LEAST_SIZE = 3
LEAST_ENTRY = 2.0**-200  # but for 0
MU = "the modulus of {word} eigenvalue number {{0}} of H', counted from the largest inwards, or 0 if there is none"
OVERLAP = "Φ{sign}({{0}}) of Watt's Lemma D.1, for this certificate's scaled pairs"
REST = "‖A‖₂, where A is H' less its {0} most positive and {1} most negative eigenvalues"
WEIGHTED_MEAN = "φ(U'_{0}, ..., U'_{1}) of Watt's section 6.5, at the claimed E, F, U±"


class PaperProblem(Problem):
    """The kind `kernel-steps`: docs/format/kernel-steps.md."""

    def __init__(self, document: Document, runner: Runner | None) -> None:
        super().__init__(document, runner)
        self.size = fields(document.source["problem"], "the problem", {"kind": str, "size": int})["size"]
        self.parameters = kernel_parameters(document, "level")
        expect(self.size >= LEAST_SIZE, f"the paper's grid needs a size of at least {LEAST_SIZE}")
        document.allowance.admit(ROWS, self.size)
        self.projections: dict[str, Projection] = {}
        self.queries["projections"] = lambda: {sign: self.projection(sign) for sign in "+-"}
        self.rules = {
            "epsilon": Rule(0, "ε(N), the root of 2 sinh ε = exp(-Nε)", self.epsilon),
            "x": Rule(1, "the grid point x_{0} = exp(-({0} - 1)ε)", self.grid_point),
            "norm_K": NORM_RULE,
            "M": Rule(1, "M_{0}, the mean of K over a cell (i,j) with i + j - 1 = {0}", self.cell_mean),
            "H": Rule(1, "H_{0}, the entry (i,j) of H with i + j - 1 = {0}", self.matrix_entry),
            "M_error": Rule(0, "the largest |k_N - k_N'| on any cell", self.largest_error),
            "E": Rule(0, "‖k_N - k_N'‖", self.rounding_error),
            "F": Rule(0, "‖K - k_N'‖", self.discretisation_error),
            "norm_step": Rule(0, "‖k_N'‖", self.norm),
            "norm_square": Rule(0, "‖H'²‖, a Frobenius norm", self.norm_of_square),
            "count": Rule(1, "the largest modulus of an eigenvalue of H' after the {0} largest, or 0", self.count),
            **rules_by_sign("Phi", OVERLAP, self.overlap),
            **rules_by_sign("L", MU, partial(paper_matrix.lower_bound, self.projection)),
            "norm_A": Rule(2, REST, partial(paper_matrix.rest_norm, self.projection)),
            **rules_by_sign("U", MU, partial(paper_matrix.upper_bound, self.projection)),
            "Phi": Rule(2, WEIGHTED_MEAN, partial(paper_transfer.weighted_mean, self)),
            "abs_lambda": Rule(1, MODULUS, partial(paper_transfer.modulus, self)),
            **rules_by_sign("lambda", EIGENVALUE, paper_transfer.eigenvalue),
            **ordering_rules(self),
        }

    @property
    def statement(self) -> str:
        return (
            f"{KERNEL} k_N is its step approximation on Watt's grid with N = {self.size}, H is the Hankel matrix of "
            "k_N, and k_N' is the step kernel of H'. The Hankel matrix H' is the certificate's own choice: "
            "it is known to be near H only if E is among the claims proved."
        )

    # The evidence.

    @once
    def step(self) -> arb:
        return paper_grid.grid_step(self.size)

    @once
    def rounded(self) -> np.ndarray:
        """The entries of H'."""
        values = self.document.floats("entries", 2 * self.size - 1)
        require(np.all(abs(values[values != 0]) > LEAST_ENTRY), "an entry is so small that exact sums would be long")
        return values

    @once
    def comparison(self) -> Comparison:
        return paper_grid.compare(self, self.size, self.rounded)

    @once
    def fourth_trace(self) -> Fraction:
        (trace,) = self.spread("checking ‖H'²‖", hankel.trace_of_fourth_power, [(self.rounded,)])
        return trace

    @once
    def counted(self) -> Count:
        require("level" in self.parameters, "the count needs the parameter 'level'")
        entries = self.rounded
        witness = self.document.floats("count", len(entries))
        return count_above(entries, witness, self.parameters["level"], self.spread)

    def projection(self, sign: str) -> Projection:
        if sign not in self.projections:
            images = partial(hankel.images, self.rounded)
            projection, *_ = project(self.spread, images, *trial_vectors(self, sign, self.size))
            self.projections[sign] = for_sign(sign, projection)
        return self.projections[sign]

    def entry(self, claim: ParsedClaim) -> Entry:
        (n,) = claim.indices
        require(n < 2 * self.size, "there are only 2N - 1 entries")
        (entry,) = paper_grid.entries(self.step, range(n, n + 1))
        return entry

    # The rules that read it.

    def epsilon(self, claim: ParsedClaim, known: Known) -> Interval:
        return Interval(*ends(self.step))

    def grid_point(self, claim: ParsedClaim, known: Known) -> Interval:
        """P1: x_i = exp(-(i - 1) epsilon)."""
        (i,) = claim.indices
        require(i <= self.size + 1, "the grid has only N + 1 positive points")
        return Interval(*ends((self.step * (1 - i)).exp()))

    def cell_mean(self, claim: ParsedClaim, known: Known) -> Interval:
        return Interval(*ends(self.entry(claim).mean))

    def matrix_entry(self, claim: ParsedClaim, known: Known) -> Interval:
        return Interval(*ends(self.entry(claim).value))

    def largest_error(self, claim: ParsedClaim, known: Known) -> Interval:
        return Interval(Fraction(0), self.comparison.largest_error)

    def rounding_error(self, claim: ParsedClaim, known: Known) -> Interval:
        """P2: E = ‖H - H'‖, as the map from a step kernel to its matrix keeps the norm."""
        return square_root(self.comparison.distance_squared)

    def discretisation_error(self, claim: ParsedClaim, known: Known) -> Interval:
        return paper_grid.discretisation_error(self.comparison)

    def norm(self, claim: ParsedClaim, known: Known) -> Interval:
        """H1: ‖k_N'‖² is the trace of H'²."""
        trace = hankel.trace_of_square(self.rounded)
        return square_root(Interval(trace, trace))

    def norm_of_square(self, claim: ParsedClaim, known: Known) -> Interval:
        """H2: ‖H'²‖² is the trace of H'⁴."""
        return square_root(Interval(self.fourth_trace, self.fourth_trace))

    def count(self, claim: ParsedClaim, known: Known) -> Interval:
        """H3: every later eigenvalue of H' is at most the level, in modulus."""
        return Interval(Fraction(0), counted_level(self.counted, claim))

    def overlap(self, claim: ParsedClaim, known: Known) -> Interval:
        (m,) = claim.indices
        (unit,) = self.document.floats("unit", 1)
        return paper_matrix.overlap(self.projection(sign_of(claim)), m, unit)
