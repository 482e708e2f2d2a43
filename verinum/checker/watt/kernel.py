"""What the two methods for the kernel K share: its norm, its trial vectors and the words for its eigenvalues."""

from fractions import Fraction
from typing import Any

from flint import acb, arb

from ..core.document import Document
from ..core.errors import expect
from ..core.fields import decimal, fields
from ..core.floats import Balls
from ..core.limits import Limit
from ..core.problem import Problem
from ..lemmas.projection import TRIAL_VECTORS, Images, Projection, project
from .ordering import SIGNS

COSTLY_CLAIMS = Limit("claims named rest or norm_A", 2**3)
CLAIM_PAIRS = Limit("pairs of claims for each byte of witness", 2**5)
KERNEL = (
    "K(x,y) = 1/2 + floor(1/xy) - 1/xy on (0,1]². Its eigenvalues are the λ for which f = λ∫K(·,y)f(y)dy has a "
    "solution f ≠ 0 in L², counted with multiplicity; λ_1, λ_2, ... lists them by increasing modulus. An interval "
    "with an infinite end does not assert that the eigenvalue exists."
)
MEANINGS = {
    "norm_K": "‖K‖, the L² norm of the kernel",
    "abs_lambda": "|λ_{0}|, the modulus of eigenvalue number {0} of K",
} | {
    f"lambda{sign}": f"{word} eigenvalue number {{0}} of K, counted from zero outwards" for sign, word in SIGNS.items()
}


def kernel_parameters(document: Document, *names: str) -> dict[str, Fraction]:
    """The parameters, once it is clear that the claims cannot ask for much more work than the witnesses warrant."""
    given = fields(document.source["parameters"], "parameters", {}, dict.fromkeys(names, str))
    parameters, claims = {name: decimal(text) for name, text in given.items()}, document.claims
    ends = [end for claim in claims for end in (claim.lower, claim.upper) if isinstance(end, Fraction)]
    short = all(n.bit_length() <= 512 for number in (*ends, *parameters.values()) for n in number.as_integer_ratio())
    expect(short, "a number about the kernel must be a ratio of integers below 2^512")
    document.allowance.admit(COSTLY_CLAIMS, sum(claim.family in ("rest", "norm_A") for claim in claims))
    pairs = len(claims) * sum(bool(claim.rests_on) for claim in claims)
    document.allowance.admit(CLAIM_PAIRS, pairs // (2**17 + document.witness_bytes()))
    return parameters


def kernel_norm_squared() -> arb:
    """E4 in docs/proofs/entries.md: 1/4 - 2 zeta'(0) + zeta''(0), where zeta''(0) is written in Stieltjes' gamma_1."""
    log_two_pi, gamma_1 = (2 * arb.pi()).log(), acb.stieltjes(1).real
    second_derivative = gamma_1 + arb.const_euler() ** 2 / 2 - arb.pi() ** 2 / 24 - log_two_pi**2 / 2
    return log_two_pi + second_derivative + 0.25


def trial_vectors(problem: Problem, sign: str, size: int | None) -> Any:
    return problem.document.witness(f"vectors{sign}", "<i4", None, size)


def project_sign(problem: Problem, images: Images, sign: str, size: int) -> tuple[Projection, list[Balls]]:
    """The projection on one sign's trial vectors, for the operator times that sign."""
    vectors = trial_vectors(problem, sign, size)
    guesses = problem.document.floats(f"values{sign}", vectors.shape[0])
    problem.document.allowance.admit(TRIAL_VECTORS, len(guesses))
    projection, further = project(problem.spread, images, vectors, guesses)
    return projection if sign == "+" else projection.negated(), further
