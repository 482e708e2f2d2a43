"""Checks on what callers ask for."""

from typing import Any

from ..errors import whole_number

MAX_SIZE = 2**23  # the checker's limit of 2^24 rows, for the 2N - 1 entries


def grid_size(value: Any) -> int:
    return whole_number(value, "the grid size N", 3, MAX_SIZE)
