"""From bounds on the eigenvalues of H'(N) to bounds on those of K: the paper's sections 6.3 to 6.5."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from flint import arb

from ...certificate import Claim
from ...checker import working_precision
from ...rounding import End, ball_ends, to_ball
from ..order import order_claims

SIGNS = "+-"
DIGITS = 14


@dataclass(frozen=True)
class MatrixBounds:
    """L±, U±, E and F, as exact numbers. `upper` bounds, in its last item, all later eigenvalues of its sign too."""

    lower: dict[str, list[End]]
    upper: dict[str, list[End]]
    rounding: End
    discretisation: End

    @staticmethod
    def of(claims: Iterable[Claim]) -> "MatrixBounds":
        """From claims that are in order of index within each family."""
        ends: dict[str, list[tuple[End, End]]] = {}
        for claim in claims:
            ends.setdefault(claim.family, []).append(claim.ends)
        lower = {sign: [end for end, _ in ends.get(f"L{sign}", [])] for sign in SIGNS}
        upper = {sign: [end for _, end in ends.get(f"U{sign}", [])] for sign in SIGNS}
        return MatrixBounds(lower, upper, ends["E"][0][1], ends["F"][0][1])

    def unsigned_upper(self, count: int) -> list[End]:
        """U'_1, ..., U'_count."""
        later = max(min(self.upper[sign]) for sign in SIGNS)
        return sorted([*self.upper["+"], *self.upper["-"], *[later] * count], reverse=True)[:count]

    def weighted_means(self, windows: list[tuple[int, int]]) -> list[tuple[End, End]]:
        """For each (l, m), the ends of a ball for Φ_(l,m)."""
        with working_precision(160):
            sizes, means = [to_ball(size) for size in self.unsigned_upper(max(m for _, m in windows))], []
            for first, last in windows:
                window = sizes[first - 1 : last]
                errors = (last - first) * to_ball(self.rounding) ** 2 + to_ball(self.discretisation) ** 2
                means.append(ball_ends((errors / 2 + sum(x * x for x in window)) / sum(window) * arb(1, 1e-25)))
            return means

    def best_starts(self, count: int) -> list[int]:
        """For each m, the l that makes Φ_(l,m) least."""
        sizes, half = np.array([float(x) for x in self.unsigned_upper(count)]), float(self.discretisation) ** 2 / 2
        windows = (sizes[:m][::-1] for m in range(1, count + 1))
        return [len(w) - int(np.argmin((np.cumsum(w * w) + half) / np.cumsum(w))) for w in windows]


def _reciprocal(size: End) -> End:
    return 1 / size if size > 0 else math.inf


def kernel_claims(bounds: MatrixBounds, count: int) -> list[Claim]:
    """Φ_(l,m), and the moduli, signed eigenvalues, index sets and multiplicities of K, for m up to `count`."""
    families = {kind: tuple(f"{kind}{sign}" for sign in SIGNS if bounds.lower[sign] or kind == "U") for kind in "LU"}
    inner = sorted([*bounds.lower["+"], *bounds.lower["-"]], reverse=True)
    windows = [(start, m) for m, start in enumerate(bounds.best_starts(count), 1)]
    means, moduli = [], []
    outer: End = math.inf
    for (start, m), mean in zip(windows, bounds.weighted_means(windows), strict=True):
        means.append(Claim.around(f"Phi[{start},{m}]", *mean, ("E", "F", *families["U"]), DIGITS))
        outer = min(outer, mean[1] + bounds.rounding)  # Lemma 6.12
        upper = _reciprocal(inner[m - 1] - bounds.rounding) if m <= len(inner) else math.inf  # Lemma 6.8
        rests_on = ("E", "F", *families["L"], *families["U"])
        moduli.append(Claim.around(f"abs_lambda[{m}]", 1 / outer, upper, rests_on, DIGITS))
    least, signed = [claim.ends[0] for claim in moduli], []
    for sign, other in ("+-", "-+"):
        # Remark 6.14(3). The r-th of the other sign comes before each |λ_j| whose j exceeds rivals[r - 1].
        rivals = [bisect_right(least, _reciprocal(size - bounds.rounding)) for size in bounds.lower[other]]
        for m, size in enumerate(bounds.lower[sign][: (count + 1) // 2], 1):
            passed = [r for r, rival in enumerate(rivals[: count - m], 1) if rival < m + r]
            lower, upper = least[m + max(passed, default=0) - 1], _reciprocal(size - bounds.rounding)
            ends = (lower, upper) if sign == "+" else (-upper, -lower)
            signed.append(Claim.around(f"lambda{sign}[{m}]", *ends, ("E", *families["L"], "abs_lambda"), DIGITS))
    return [*means, *moduli, *signed, *order_claims(signed, moduli)]
