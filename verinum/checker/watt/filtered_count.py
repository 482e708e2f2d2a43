"""A count on steps that loses less on the way to K: docs/proofs/sharp-method.md, lemma S10.

Steps miss little of K u where u is smooth. A filter makes the rough u pay for the rest.
"""

from fractions import Fraction

import numpy as np
from flint import arb

from ..core.exact import ball, ends
from ..core.floats import Balls


def filtered(entries: Balls, lag: Fraction) -> Balls:
    """S10: (1 - lag Δ)² of the entries, which are zero past their end."""
    for _ in range(2):
        following = Balls(np.append(entries.mid[1:], 0), np.append(entries.rad[1:], 0))
        entries = entries - Balls.around(lag) * (following - entries)
    return entries


def filtered_floor(level: Fraction, lag: Fraction, blend: Fraction, inside: arb, outside: arb) -> Fraction:
    """S10: rho, from the level of the filtered entries' count, and from beta_in and beta_out."""
    beta = (inside * inside + outside * outside).sqrt()
    kappa = 4 * lag * (1 + lag)
    corner = 3 * blend**3 * (1 - blend)
    smooth = _larger_root(ball(level), beta, ball(blend) * inside * inside + outside * outside)
    rough = _larger_root(ball(level / (1 + kappa * corner)), beta, beta * beta)
    return max(smooth, rough)


def _larger_root(first: arb, second: arb, product: arb) -> Fraction:
    """An upper bound for the larger x with (x - first)(x - second) = product."""
    half_distance = (first - second) / 2
    _, upper = ends((first + second) / 2 + (half_distance * half_distance + product).sqrt())
    return upper
