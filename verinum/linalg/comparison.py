"""Whether a certificate is about the matrix that a user has."""

import os
from typing import Any

from ..certificate import Certificate
from ..errors import InputError
from ..inputs import Matrix, as_matrix


def compare(
    certificate: Certificate, matrix: Any, b: Any, hankel: bool, decimal: str | None
) -> tuple[str | None, tuple[str, ...]]:
    """The first difference in words, or None, and what the readers skipped."""
    problem = certificate.problem
    try:
        given = as_matrix(matrix, hankel=hankel, decimal=decimal)
    except InputError:
        if hankel or problem["kind"] != "hankel" or not isinstance(matrix, str | os.PathLike):
            raise
        given = as_matrix(matrix, hankel=True, decimal=decimal)
    stored = Matrix.stored(problem["kind"], (problem["size"], problem["size"]), True, certificate.witnesses)
    return stored.first_difference(given), given.notes
