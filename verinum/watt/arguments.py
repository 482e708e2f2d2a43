"""Checks on what callers ask for."""

from pathlib import Path
from typing import Any

import psutil

from ..errors import whole_number

MAX_SIZE = 2**23  # the checker's limit of 2^24 rows, for the 2N - 1 entries


def grid_size(value: Any) -> int:
    return whole_number(value, "the grid size N", 3, MAX_SIZE)


def available_memory() -> int:
    """Bytes, allowing for a container's limit."""
    available, limit = psutil.virtual_memory().available, Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.is_file() else ""
    return min(available, int(text)) if text.isdigit() else available
