"""Whether a certificate is about the matrix that a user has."""

import os
from pathlib import Path
from typing import Any

from ..certificate import Certificate
from ..errors import InputError
from ..inputs.files import read_matrix
from ..inputs.matrix import exact_matrix, stored_matrix


def compare(
    certificate: Certificate, matrix: Any, b: Any, hankel: bool, decimal: str | None
) -> tuple[str | None, tuple[str, ...]]:
    """The first difference in words, or None, and what the readers skipped."""
    problem = certificate.problem
    if not isinstance(matrix, str | os.PathLike):
        given = exact_matrix(matrix, hankel=hankel)
    else:
        try:
            given = read_matrix(Path(matrix), hankel, decimal)
        except InputError:
            if hankel or problem["kind"] != "hankel":
                raise
            given = read_matrix(Path(matrix), True, decimal)
    stored = stored_matrix(problem["kind"], problem["size"], certificate.witnesses)
    return stored.first_difference(given), (given.note,) if given.note else ()
