"""What the two methods for the kernel K share: its norm, its trial vectors and the words for its eigenvalues."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, arb

from ..core.claims import ParsedClaim
from ..core.document import Document
from ..core.errors import expect, require
from ..core.exact import Interval, ends
from ..core.fields import decimal, fields
from ..core.limits import Limit
from ..core.problem import Known, Problem, Rule
from ..lemmas.count import Count
from ..lemmas.projection import TRIAL_VECTORS, Projection
from .premises import SIGNS

COSTLY_CLAIMS = Limit("claims named rest or norm_A", 2**3)
CLAIM_PAIRS = Limit("pairs of claims for each byte of witness", 2**5)
FREE_BYTES = 2**17  # are added to those of the witnesses, so that a certificate with none can have some claims
NUMBER_BITS = 512
KERNEL = (
    "K(x,y) = 1/2 + floor(1/xy) - 1/xy on (0,1]². Its eigenvalues are the λ for which f = λ∫K(·,y)f(y)dy has a "
    "solution f ≠ 0 in L², counted with multiplicity; λ_1, λ_2, ... lists them by increasing modulus. An interval "
    "with an infinite end does not assert that the eigenvalue exists."
)
MODULUS = "|λ_{0}|, the modulus of eigenvalue number {0} of K"
EIGENVALUE = "{word} eigenvalue number {{0}} of K, counted from zero outwards"


def kernel_parameters(document: Document, *names: str) -> dict[str, Fraction]:
    """The parameters, once it is clear that the claims cannot ask for much more work than the witnesses warrant."""
    given = fields(document.source["parameters"], "parameters", {}, dict.fromkeys(names, str))
    parameters = {name: decimal(text) for name, text in given.items()}
    claims = document.claims
    finite_ends = [end for claim in claims for end in (claim.lower, claim.upper) if isinstance(end, Fraction)]
    for number in (*finite_ends, *parameters.values()):
        bits = max(number.numerator.bit_length(), number.denominator.bit_length())
        expect(bits <= NUMBER_BITS, f"a number about the kernel must be a ratio of integers below 2^{NUMBER_BITS}")
    costly = [claim for claim in claims if claim.family in ("rest", "norm_A")]
    document.allowance.admit(COSTLY_CLAIMS, len(costly))
    dependent = [claim for claim in claims if claim.rests_on]
    document.allowance.admit(CLAIM_PAIRS, len(claims) * len(dependent) // (FREE_BYTES + document.witness_bytes()))
    return parameters


def rules_by_sign(family: str, meaning: str, derive: Any) -> dict[str, Rule]:
    """The rules for family+ and family-. The meaning may use {sign} and {word}, and has {{0}} for the index."""
    return {family + sign: Rule(1, meaning.format(sign=sign, word=word), derive) for sign, word in SIGNS.items()}


def kernel_norm_squared() -> arb:
    """E4 in docs/proofs/entries.md: 1/4 - 2 zeta'(0) + zeta''(0), where zeta''(0) is written in Stieltjes' gamma_1."""
    log_two_pi = (2 * arb.pi()).log()
    gamma_1 = acb.stieltjes(1).real
    second_derivative = gamma_1 + arb.const_euler() ** 2 / 2 - arb.pi() ** 2 / 24 - log_two_pi**2 / 2
    return 0.25 + log_two_pi + second_derivative


def _kernel_norm(claim: ParsedClaim, known: Known) -> Interval:
    return Interval(*ends(kernel_norm_squared().sqrt()))


NORM_RULE = Rule(0, "‖K‖, the L² norm of the kernel", _kernel_norm)


def counted_level(count: Count, claim: ParsedClaim) -> Fraction:
    """A count of k eigenvalues serves every claim count[n] with n >= k."""
    (allowed,) = claim.indices
    require(count.number <= allowed, f"the witness counts {count.number} eigenvalues")
    return count.level


def trial_vectors(problem: Problem, label: str, size: int | None) -> tuple[Any, np.ndarray]:
    """The witnesses "vectors" and "values" whose names end in this label, which starts with a sign."""
    vectors = problem.document.witness(f"vectors{label}", "<i4", None, size)
    count, _ = vectors.shape
    problem.document.allowance.admit(TRIAL_VECTORS, count)
    return vectors, problem.document.floats(f"values{label}", count)


def for_sign(sign: str, projection: Projection) -> Projection:
    """The projection for the operator times that sign."""
    return projection.negated() if sign == "-" else projection
