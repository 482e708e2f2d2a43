"""A ball with its certificate, and the results of a proof."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb

from . import checker
from .certificate import Certificate, Claim, PathLike, check
from .errors import NotProved
from .rounding import End, ball_ends, decimal_above, decimal_below, float_above, float_below, telling_digits, to_ball
from .runtime.parallel import Runner


@dataclass(frozen=True, eq=False)
class Certified:
    """An interval that the checker has verified. verinum makes these; programs only read them."""

    _claim: Claim
    _whole: Certificate

    @property
    def name(self) -> str:
        return self._claim.name

    @property
    def status(self) -> str:
        return self._claim.status

    @property
    def lower(self) -> End:
        """A fraction, or -inf."""
        return self._claim.ends[0]

    @property
    def upper(self) -> End:
        """A fraction, or inf."""
        return self._claim.ends[1]

    @property
    def ball(self) -> arb:
        """The interval as a ball. With an infinite end, the ball is the whole line."""
        if math.inf in (-self.lower, self.upper):
            return arb(0, math.inf)
        with checker.working_precision(128 + 4 * max(len(self._claim.lower), len(self._claim.upper))):
            return to_ball(self.lower).union(to_ball(self.upper))

    @property
    def certificate(self) -> Certificate:
        """This claim and all that it rests on."""
        return self._whole.only([self.name])

    def fractions(self) -> tuple[End, End]:
        return self._claim.ends

    def floats(self) -> tuple[float, float]:
        """The ends, rounded outward."""
        return float_below(self.lower), float_above(self.upper)

    def decimals(self, digits: int | None = None) -> tuple[str, str]:
        """The ends, rounded outward to `digits` significant digits. By default, as they were checked."""
        if digits is None:
            return self._claim.lower, self._claim.upper
        return decimal_below(self.lower, digits), decimal_above(self.upper, digits)

    def save(self, path: PathLike) -> None:
        self.certificate.save(path)

    def __contains__(self, value: Any) -> bool:
        """For a ball, whether all of it is inside. Text means its exact decimal."""
        lower, upper = ball_ends(value) if isinstance(value, arb) else 2 * (Fraction(value),)
        return self.lower <= lower and upper <= self.upper

    def __repr__(self) -> str:
        lower, upper = self.decimals(telling_digits(self.lower, self.upper))
        return f"{self.name} in [{lower}, {upper}] ({self.status})"


class Results(Mapping[str, Certified]):
    """Verified quantities by name. `shortfalls` lists, in words, what was asked for and could not be proved."""

    def __init__(self, certificate: Certificate, shortfalls: tuple[str, ...] = ()) -> None:
        self.certificate = certificate
        self.shortfalls = shortfalls
        self._claims = {claim.name: claim for claim in certificate.claims if claim.status == "proven"}

    def __getitem__(self, name: str) -> Certified:
        return Certified(self._claims[name], self.certificate)

    def __iter__(self) -> Iterator[str]:
        return iter(self._claims)

    def __len__(self) -> int:
        return len(self._claims)

    def __repr__(self) -> str:
        return "\n".join([*map(repr, self.values()), *(f"not proved: {text}" for text in self.shortfalls)])

    def save(self, path: PathLike) -> None:
        self.certificate.save(path)


def certify(draft: Certificate, runner: Runner | None = None) -> Results:
    """The one way from a prover's draft to a user: keep what the checker verifies, and name what it does not."""
    return certify_with_verdict(draft, runner or Runner())[0]


def certify_with_verdict(draft: Certificate, runner: Runner) -> tuple[Results, checker.Verdict]:
    # The limits guard against strangers' files. A draft comes from this process, which has already held it.
    verdict = check(draft, executor=runner.executor, progress=runner.progress, raise_limits=2**10)
    shortfalls = tuple(f"{name}: {reason}" for name, reason in verdict.rejected.items())
    if not verdict.verified:
        raise NotProved(f"could not prove {shortfalls[0]}")
    kept = tuple(claim for claim in draft.claims if claim.name not in verdict.rejected)
    return Results(replace(draft, claims=kept), shortfalls), verdict
