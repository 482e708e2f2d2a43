"""Intervals that the checker has verified. Everything here that says "proven" comes from a verdict."""

import copy
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

from flint import arb

from . import checker
from .certificate import Certificate, Claim, PathLike, from_document, read_document
from .checker import Examination, Name
from .errors import InputError, LimitError, NotProved, Shortfall
from .inputs.scalars import exact_ends
from .rounding import End, decimal_above, decimal_below, float_above, float_below, telling_digits, to_ball
from .runtime.parallel import Runner

R = TypeVar("R", bound="Results")
PARALLEL_BYTES = 2**22  # of witnesses: below this, starting workers costs more than it saves
OWN_LIMITS = 2**10  # The limits guard against strangers' files. A prover's draft comes from this process.


@dataclass(frozen=True, eq=False, init=False)
class Certified:
    """An interval that the checker has verified. verinum makes these; programs only read them."""

    _claim: Claim
    _whole: Certificate
    _limit_factor = 1  # what the examination of the whole needed

    def __init__(self, _claim: Claim, _whole: Certificate) -> None:
        others = tuple(claim for claim in _whole.claims if claim.name != _claim.name)
        alone = replace(_whole, claims=(*others, replace(_claim, status="proven"))).only([_claim.name])
        vars(self).update(vars(Results(alone)[_claim.name]))

    @classmethod
    def _unsafe(cls, claim: Claim, whole: Certificate, limit_factor: int = 1) -> Self:
        """Only for a claim that a verdict has verified."""
        certified = cls.__new__(cls)
        vars(certified).update(_claim=claim, _whole=whole, _limit_factor=limit_factor)
        return certified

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
        """As `Certificate.save`."""
        self.certificate._save(path, self._limit_factor).warn()

    def __contains__(self, value: Any) -> bool:
        """For a ball, whether all of it is inside. Text means its exact decimal."""
        lower, upper = exact_ends(value)
        return self.lower <= lower and upper <= self.upper

    def __repr__(self) -> str:
        lower, upper = self.decimals(telling_digits(self.lower, self.upper))
        return f"{self.name} in [{lower}, {upper}] ({self.status})"


class Results(Mapping[str, Certified]):
    """Verified quantities by name.

    The constructor runs the checker. Results from a proof or from `check(path).results` have been through it.

    Args:
        certificate: Every claim in it that is marked proven must pass.
        shortfalls: What was asked for and could not be proved, in words.
        raise_limits: A factor for the checker's limits.

    Raises:
        NotProved: If a claim fails, or there is none.
        InputError: If the certificate is malformed, or past a limit.

    Example:
        >>> import verinum
        >>> verinum.Results(verinum.eigvalsh([[2, 1], [1, 2]]).certificate)["positive"].decimals()
        ('2', '2')
    """

    certificate: Certificate
    shortfalls: tuple[str, ...]
    _claims: dict[str, Claim]
    _limit_factor = 1  # what the examination of the evidence needed

    def __init__(self, certificate: Certificate, shortfalls: tuple[str, ...] = (), *, raise_limits: int = 1) -> None:
        verdict = verdict_on(certificate, Runner(), raise_limits)
        if not verdict.valid:
            raise NotProved(f"could not prove {_rejections(verdict)[0]}")
        vars(self).update(vars(Results._of(verdict, shortfalls)))

    @classmethod
    def _of(cls, verdict: checker.Verdict, shortfalls: Iterable[str] = ()) -> Self:
        """The claims that the verdict verified. Those that it rejected become shortfalls."""
        whole = from_document(verdict.document)
        kept = tuple(claim for claim in whole.claims if claim.name in verdict.verified or claim.status != "proven")
        results = cls._unsafe(replace(whole, claims=kept), (*_rejections(verdict), *shortfalls))
        results._limit_factor = verdict.document.allowance.needed
        return results

    @classmethod
    def _unsafe(cls, certificate: Certificate, shortfalls: tuple[str, ...]) -> Self:
        """Only for claims that a verdict has verified."""
        results = cls.__new__(cls)
        results.certificate = certificate
        results.shortfalls = shortfalls
        results._claims = {claim.name: claim for claim in certificate.claims if claim.status == "proven"}
        return results

    def _family(self, family: str) -> dict[tuple[int, ...], Certified]:
        """The quantities of one family, by their indices and in that order."""
        claims = sorted((claim for claim in self._claims.values() if claim.family == family), key=lambda c: c.indices)
        return {claim.indices: self[claim.name] for claim in claims}

    def __getitem__(self, name: str | Name) -> Certified:
        claim = self._claims[str(name) if isinstance(name, Name) else name]
        return Certified._unsafe(claim, self.certificate, self._limit_factor)

    def __iter__(self) -> Iterator[str]:
        return iter(self._claims)

    def __len__(self) -> int:
        return len(self._claims)

    def __repr__(self) -> str:
        return "\n".join([*map(repr, self.values()), *(f"not proved: {text}" for text in self.shortfalls)])

    def save(self, path: PathLike) -> None:
        """As `Certificate.save`."""
        self.certificate._save(path, self._limit_factor).warn()


def _rejections(verdict: checker.Verdict) -> list[Shortfall]:
    return [Shortfall(name, reason) for name, reason in verdict.rejected.items()]


def verdict_on(certificate: Certificate | PathLike, runner: Runner, raise_limits: int) -> checker.Verdict:
    try:
        if isinstance(certificate, Certificate):
            document = checker.parse(copy.deepcopy(certificate._source()), raise_limits)
            document.witnesses.update(certificate.witnesses)
        else:
            document = read_document(certificate, raise_limits)
        return checker.verify(document, runner if document.witness_bytes() > PARALLEL_BYTES else runner.here())
    except checker.PastLimit as error:
        excess = f"cannot check this certificate: {error.excess}"
        if isinstance(certificate, Certificate) and raise_limits == OWN_LIMITS:  # a prover has no limit to raise
            raise InputError(excess) from None
        raise LimitError(excess, error.needed) from None
    except checker.Unreadable as error:
        raise InputError(f"cannot check this certificate: {error}") from None


def results_of(verdict: checker.Verdict, kind: type[R], shortfalls: Iterable[str] = ()) -> R:
    """The one way from a prover to a user: keep what the checker verified, and name what it did not."""
    if not verdict.verified:
        raise NotProved(f"could not prove {_rejections(verdict)[0]}")
    return kind._of(verdict, shortfalls)


def certify(draft: Certificate, runner: Runner | None = None) -> Results:
    """For a prover that has worked out its claims by itself."""
    return results_of(verdict_on(draft, runner or Runner(), OWN_LIMITS), Results)


def certify_examined(
    examination: Examination, claims: Iterable[Claim], kind: type[R], shortfalls: Iterable[str] = ()
) -> R:
    """For a prover that has asked the checker what its evidence gives."""
    return results_of(examination.verify([claim.as_json() for claim in claims]), kind, shortfalls)
