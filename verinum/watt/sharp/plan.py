"""Choosing the grids of the sharp method, from a forecast of the widths that they give (docs/watt/README.md)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

MAX_CELLS = 2**23  # the checker's limit of 2^24 rows, for the count's witness
MIN_CELLS = 2**9
NOISE = 1.6e-13  # the width that the checker's allowance for rounding errors leaves on any grid


@dataclass(frozen=True)
class Survey:
    """The leading eigenfunctions by descending mu = 1/|λ|, each of norm 1."""

    mus: np.ndarray
    at_zero: np.ndarray  # u(0)²
    slopes: np.ndarray  # ‖u'‖²
    kinks: np.ndarray  # the squared second differences over the squared differences, per unit of step
    measured: bool = True

    @staticmethod
    def expected(length: int) -> "Survey":
        """Before any search: the conjectured law of growth, with gaps as wide as the widest usually are."""
        m = np.arange(1, length + 1)
        mus = np.log(m + 4) ** 1.5 / (9.9 * (m + 2))
        slopes = 10 / mus**2
        return Survey(mus, np.full(length, 8.0), slopes, 20 + 1e-5 * slopes, measured=False)

    def gap(self, k: int) -> float:
        """Between the k-th mu and the next."""
        return float(self.mus[k - 1] - self.mus[k]) * (1 if self.measured else 3)

    def targets(self, count: int, digits: int, ordered: bool) -> np.ndarray:
        """The widths to aim at for the first `count` mus, and the next. Each lower end is sharp."""
        mus = self.mus[: count + 1]
        widths = mus * 10.0**-digits
        if ordered:
            widths[1:] = np.minimum(widths[1:], -0.8 * np.diff(mus))
        return widths


@dataclass(frozen=True)
class Plan:
    """`counted` eigenvalues lie above `level`. The hats' grid has `hat_cells` cells on [0, length]."""

    counted: int
    level: float
    count_step: float
    count_cells: int
    hat_cells: int
    length: float

    @property
    def seconds(self) -> float:
        """Roughly, on one core."""
        return 1.5e-4 * self.count_cells + self.hat_cells * (7e-5 + 5e-7 * self.counted + 3e-10 * self.counted**2)


def survey_length(count: int) -> int:
    return int(1.3 * count) + 12


def coarse_cells(length: int, hat_cells: int) -> int:
    """The grid of the eigenvector search, for `length` eigenvectors."""
    return min(hat_cells, max(MIN_CELLS, hat_cells // 16, 1 << (100 * length).bit_length()))


def inside_error(step: Any) -> Any:
    """β_in."""
    return 4.25 * (2 * math.pi) ** -0.25 * (step / math.pi) ** 0.75


def floor_of(level: float, step: float, cells: int) -> float:
    """ρ: no more eigenvalues of K lie above it than the count finds above `level`."""
    return math.sqrt(level**2 + 2 * inside_error(step) ** 2 + 2 * (0.415773 * math.exp(-step * cells)) ** 2)


def escape_scales(step: float, cells: int, missed: float) -> tuple[float, float, float]:
    """What multiplies u(0)², ‖u'‖² on the grid and ‖u'‖² beyond it, in the part of Ku that escapes the hats."""
    tail = math.exp(-1.5 * step * cells) * (1 + math.sqrt(step)) / math.sqrt(192)
    return (step / math.pi * missed + tail) ** 2, (step / math.pi * inside_error(step)) ** 2, tail**2 / 3


def hat_length(cells: int) -> float:
    """The length at which the tail is a small part of what escapes, on this grid and on one twice as fine."""
    step = 5 / cells
    return math.ceil(-8 / 3 * math.log(3 * step / math.pi * inside_error(step))) / 4


def _count_step(cells: int) -> float:
    lengths = np.arange(3, 16, 0.125)
    return float(f"{min(lengths / cells, key=lambda step: floor_of(0, step, cells)):.3g}")


def _escapes(survey: Survey, length: float, cells: int) -> np.ndarray:
    step = length / cells
    at_zero, inside, outside = escape_scales(step, cells, math.sqrt(step * (1 - math.log(step)) / 6))
    blends = np.minimum((survey.kinks * step / 4) ** 0.25, 1)
    parts = (at_zero * survey.at_zero, inside * survey.slopes * blends * 4 / 3, outside * survey.slopes)
    return 1.4 * np.sum(np.sqrt(parts), axis=0) ** 2


def choose_plan(
    survey: Survey,
    targets: np.ndarray,
    length: float | None,
    least_cells: int = MIN_CELLS,
    fits: Callable[[Plan], bool] = bool,
) -> Plan | None:
    """The quickest plan that fits and should meet the targets. Without a length, each grid gets its own."""
    grids = [2**n for n in range(MAX_CELLS.bit_length()) if 2**n >= MIN_CELLS]
    lengths = {cells: length or hat_length(cells) for cells in grids if cells >= least_cells}
    escapes = {cells: _escapes(survey, lengths[cells], cells) for cells in lengths}
    steps, plans = {cells: _count_step(cells) for cells in grids}, []
    for k in range(max(3, len(targets) - 1), len(survey.mus) * 19 // 20):
        gap, mus = survey.gap(k), survey.mus[:k]
        level, wanted = mus[-1] - 0.92 * gap, targets[:k] - NOISE
        floors = {cells: floor_of(level, step, cells) for cells, step in steps.items()}
        for count_cells in [cells for cells in grids if floors[cells] < mus[-1] - 0.08 * gap][:3]:
            # The later trial functions must not disturb the bounds for those that are wanted.
            room = np.append(wanted, 0.03 * (mus[len(wanted) - 1] - mus[len(wanted) :]))
            allowed = room * (mus - floors[count_cells])
            enough = next((cells for cells in escapes if np.all(escapes[cells][:k] < allowed)), None)
            if enough:
                plans.append(Plan(k, float(level), steps[count_cells], count_cells, enough, lengths[enough]))
    return min(filter(fits, plans), key=lambda plan: plan.seconds, default=None)
