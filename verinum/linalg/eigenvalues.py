"""Proven eigenvalues of a user's symmetric matrix."""

import warnings
from typing import Any

import numpy as np

from ..certificate import Certificate
from ..certified import OWN_LIMITS, Certified, Results, results_of, verdict_on
from ..checker.matrix.dense import LIMB_BITS
from ..errors import InputError, whole_number
from ..inputs import Matrix, as_matrix
from ..inputs.limits import MAX_ROWS
from ..runtime.parallel import Runner
from . import hankel as hankel_search
from . import sparse as sparse_search
from .dense import MAX_REFINED_ROWS, dense_forecast
from .forecast import Forecast

MAX_DIGITS = 1000
MAX_WANTED = 1000  # at one end of a sparse or Hankel matrix
SMALL_HANKEL = 64


class Eigenvalues(Results):
    """What `eigvalsh` proved, by name: "eigenvalue[i]", "negative", "zero", "positive" and "angle[i,j]"."""

    @property
    def eigenvalues(self) -> tuple[Certified, ...]:
        """Those that were asked for, in ascending order."""
        return tuple(self[name] for name in self if name.startswith("eigenvalue"))

    @property
    def inertia(self) -> dict[str, tuple[int, int]]:
        """The least and the most eigenvalues that can be "negative", "zero" and "positive"."""
        return {sign: (int(self[sign].lower), int(self[sign].upper)) for sign in ("negative", "zero", "positive")}

    @property
    def positive_definite(self) -> bool | None:
        """None if it is undecided."""
        (least, most), size = self.inertia["positive"], self.certificate.problem["size"]
        return True if least == size else False if most < size else None

    def approx_vector(self, index: int) -> np.ndarray:
        """The certificate's vector for eigenvalue number `index`, which the angles are about.

        After refinement past double precision, this is that vector rounded to floats.
        """
        witnesses, size = self.certificate.witnesses, self.certificate.problem["size"]
        index = whole_number(index, "the index", 1, size)
        if "vectors" in witnesses:
            limbs = witnesses["vectors"][:3, index - 1]
            return 2.0 ** (-LIMB_BITS * np.arange(len(limbs))) @ limbs
        for name, row in (("vectors-", index - 1), ("vectors+", size - index)):
            if row < len(witnesses.get(name, ())):
                return witnesses[name][row].copy()
        raise InputError(f"there is no vector for eigenvalue {index}; ask for more of the largest or smallest")


def eigvalsh(
    matrix: Any,
    *,
    largest: int = 0,
    smallest: int = 0,
    digits: int | None = None,
    radius: Any = None,
    hankel: bool = False,
    angles: bool = False,
) -> Eigenvalues:
    """Proven intervals for the eigenvalues of a real symmetric matrix: all, or the `largest` and `smallest` few.

    The matrix is an array, nested lists, an `arb_mat`, a SciPy sparse matrix or the path of a file. With `hankel`
    it is the sequence h of the 2n - 1 entries A[i, j] = h[i + j]. Text means its exact decimal, and a float its
    binary value. With `radius`, the intervals hold for every symmetric matrix whose entries are that near.
    `digits` asks for relative widths of at most 10^-digits, and `angles` for bounds on the eigenvectors' errors.

    >>> result = eigvalsh([[2, "0.1"], ["0.1", 2]])
    >>> result["eigenvalue[1]"].decimals(3), "2.1" in result["eigenvalue[2]"], result.positive_definite
    (('1.89', '1.91'), True, True)
    >>> eigvalsh([[1, 2]])
    Traceback (most recent call last):
    verinum.errors.InputError: the matrix is not square: it has 1 rows and 2 columns
    """
    exact = as_matrix(matrix, hankel=hankel, radius=radius)
    if exact.notes and not isinstance(matrix, Matrix):
        warnings.warn(" ".join(exact.notes), stacklevel=2)
    if exact.is_complex:
        raise InputError("the matrix is not real")
    size = exact.shape[0]
    largest, smallest = whole_number(largest, "largest", 0, size), whole_number(smallest, "smallest", 0, size)
    digits = None if digits is None else whole_number(digits, "digits", 1, MAX_DIGITS)
    everything = not 0 < largest + smallest < size
    indices = [*range(1, size + 1)] if everything else [*range(1, smallest + 1), *range(size - largest + 1, size + 1)]
    forecast, shortfalls = _forecast(exact.dense() if everything else exact, indices, smallest, largest, digits)
    draft, missing = forecast.draft(indices, digits, angles)
    return _certified(draft, [*shortfalls, *missing])


def _forecast(
    matrix: Matrix, indices: list[int], smallest: int, largest: int, digits: int | None
) -> tuple[Forecast, list[str]]:
    loose: list[int] = []
    if matrix.storage != "dense":
        if max(smallest, largest) > MAX_WANTED:
            raise InputError(
                f"ask for at most {MAX_WANTED} eigenvalues at each end, or for all if n is at most {MAX_ROWS['dense']}"
            )
        if matrix.storage == "sparse":
            forecast, sharp = sparse_search.sparse_forecast(matrix, smallest, largest), sparse_search.SHARP
        else:
            forecast, sharp = hankel_search.hankel_forecast(matrix, indices, smallest, largest), hankel_search.SHARP
        loose = [i for i in indices if forecast.relative_width([i]) > sharp]
        refine = digits and matrix.shape[0] <= MAX_REFINED_ROWS and forecast.lacking_digits(indices, digits)
        if refine or (loose and matrix.storage == "hankel" and matrix.shape[0] <= SMALL_HANKEL):
            matrix, loose = matrix.dense(), []
    if matrix.storage == "dense":
        forecast = dense_forecast(matrix, indices, digits)
    cause = {
        "hankel": "the spectrum decays too slowly, or the eigenvalue is too near zero, to prove the index",
        "sparse": "no factorisation was accurate enough to prove the index",
    }
    shortfalls = [
        f"eigenvalue[{i}] sharply: {cause[matrix.storage]}; "
        f"only its {'upper' if i <= smallest else 'lower'} end is close"
        for i in loose
    ]
    if digits:
        limit = f"refinement is limited to {MAX_REFINED_ROWS} rows" if matrix.shape[0] > MAX_REFINED_ROWS else None
        reason = limit or (
            "the precision is at its limit" if matrix.radii is None else "the matrix's radii are too wide"
        )
        shortfalls += [
            f"eigenvalue[{i}] to {digits} digits: {reason}" for i in forecast.lacking_digits(indices, digits)
        ]
    return forecast, shortfalls


def _certified(draft: Certificate, shortfalls: list[str]) -> Eigenvalues:
    return results_of(verdict_on(draft, Runner(), OWN_LIMITS), Eigenvalues, shortfalls)
