"""What step functions miss of K, in operator norm: docs/proofs/sharp-method.md, lemmas S1 to S3."""

from functools import cache

from flint import acb, arb

from ..core.errors import require

ZETA_CONSTANT = 4.25
ESTIMATE_FROM = 403  # above 128 pi, from where Z5 in docs/proofs/zeta.md bounds zeta
RIEMANN_SIEGEL = "The Riemann-Siegel integral formula for ζ (Siegel, 1932), which docs/proofs/zeta.md proves in full"


@cache
def require_multiplier_bound(constant: float = ZETA_CONSTANT) -> None:
    """S1: |Z(t)| <= constant (|1/2 + it| / 2 pi)^(1/4) for 0 <= t <= 403, on balls that cover that range."""
    pending = [(0.0, float(ESTIMATE_FROM))]
    while pending:
        start, stop = pending.pop()
        s = acb(0.5, arb(start).union(arb(stop)))
        allowed = constant * (abs(acb(0.5, start)) / (2 * arb.pi())).root(4)
        if not (stop - start < 1 and abs(s.zeta() - 1 / (s - 1) - 0.5) < allowed):
            require(stop - start > 2.0**-12, "the bound on the multiplier of K could not be confirmed")
            pending += [(start, (start + stop) / 2), ((start + stop) / 2, stop)]


def inside_error(step: arb) -> arb:
    """S2: beta_in."""
    require_multiplier_bound()
    return ZETA_CONSTANT * ((step / arb.pi()) ** 3 / (2 * arb.pi())).root(4)


def outside_error(length: arb) -> arb:
    """S3: beta_out."""
    return arb(1.5).zeta() / (2 * arb.pi()) * (-length).exp()
