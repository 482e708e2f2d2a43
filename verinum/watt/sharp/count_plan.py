"""The parameters of the count, and the floor that lemma S10 of docs/proofs/sharp-method.md gives for them."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

INFLATION_MARGIN = 1.5  # on the first-order estimate of how far the filter raises an eigenvalue


def inside_error(step: Any) -> Any:
    """β_in."""
    return 4.25 * (2 * math.pi) ** -0.25 * (step / math.pi) ** 0.75


def outside_error(length: Any) -> Any:
    """β_out."""
    return 0.415773 * np.exp(-length)


@dataclass(frozen=True)
class CountPlan:
    """Each float is a short decimal. The filter is 1 / (1 + lag)."""

    cells: int
    step: float
    level: float
    filter: float = 1.0
    blend: float = 1.0

    @property
    def parameters(self) -> dict[str, str]:
        named = {"count_step": self.step, "level": self.level, "count_filter": self.filter, "count_blend": self.blend}
        return {name: repr(value) for name, value in named.items()}

    @property
    def floor(self) -> float:
        """ρ: no more eigenvalues of K lie above it than the count finds above the level."""
        inside, outside = inside_error(self.step), float(outside_error(self.step * self.cells))
        beta, kappa = math.hypot(inside, outside), 4 * (1 - self.filter) / self.filter**2
        smooth = (self.level, self.blend * inside**2 + outside**2)
        rough = (self.level / (1 + kappa * _corner(self.blend)), beta**2)
        return max((level + beta) / 2 + math.sqrt((level - beta) ** 2 / 4 + loss) for level, loss in (smooth, rough))

    @staticmethod
    def above(mus: np.ndarray, at_zero: np.ndarray, slopes: np.ndarray, room: float, cells: int) -> "CountPlan | None":
        """With a level `room` above these eigenvalues, once the filter has raised them. None if it is hopeless."""
        step = _step(cells)
        inside, level = inside_error(step), float(mus[0])
        beta = math.hypot(inside, outside_error(step * cells))
        if beta > level / 2:
            return None
        roughness = INFLATION_MARGIN * (step**2 * slopes + step * at_zero) / 4  # the mean of s in S10
        blend = float(f"{min(roughness.mean() ** 0.25, 0.75):.2g}")
        kappa = 1.01 * (1 / (1 - (1 - blend) * inside**2 / (level * (level - beta))) - 1) / _corner(blend)
        level = np.max(mus * (1 + kappa * roughness)) + room
        return CountPlan(cells, step, float(f"{level:.7g}"), float(f"{2 / (1 + math.sqrt(1 + kappa)):.4g}"), blend)


def _corner(blend: float) -> float:
    return 3 * blend**3 * (1 - blend)


@cache
def _step(cells: int) -> float:
    """It balances what the steps miss inside the grid, for a usual blend, with what lies outside."""
    steps = np.arange(3, 16, 0.125) / cells
    losses = 3 * steps**0.25 * inside_error(steps) ** 2 + outside_error(steps * cells) ** 2
    return float(f"{steps[losses.argmin()]:.3g}")
