"""The part of K u that the hat functions miss: docs/proofs/sharp-method.md, lemmas S7 and S8."""

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..core.exact import ball, ends
from ..core.floats import Balls, inner_products, norms
from ..core.problem import Problem
from .entries import CELL_INTEGRAL, enclose_entries
from .operator_norm import inside_error


class Shares(NamedTuple):
    """The positive numbers q of S8, before they are divided by their sum."""

    at_zero: Fraction
    inside: Fraction
    outside: Fraction


class Weights(NamedTuple):
    """What multiplies u(0)², the sum of the squared differences, and that of the squared second differences."""

    at_zero: Balls
    slopes: Balls
    bends: Balls


def escape_weights(problem: Problem, step: Fraction, size: int, shares: Shares, blend: Fraction) -> Weights:
    """S8: the form Q with these weights is at least the scaled square of the distance from K u to the hats."""
    eps = ball(step)
    eta = ball(blend)
    # The constants of S7.
    c = (-1.5 * eps * size).exp() * (1 + eps.sqrt()) / arb(192).sqrt()
    a = eps / arb.pi() * _missed_by_steps(problem, step, size) + c
    b = eps / arb.pi() * inside_error(eps)
    q1, q2, q3 = (ball(share / sum(shares)) for share in shares)
    scale = 6 / eps
    return Weights(
        at_zero=_upper_end(scale * a**2 / q1),
        slopes=_upper_end(scale * (b**2 * eta / q2 + c**2 / (3 * q3)) / eps),
        bends=_upper_end(scale * b**2 / (12 * eta**3 * eps * q2)),
    )


def _missed_by_steps(problem: Problem, step: Fraction, size: int) -> arb:
    """S7: a ball that holds ‖(I-P)h‖, by Pythagoras, from ‖h‖² in E4 and the integral of h over each cell."""
    integrals = enclose_entries(problem, CELL_INTEGRAL, step, 0, size)
    row = integrals.mid[None]
    square = inner_products(row, row, norms(row))[0, 0]
    length = arb(square.mid, square.rad).sqrt() + arb(0, norms(integrals.rad))
    norm_squared = (2 * arb.pi()).log() - 1.75
    return (norm_squared - length * length / ball(step)).sqrt()


def _upper_end(weight: arb) -> Balls:
    """A larger weight keeps the inequality, as each of the three forms is positive semidefinite."""
    _, upper = ends(weight)
    return Balls.around(upper)
