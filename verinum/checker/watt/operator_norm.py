"""What step functions miss of K, in operator norm: docs/proofs/sharp-method.md, lemmas S1 to S3."""

from functools import cache

from flint import acb, arb

from ..core.errors import require

ZETA_CONSTANT = 4.25
ESTIMATE_FROM = 403  # above 128 pi, from where Z5 in docs/proofs/zeta.md bounds zeta
RIEMANN_SIEGEL = "The Riemann-Siegel integral formula for ζ (Siegel, 1932), which docs/proofs/zeta.md proves in full"
WIDEST_BALL = 0.25  # a wider one would most likely fail, so it is halved at once
NARROWEST_BALL = 2.0**-12


@cache
def require_multiplier_bound(constant: float = ZETA_CONSTANT) -> None:
    """S1: |Z(t)| <= constant (|1/2 + it| / 2 pi)^(1/4) for 0 <= t <= 403, on balls that cover that range."""
    pending = [(0.0, float(ESTIMATE_FROM))]
    while pending:
        start, stop = pending.pop()
        if stop - start < WIDEST_BALL and _is_bounded(constant, start, stop):
            continue
        require(stop - start > NARROWEST_BALL, "the bound on the multiplier of K could not be confirmed")
        middle = (start + stop) / 2
        pending += [(start, middle), (middle, stop)]


def _is_bounded(constant: float, start: float, stop: float) -> bool:
    """S1 for start <= t <= stop. The right side is least at the start."""
    s = acb(0.5, arb(start).union(arb(stop)))
    multiplier = s.zeta() - 1 / (s - 1) - 0.5
    allowed = constant * (abs(acb(0.5, start)) / (2 * arb.pi())).root(4)
    return abs(multiplier) < allowed


def inside_error(step: arb) -> arb:
    """S2: on the grid, steps of this width miss at most beta_in ‖u‖ of K u."""
    require_multiplier_bound()
    return ZETA_CONSTANT * ((step / arb.pi()) ** 3 / (2 * arb.pi())).root(4)


def outside_error(length: arb) -> arb:
    """S3: beyond a grid of this length, K u has a norm of at most beta_out ‖u‖."""
    return arb(1.5).zeta() / (2 * arb.pi()) * (-length).exp()
