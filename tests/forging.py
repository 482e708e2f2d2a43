"""Small valid certificates of every kind, and ways to alter them."""

from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import truth

import verinum
from verinum import watt
from verinum.certificate import Claim
from verinum.checker.watt import entries
from verinum.rounding import decimal_above, decimal_below

CERTIFICATES = Path(__file__).parents[1] / "certificates"
PATH = 2 * np.eye(6) - np.eye(6, k=1) - np.eye(6, k=-1)
INDEFINITE = [[2, "0.1", 0, 1], ["0.1", -1, "1/3", 0], [0, "1/3", 3, -2], [1, 0, -2, "-0.25"]]
DOUBLE = np.ones((4, 4)) + np.diag([1.0, 1, 1, -4])  # 1 is a double eigenvalue, the second and third


def _steps(size):
    singles = [watt.kernel_norm(), watt.grid_point(size, 3), watt.cell_mean(size, 2), watt.matrix_entry(size, 5)]
    whole = watt.paper_bounds(size, 4, exact_count=True).certificate
    return verinum.combine(whole, *(single.certificate for single in singles))


def _matrix(matrix, **options):
    return lambda: verinum.eigvalsh(matrix, angles=True, **options).certificate


MAKERS = {
    "kernel": lambda: verinum.combine(
        verinum.load(CERTIFICATES / "sign-of-lambda-2.json"), watt.kernel_norm().certificate
    ),
    "steps": lambda: _steps(16),
    "dense": _matrix(INDEFINITE),
    "double": _matrix(DOUBLE),
    "refined": lambda: verinum.load(Path(__file__).parent / "released" / "format-1" / "dense-limbs.json"),
    "radii": _matrix(INDEFINITE, radius="0.001"),
    "sparse": _matrix(scipy.sparse.csr_array(PATH - 1.5 * np.eye(6)), smallest=2, largest=2),
    "hankel": _matrix((-0.9) ** np.arange(9) + 1 / np.arange(1, 10) - 0.5 ** np.arange(9), largest=2, hankel=True),
}


@cache
def base(name):
    return MAKERS[name]()


_ENTRIES = cache(entries._job)


@contextmanager
def without_repeats():
    """Thousands of checks need not each tabulate the same grid."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(entries, "_job", _ENTRIES)
        yield


def claim(certificate, name):
    return next(claim for claim in certificate.claims if claim.name == name)


def with_claim(certificate, name, lower, upper, *rests_on):
    """In place of any claim of that name."""
    others = tuple(claim for claim in certificate.claims if claim.name != name)
    return replace(certificate, claims=(*others, Claim(name, lower, upper, rests_on)))


def altered(certificate, name, **changes):
    return replace(
        certificate, claims=tuple(replace(c, **changes) if c.name == name else c for c in certificate.claims)
    )


def renamed(certificate, old, new):
    """The claim takes the other's name, and that one goes."""
    kept = (replace(c, name=new) if c.name == old else c for c in certificate.claims if c.name != new)
    return replace(certificate, claims=tuple(kept))


def without(certificate, *names):
    """Names of claims, of families or of witnesses."""
    claims = tuple(c for c in certificate.claims if c.name not in names and c.family not in names)
    return replace(
        certificate, claims=claims, witnesses={n: w for n, w in certificate.witnesses.items() if n not in names}
    )


def with_witness(certificate, name, change):
    """`change` gets a copy of the witness and returns the new one."""
    array = np.ascontiguousarray(change(np.array(certificate.witnesses[name][:])))
    return replace(certificate, witnesses=certificate.witnesses | {name: array})


def just_false(certificate, name, end, gap=Fraction(1, 10**60)):
    """The claim with this end moved just past the truth, or None if the truth is not known well enough."""
    (most, least), old = truth.limits(certificate, name), claim(certificate, name)
    edge = most if end == "lower" else least
    if edge in (-truth.INF, truth.INF):
        return None
    margin = gap * (abs(edge) or 1)
    if end == "lower":
        upper = old.upper if old.ends[1] > edge + 2 * margin else "inf"
        return altered(certificate, name, lower=decimal_above(edge + margin, 70), upper=upper)
    lower = old.lower if old.ends[0] < edge - 2 * margin else "-inf"
    return altered(certificate, name, lower=lower, upper=decimal_below(edge - margin, 70))
