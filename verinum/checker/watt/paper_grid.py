"""The paper's grid, its matrix H, and the distance from H to a certificate's H': docs/proofs/paper-method.md, P1 to P3.

The size is N, the number of cells. Entries are numbered from 1 to 2N - 1.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..core.exact import Interval, ball, ends
from ..core.problem import Problem
from .integrals import chunks, differences, tail_integrals
from .kernel import kernel_norm_squared

BISECTIONS = 180


class Entry(NamedTuple):
    """H_n, and the square root w_n of the area of its cells."""

    value: arb
    width: arb

    @property
    def mean(self) -> arb:
        """M_n."""
        return self.value / self.width


class Comparison(NamedTuple):
    """Of H with H', over some of their entries."""

    norm_squared: Interval  # ‖H‖²
    distance_squared: Interval  # ‖H - H'‖²
    largest_error: Fraction  # at least every |M_n - M'_n|


def grid_step(size: int) -> arb:
    """P1: the root of 2 sinh(e) = exp(-N e), by bisection of [0, 1]. An end moves only if the sign is certain."""
    lower = arb(0)
    upper = arb(1)
    for _ in range(BISECTIONS):
        middle = ((lower + upper) / 2).mid()
        excess = 2 * middle.sinh() - (-size * middle).exp()
        if excess < 0:
            lower = middle
        if excess > 0:
            upper = middle
    return lower.union(upper)


def entries(step: arb, indices: range) -> list[Entry]:
    """P2: the integral of K over a cell is a second difference of I(1, 2, t), and H_n is that over w_n."""
    nodes = range(indices.start - 1, indices.stop + 1)
    integrals = differences(tail_integrals(2, 2, step, nodes), 2)
    first_width = -(-step).expm1()
    half_step = step / 2
    widths = [first_width * (half_step * (1 - n)).exp() for n in indices]
    return [Entry(integral / width, width) for integral, width in zip(integrals, widths, strict=True)]


def compare(problem: Problem, size: int, rounded: np.ndarray) -> Comparison:
    """P2: H against the Hankel matrix with the entries `rounded`."""
    jobs = [(size, part, rounded[part.start - 1 : part.stop - 1]) for part in chunks(1, 2 * size)]
    parts: list[Comparison] = problem.spread("checking entries", _compare_part, jobs)
    return Comparison(
        norm_squared=_total([part.norm_squared for part in parts]),
        distance_squared=_total([part.distance_squared for part in parts]),
        largest_error=max(part.largest_error for part in parts),
    )


def _compare_part(size: int, indices: range, rounded: np.ndarray) -> Comparison:
    norm_squared = arb(0)
    distance_squared = arb(0)
    largest_error = arb(0)
    for n, entry, value in zip(indices, entries(grid_step(size), indices), rounded.tolist(), strict=True):
        repeats = min(n, 2 * size - n)
        error = entry.value - value
        norm_squared += repeats * entry.value * entry.value
        distance_squared += repeats * error * error
        largest_error = largest_error.max((error / entry.width).abs_upper())
    _, largest = ends(largest_error)
    return Comparison(Interval(*ends(norm_squared)), Interval(*ends(distance_squared)), largest)


def _total(parts: Sequence[Interval]) -> Interval:
    return Interval(sum(part.lower for part in parts), sum(part.upper for part in parts))


def discretisation_error(comparison: Comparison) -> Interval:
    """P3: F² = ‖K‖² - ‖H‖² + E², since K - k_N is orthogonal to every step kernel."""
    kernel = Interval(*ends(kernel_norm_squared()))
    lower = kernel.lower - comparison.norm_squared.upper + comparison.distance_squared.lower
    upper = kernel.upper - comparison.norm_squared.lower + comparison.distance_squared.upper
    return square_root(Interval(lower, upper))


def square_root(square: Interval) -> Interval:
    """For a quantity that is known not to be negative."""
    lower, _ = ends(ball(max(square.lower, Fraction(0))).sqrt())
    _, upper = ends(ball(max(square.upper, Fraction(0))).sqrt())
    return Interval(lower, upper)
