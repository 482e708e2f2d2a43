"""What step functions miss of K, in operator norm: docs/proofs/sharp-method.md, lemmas S1 to S3."""

from functools import cache

from flint import acb, arb

from ..core.errors import require

ZETA_CONSTANT = 4.25
LEHMAN_FROM = 403  # above 128 pi
LEHMAN = "Lehman, Proc. London Math. Soc. (3) 20 (1970), Lemma 2: |ζ(1/2 + it)| ≤ 4 (t/2π)^(1/4), used for t ≥ 403 only"


@cache
def require_multiplier_bound(constant: float = ZETA_CONSTANT) -> None:
    """S1: |Z(t)| <= constant (|1/2 + it| / 2 pi)^(1/4) for 0 <= t <= 403, on balls that cover that range."""
    pending = [(0.0, float(LEHMAN_FROM))]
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
