"""What the two methods for the kernel K share: its norm, its trial vectors and the words for its eigenvalues."""

from typing import Any

from flint import acb, arb

from .floats import Balls
from .ordering import SIGNS
from .problem import Problem
from .projection import Images, Projection, project

KERNEL = (
    "K(x,y) = 1/2 + floor(1/xy) - 1/xy on (0,1]². Its eigenvalues are the λ for which f = λ∫K(·,y)f(y)dy has a "
    "solution f ≠ 0 in L², counted with multiplicity; λ_1, λ_2, ... lists them by increasing modulus."
)
MEANINGS = {
    "norm_K": "‖K‖, the L² norm of the kernel",
    "abs_lambda": "|λ_{0}|, the modulus of eigenvalue number {0} of K",
} | {
    f"lambda{sign}": f"{word} eigenvalue number {{0}} of K, counted from zero outwards" for sign, word in SIGNS.items()
}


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
    projection, further = project(problem, images, vectors, problem.document.floats(f"values{sign}", vectors.shape[0]))
    return projection if sign == "+" else projection.negated(), further
