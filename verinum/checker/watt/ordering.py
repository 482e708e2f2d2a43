"""From bounds on the eigenvalues of K to their order and multiplicity: docs/proofs/ordering.md, lemmas O1 to O5.

Everything here is exact. A `size` is |1/lambda|, so sizes descend and tend to zero.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import Any

from ..core.claims import Claim
from ..core.errors import require
from ..core.exact import End, Ends
from ..core.problem import Known, Problem, Rule, premise

BALANCE = (
    "Megretskii, Peller and Treil, Acta Math. 174 (1995), Theorem 1: "
    "for a self-adjoint Hankel operator, the multiplicities of x and -x differ by at most 1"
)
SIGNS = {"+": "positive", "-": "negative"}


def signed(sign: str, interval: Ends) -> Ends:
    return interval if sign == "+" else (-interval[1], -interval[0])


def reciprocal(interval: Ends) -> Ends:
    """For a positive quantity, where 0 and infinity stand for no bound."""
    lower, upper = interval
    require(upper > 0, "the interval has the wrong sign")
    return Fraction(0) if upper == math.inf else 1 / upper, 1 / lower if lower > 0 else math.inf


def leading(known: Known, family: str) -> list[Ends]:
    """The verified claims with the indices 1, 2, 3, ... up to the first that is missing."""
    claims, found = known.get(family, {}), list[Ends]()
    while (len(found) + 1,) in claims:
        found.append(claims[len(found) + 1,])
    return found


def remembered(function: Callable[[Known], Any]) -> Callable[[Known], Any]:
    """`function`, run again only when the premises change: hundreds of claims in a row rest on the same ones."""
    last: list[tuple[Known | None, Any]] = [(None, None)]

    def call(known: Known) -> Any:
        premises, result = last[0]
        if premises != known:
            result = function(known)
            last[0] = {family: dict(claims) for family, claims in known.items()}, result
        return result

    return call


@remembered
def _fences(known: Known) -> tuple[list[End], list[End], list[End], list[End]]:
    """The upper and the lower ends in order, and the place that follows from passing each number of them."""
    moduli, rests = known.get("abs_lambda", {}), known.get("rest", {})
    uppers = sorted((upper, j + 1) for (j,), (_, upper) in moduli.items())
    lowers = [(lower, j - 1) for (j,), (lower, _) in moduli.items()]
    lowers = sorted(lowers + [(lower, p + q) for (p, q), (lower, _) in rests.items()])
    firsts = accumulate((Fraction(j) for _, j in uppers), max, initial=Fraction(1))
    lasts = accumulate(list[End]([math.inf, *(Fraction(j) for _, j in reversed(lowers))]), min)
    return [end for end, _ in uppers], list(firsts), [end for end, _ in lowers], list(lasts)[::-1]


def places(known: Known, modulus: Ends) -> Ends:
    """O2: the least and the greatest j for which |lambda_j| can lie in `modulus`."""
    uppers, firsts, lowers, lasts = _fences(known)
    return firsts[bisect_left(uppers, modulus[0])], lasts[bisect_right(lowers, modulus[1])]


def ordering_rules(problem: Problem) -> dict[str, Rule]:
    def index(claim: Claim, known: Known) -> Ends:
        sign = claim.family[-1]
        return places(known, signed(sign, premise(known, f"lambda{sign}", *claim.indices)))

    def eigenvalue(claim: Claim, known: Known) -> Ends:
        """O3."""
        place = (claim.indices[0], claim.indices[0])
        found = [(s, m) for s in SIGNS for m, interval in known.get(f"index{s}", {}).items() if interval == place]
        require(found, "no eigenvalue of known sign is shown to have this place alone")
        return premise(known, f"lambda{found[0][0]}", *found[0][1])

    def multiplicity(claim: Claim, known: Known) -> Ends:
        """O4: the most moduli that can equal this one. O5 halves it, if the claim needs that."""
        first, last = places(known, premise(known, "abs_lambda", *claim.indices))
        require(last - first < len(known["abs_lambda"]), "no later modulus is shown to be larger")
        near = [premise(known, "abs_lambda", j) for j in range(int(first), int(last) + 1)]
        lowers, uppers = (sorted(interval[end] for interval in near) for end in (0, 1))
        ties = max(bisect_right(lowers, point) - bisect_left(uppers, point) for point in lowers)
        if claim.upper >= ties:
            return Fraction(1), Fraction(ties)
        problem.theorems.add(BALANCE)
        return Fraction(1), Fraction((ties + 1) // 2)

    rules = {
        f"index{sign}": Rule(1, f"every j such that |λ_j| is the modulus of {word} eigenvalue number {{0}}", index)
        for sign, word in SIGNS.items()
    }
    return rules | {
        "lambda": Rule(1, "λ_{0}, eigenvalue number {0} of K by modulus, with its sign", eigenvalue),
        "multiplicity": Rule(1, "the multiplicity of λ_{0}", multiplicity),
    }
