"""What a search hands on. None of it is proven yet."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ..rounding import End


@dataclass
class Spectrum:
    """Estimates for the scaled matrix, keyed by the eigenvalue's index in ascending order."""

    bounds: dict[int, tuple[End, End]]  # padded, so that the checker should accept them
    pairs: dict[int, tuple[Fraction, Fraction]]  # for each witness vector, its value and the size of its residual
    witnesses: dict[str, np.ndarray]
    parameters: dict[str, Any] = field(default_factory=dict)
    unplaced: dict[int, str] = field(default_factory=dict)  # where only one end is sharp, and why
