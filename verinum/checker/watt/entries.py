"""The entries of K's matrices on a uniform grid: S5 in docs/proofs/sharp-method.md, and E6 in entries.md.

An entry is the integral of h against a weight on a few cells. There are three ways to enclose it. Two are in float
balls and are quick. The third is in long balls, and serves where neither of those is narrow.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..core.exact import ball
from ..core.floats import UNIT, Balls, up
from ..core.problem import Problem
from .integrals import LEAST_SWITCH, chunks, differences, series, tail_integrals
from .nodes import Nodes, enclose_nodes, float_balls, sum_series

TWICE_DECAY = 1  # h_r is the tail integral I(1/2, r, t)
# These change only the cost and the width of a result.
JOB = 2**15  # entries
BLOCK = 2**13  # entries at a time, so that the arrays stay in the processor's cache
NARROW = 8 * UNIT  # a radius, relative to the integral of the weight
SERIES_FROM = 2.0**-6  # jumps in a cell. With fewer, the differences of the series cancel too much for floats
SERIES_BITS = 56  # of an r-th difference


class Difference(NamedTuple):
    """factor Δ^times h_order / step^power."""

    factor: int
    times: int
    order: int
    power: int


class Stencil(NamedTuple):
    """The entry with index n is the sum of the terms at the node n - lag."""

    terms: tuple[Difference, ...]
    lag: int

    @property
    def cells(self) -> int:
        """How many cells the weight covers."""
        return max(term.times for term in self.terms)

    def nodes(self, indices: range) -> range:
        """The ends of all the cells of these entries."""
        return range(indices.start - self.lag, indices.stop - self.lag + self.cells)


class Table(NamedTuple):
    """Floats for some entries, and a bound on the sum of their errors."""

    values: np.ndarray
    error: Fraction


# S5. For hats, inner products are multiplied by 6 / step.
CELL_INTEGRAL = Stencil((Difference(-1, 1, 1, 0),), lag=0)  # of h over cell n
STEPS = Stencil((Difference(1, 2, 2, 1),), lag=0)  # orthonormal steps i and j, with i + j = n
WHOLE_HATS = Stencil((Difference(6, 4, 4, 3),), lag=2)  # hats i, j >= 1, with i + j = n
EDGE = Stencil((Difference(6, 2, 3, 2), Difference(6, 3, 4, 3)), lag=1)  # the half hat, and hat n >= 1
CORNER = Stencil(
    (Difference(6, 0, 2, 1), Difference(12, 1, 3, 2), Difference(6, 2, 4, 3)), lag=0
)  # the half hat twice, for n = 0


def tabulate(problem: Problem, stencil: Stencil, step: Fraction, start: int, stop: int) -> Table:
    """The entries start <= n < stop."""
    return table_of(enclose_entries(problem, stencil, step, start, stop))


def table_of(entries: Balls) -> Table:
    return Table(entries.mid, Fraction(up(np.sum(entries.rad), len(entries.rad))))


def enclose_entries(problem: Problem, stencil: Stencil, step: Fraction, start: int, stop: int) -> Balls:
    """Float balls that hold the entries start <= n < stop."""
    jobs = [(stencil, step, part) for part in chunks(start, stop, JOB)]
    return _joined(problem.spread("checking entries", _job, jobs))


def _job(stencil: Stencil, step: Fraction, indices: range) -> Balls:
    return _joined([_block(stencil, ball(step), part) for part in chunks(indices.start, indices.stop, BLOCK)])


def _joined(parts: list[Balls]) -> Balls:
    return Balls(np.concatenate([part.mid for part in parts]), np.concatenate([part.rad for part in parts]))


def _block(stencil: Stencil, step: arb, indices: range) -> Balls:
    """Each entry comes from the first of the three ways that gives a narrow ball, or else from the last."""
    nodes = enclose_nodes(step, stencil.nodes(indices))
    narrow = NARROW * float(_weight_integral(stencil, step, fall=1))
    entries = _between_jumps(stencil, step, nodes)
    least_x = max(LEAST_SWITCH, SERIES_FROM / float(step))
    if nodes.x.mid[-1] > least_x:
        by_series = _by_series(stencil, step, nodes, max(least_x, nodes.x.mid[0]))
        keep = entries.rad < narrow
        entries = Balls(np.where(keep, entries.mid, by_series.mid), np.where(keep, entries.rad, by_series.rad))
    for run in _runs(~(entries.rad < narrow)):
        exact = float_balls(in_long_balls(stencil, step, indices[run]))
        entries.mid[run] = exact.mid
        entries.rad[run] = exact.rad
    return entries


def _runs(flags: np.ndarray) -> list[slice]:
    """The stretches on which the flags are true."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [slice(start, stop) for start, stop in changes.reshape(-1, 2).tolist()]


def in_long_balls(stencil: Stencil, step: arb, indices: range) -> list[arb]:
    """S5 as it stands, with the integrals of E1 to E3."""
    entries = [arb(0)] * len(indices)
    for term in stencil.terms:
        nodes = stencil.nodes(indices)[: len(indices) + term.times]
        values = differences(tail_integrals(TWICE_DECAY, term.order, step, nodes), term.times)
        scale = term.factor / step**term.power
        entries = [entry + scale * value for entry, value in zip(entries, values, strict=True)]
    return entries


def _by_series(stencil: Stencil, step: arb, nodes: Nodes, least_x: float) -> Balls:
    """S5, with the series of E1 in float balls. It holds at every node, and has enough terms from `least_x` on."""
    count = len(nodes.x.mid) - stencil.cells
    entries = Balls(0.0)
    for term in stencil.terms:
        accuracy = SERIES_BITS + math.ceil(-term.order * math.log2(step))
        values = sum_series(series(TWICE_DECAY, term.order, int(math.log2(least_x)), accuracy), nodes)
        for _ in range(term.times):
            values = values[1:] - values[:-1]
        entries += float_balls([term.factor / step**term.power]) * values[:count]
    return entries


def _between_jumps(stencil: Stencil, step: arb, nodes: Nodes) -> Balls:
    """E6: if h has no jump on an entry's cells, the entry is (alpha psi(x) + (alpha - beta) x) / sqrt(x).

    Here x is its first node. Any other entry gets an infinite radius.
    """
    x, fraction, inverse_root = (values[: -stencil.cells] for values in nodes)
    alpha = _weight_integral(stencil, step, fall=1)
    beta = _weight_integral(stencil, step, fall=-1)
    psi = Balls(0.5) - fraction
    entries = (float_balls([alpha]) * psi + float_balls([alpha - beta]) * x) * inverse_root
    growth = float_balls([(stencil.cells * step).expm1()])
    has_no_jump = (fraction + growth * x).magnitude() < 1
    return Balls(entries.mid, np.where(has_no_jump, entries.rad, np.inf))


def _weight_integral(stencil: Stencil, step: arb, fall: int) -> arb:
    """E6: the stencil at t = 0, with exp(-fall t / 2) in the place of h. That is alpha for 1, and beta for -1."""
    difference = (-fall * step / 2).expm1()
    terms = (
        term.factor * (2 * fall) ** term.order * difference**term.times / step**term.power for term in stencil.terms
    )
    return sum(terms, arb(0))
