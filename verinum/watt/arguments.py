"""Checks on what callers ask for."""

import operator
from pathlib import Path
from typing import Any

import psutil

from ..errors import InputError

MAX_SIZE = 2**23  # the checker's limit of 2^24 rows, for the 2N - 1 entries


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!a:.40}")
    return operator.index(value)


def grid_size(value: Any) -> int:
    return whole_number(value, "the grid size N", 3, MAX_SIZE)


def available_memory() -> int:
    """Bytes, allowing for a container's limit."""
    available, limit = psutil.virtual_memory().available, Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.is_file() else ""
    return min(available, int(text)) if text.isdigit() else available
