"""What the checker should accept from the sharp method's trial functions, estimated in floats and padded."""

import math
from fractions import Fraction

import numpy as np

from ...certificates.certificate import Claim
from ...checker import Name
from ...inputs.rounding import End, decimal_below
from ..names import SIGNS, signed_name
from ..order import modulus_ends, order_claims
from ..search.estimates import TrialEstimates
from .hat_space import MASS
from .search import Trials

SHARES = ("share_at_zero", "share_inside", "share_outside")


def _escapes(trials: Trials, blend: float) -> np.ndarray:
    """For each function, a row with the three parts of lemma S8, before they are shared out."""
    at_zero, slopes, bends = trials.piece["shapes"].T
    parts = np.stack([at_zero, blend * slopes + bends / (12 * blend**3), slopes], axis=1)
    return parts * trials.piece["scales"]


def _mus(found: list[Trials]) -> np.ndarray:
    return np.concatenate([abs(trials.piece["values"]) for trials in found])


def _bounds(found: list[Trials], parameters: dict[str, str], floor: float, noise: float) -> list[tuple[float, float]]:
    """For the trial functions of one sign, by descending mu."""
    shares = np.array([float(parameters[name]) for name in SHARES])
    escapes = np.vstack([_escapes(trials, float(parameters["blend"])) for trials in found]) @ (shares.sum() / shares)
    among, drifts = (np.concatenate([trials.piece[key] for trials in found]) for key in ("residuals", "drifts"))
    residuals = np.sqrt(escapes + MASS * (among + noise) ** 2)
    order = np.argsort(-_mus(found), kind="stable")
    estimates = TrialEstimates(_mus(found)[order], residuals[order], noise, drifts[order])
    lower, upper = estimates.approx_lower(), estimates.approx_upper(floor, len(order))
    # Witnesses that another machine finds will differ a little.
    lower -= 0.01 * np.minimum(upper - lower, 1e-4 * lower)
    return list(zip(lower.tolist(), upper.tolist(), strict=True))


def choose_weights(found: list[Trials], floor: float, targets: np.ndarray) -> dict[str, str]:
    """The blend and the shares that bring the worst width furthest within its target."""
    mus = _mus(found)
    wanted = np.argsort(-mus)[: len(targets)]
    room = (targets[: len(wanted)] * (mus[wanted] - floor))[:, None]
    options = []
    for blend in 1.3 ** -np.arange(16.0):
        parts = np.vstack([_escapes(trials, blend) for trials in found])[wanted] / room
        shares = np.sqrt(parts) / np.sqrt(parts).sum(axis=1, keepdims=True) + 0.03
        worst = ((shares.sum(axis=1, keepdims=True) / shares) @ parts.T).max(axis=1)
        options.append((worst.min(), blend, *shares[worst.argmin()] / 1.09))
    return {name: f"{value:.3g}" for name, value in zip(("blend", *SHARES), min(options)[1:], strict=True)}


def sharp_claims(found: list[Trials], parameters: dict[str, str], floor: float, count: int) -> list[Claim]:
    """About the first `count` eigenvalues. `floor` is a little above the count's ρ."""
    noise, counted = max(float(trials.piece["noise"]) for trials in found), len(_mus(found))
    least = decimal_below(1 / Fraction(floor), 9)
    floor = float(1 / Fraction(least)) * (1 + 1e-12)
    last = np.sort(_mus(found))[-count]
    signed, taken, later = [], [], []
    for sign in SIGNS:
        own = [trials for trials in found if trials.sign == sign]
        bounds, number = _bounds(own, parameters, floor, noise), int(np.sum(_mus(own) >= last))
        for m, (lower, upper) in enumerate(bounds[:number], 1):
            near, far = _reciprocal(upper), _reciprocal(lower)
            ends = (near, far) if sign == "+" else (-far, -near)
            signed.append(Claim.around(signed_name("lambda", sign, m), *ends, ("count",)))
        taken.append(number)
        later.append(bounds[number][1] if number < len(bounds) else floor)
    rest = Claim.of(Name.of("rest", *taken), decimal_below(_reciprocal(max(later)), 15), "inf", ("count",))
    families = (*dict.fromkeys(claim.family for claim in signed), "rest")
    lowers, uppers = (sorted(side) for side in zip(*map(modulus_ends, signed), strict=True))
    moduli = [
        Claim.around(Name.of("abs_lambda", m), min(lower, rest.ends[0]), upper, families)
        for m, (lower, upper) in enumerate(zip(lowers, uppers, strict=True), 1)
    ]
    count_claim = Claim.of(Name.of("count", counted), least, "inf")
    return [count_claim, *signed, rest, *moduli, *order_claims(signed, moduli, rest)]


def _reciprocal(mu: float) -> End:
    return Fraction(0) if mu == math.inf else 1 / Fraction(mu)


def missing(claims: tuple[Claim, ...], count: int, digits: int) -> dict[str, list[int]]:
    """The places m at which the claims give less than was asked for, by what is lacking."""
    ends = {Name(claim.family, claim.indices): claim.ends for claim in claims}
    lacking: dict[str, list[int]] = {"digits": [], "sign": [], "simplicity": []}
    for m in range(1, count + 1):
        lower, upper = ends.get(Name.of("abs_lambda", m), (0, math.inf))
        if not (upper - lower) * 10**digits <= lower:
            lacking["digits"].append(m)
        if Name.of("lambda", m) not in ends:
            lacking["sign"].append(m)
        if ends.get(Name.of("multiplicity", m)) != (1, 1):
            lacking["simplicity"].append(m)
    return {what: places for what, places in lacking.items() if places}
