"""Choosing the grids of the sharp method, from a forecast of the widths that they give (docs/watt/README.md)."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .count_plan import CountPlan, inside_error

MAX_CELLS = 2**23  # the checker's limit of 2^24 rows, for the count's witness
MIN_CELLS = 2**9
GRIDS = [2**n for n in range(MAX_CELLS.bit_length()) if 2**n >= MIN_CELLS]
MOST_REFINEMENT = 64  # the checker's limit
ONE_GRID_ENTRIES = 2**26  # up to here, the trial functions all take the grid that the neediest one does
COARSE_LENGTH = 10  # later, every eigenfunction within reach is tiny
NOISE = 1.6e-13  # the width that the checker's allowance for rounding errors leaves on any grid
# In Lehmann's test, each trial function widens the bounds on the larger eigenvalues of its sign.
NEIGHBOUR_SHARE = 0.1  # of the distance to the eigenvalue before it: the most for its own width
LATER_SHARE = 0.5  # for all those together that only fill the count
CROWDING = 1.5  # the factor that this leaves, when many trial functions are near that limit


@dataclass(frozen=True)
class Survey:
    """The leading eigenfunctions by descending mu = 1/|λ|, each of norm 1."""

    mus: np.ndarray
    is_positive: np.ndarray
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
        return Survey(mus, m % 2 == 1, np.full(length, 8.0), slopes, 20 + 1e-5 * slopes, measured=False)

    def gap(self, k: int) -> float:
        """Between the k-th mu and the next."""
        return float(self.mus[k - 1] - self.mus[k]) * (1 if self.measured else 3)

    def targets(self, count: int, digits: int, unordered: int) -> np.ndarray:
        """The widths to aim at for the first `count` mus, and the next. Each lower end is sharp.

        They order all but the `unordered` closest pairs.
        """
        mus = self.mus[: count + 1]
        gaps = -np.diff(mus)
        gaps[np.argsort(gaps)[:unordered]] = math.inf
        return np.minimum(mus * 10.0**-digits, np.append(math.inf, 0.8 * gaps))

    def spacings(self) -> np.ndarray:
        """From each mu to the one before it of its sign, or about half the usual distance if that is less."""
        spacings = self.mus / np.arange(1, len(self.mus) + 1)
        for chosen in (self.is_positive, ~self.is_positive):
            spacings[chosen] = np.minimum(spacings[chosen], -np.diff(self.mus[chosen], prepend=math.inf))
        return spacings


@dataclass(frozen=True)
class Plan:
    """A trial function for each eigenvalue that is counted, by modulus, on a grid of so many cells on [0, length]."""

    count: CountPlan
    grids: tuple[int, ...]
    length: float

    @property
    def hat_cells(self) -> int:
        return min(self.grids)

    @property
    def seconds(self) -> float:
        """Roughly, on one core."""
        trials = (cells * (1e-5 + 1e-6 * n + 1e-10 * n**2) for cells, n in Counter(self.grids).items())
        return 6e-5 * self.count.cells + sum(trials)


def survey_length(count: int) -> int:
    return count + int(min(0.3 * count, 6 * math.sqrt(count))) + 12


def coarse_cells(pairs: int, hat_cells: int) -> int:
    """The grid of the eigenvector search, for `pairs` eigenvectors."""
    return min(hat_cells, max(_least_coarse_cells(pairs), hat_cells // 16))


def _least_coarse_cells(pairs: int) -> int:
    return max(MIN_CELLS, 1 << (80 * pairs).bit_length())


def coarse_nodes(cells: int, length: float) -> int:
    """How much of that grid the search uses."""
    return cells // 32 * min(32, math.ceil(32 * COARSE_LENGTH / length))


def escape_scales(step: float, cells: int, missed: float) -> tuple[float, float, float]:
    """What multiplies u(0)², ‖u'‖² on the grid and ‖u'‖² beyond it, in the part of Ku that escapes the hats."""
    tail = math.exp(-1.5 * step * cells) * (1 + math.sqrt(step)) / math.sqrt(192)
    return (step / math.pi * missed + tail) ** 2, (step / math.pi * inside_error(step)) ** 2, tail**2 / 3


def hat_length(cells: int) -> float:
    """The length at which the tail is a small part of what escapes, on this grid and on one twice as fine."""
    step = 5 / cells
    return math.ceil(-8 / 3 * math.log(3 * step / math.pi * inside_error(step))) / 4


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
    least_cells: Any = MIN_CELLS,
    fits: Callable[[Plan], bool] = bool,
) -> Plan | None:
    """The quickest plan that fits and should meet the targets. Without a length, it chooses one.

    `least_cells` is one number, or one for each eigenvalue of the survey.
    """
    escapes = np.array([_escapes(survey, length or hat_length(cells), cells) for cells in GRIDS])
    escapes[np.broadcast_to(np.array(GRIDS)[:, None] < least_cells, escapes.shape)] = math.inf
    spacings, plans = survey.spacings(), []
    for k in range(max(3, len(targets) - 1), len(survey.mus) * 19 // 20):
        mus, wanted = survey.mus[:k], targets[:k] - NOISE
        for count in _counts(survey, k)[:3]:
            later = _later_widths(mus[len(wanted) - 1] - mus[len(wanted) :], mus[len(wanted) :] - count.floor)
            widths = np.append(np.minimum(wanted, NEIGHBOUR_SHARE * spacings[: len(wanted)]), later)
            if grids := _grids(survey, escapes[:, :k] / (mus - count.floor), widths):
                plans.append(Plan(count, grids, length or hat_length(max(grids))))
    return min(filter(fits, plans), key=lambda plan: plan.seconds, default=None)


def _later_widths(below: np.ndarray, above: np.ndarray) -> np.ndarray:
    """For the functions that lie so far below the last one that is wanted, and above the floor.

    Each disturbs the bounds by its width over the first distance. Those that would cost most get the larger shares.
    """
    costs = np.minimum(below, above) ** -0.5
    return below * np.minimum(0.03, LATER_SHARE * costs / costs.sum())


def _counts(survey: Survey, k: int) -> list[CountPlan]:
    """Those that find k eigenvalues, and have a floor below the last of them."""
    gap, last, after = survey.gap(k), survey.mus[k - 1], slice(k, k + 8)
    mus = survey.mus[after] - survey.mus[k] + (last - gap)
    plans = (CountPlan.above(mus, survey.at_zero[after], survey.slopes[after], 0.08 * gap, cells) for cells in GRIDS)
    return [plan for plan in plans if plan and plan.floor < last - 0.08 * gap]


def _grids(survey: Survey, widths: np.ndarray, allowed: np.ndarray) -> tuple[int, ...] | None:
    """For each eigenvalue, a grid whose row of `widths` is small enough."""

    def least(factor: float) -> np.ndarray | None:
        is_enough = factor * widths < allowed
        return np.array(GRIDS)[is_enough.argmax(axis=0)] if is_enough[-1].all() else None

    if (grids := least(1)) is not None and grids.max() * len(grids) <= ONE_GRID_ENTRIES:
        return (int(grids.max()),) * len(grids)
    if (grids := least(CROWDING)) is None:
        return None
    is_positive = survey.is_positive[: len(grids)]
    first = max(grids[is_positive].min(), grids[~is_positive].min())  # each sign needs a function on the first grid
    first = max(first, 2 * _least_coarse_cells(len(survey.mus)), grids.max() // MOST_REFINEMENT)
    return tuple(np.maximum(grids, first).tolist())
