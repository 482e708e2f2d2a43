"""Witnesses for the ends of a sparse matrix's spectrum: vectors, a shift, and an order of elimination."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import scipy.sparse

from ..approx.elimination import elimination_panels
from ..approx.shift_invert import ShiftInvert
from ..errors import NotProved
from ..inputs import Matrix
from .forecast import Forecast

SHARP = Fraction(1, 10**6)  # a width, relative to the matrix
GOOD = Fraction(1, 10**11)  # no further shift is tried


def sparse_forecast(matrix: Matrix, smallest: int, largest: int) -> Forecast:
    assert matrix.positions is not None
    size = matrix.shape[0]
    lower = scipy.sparse.csc_array((matrix.approx_entries, tuple(matrix.positions)), shape=(size, size))
    scaled = scipy.sparse.csc_array(lower + scipy.sparse.tril(lower, -1).T)
    panels, spare = {"panels": elimination_panels(scaled)}, size - smallest - largest
    room = spare // 2 if smallest and largest else spare
    ends = [("-", 1, list(range(1, smallest + 1))), ("+", -1, list(range(size - largest + 1, size + 1)))]
    forecasts = [
        _best(matrix, indices, (panels | found for found in _attempts(scaled, end, sign, len(indices), room)))
        for end, sign, indices in ends
        if indices
    ]
    return forecasts[0] if len(forecasts) == 1 else Forecast(matrix, forecasts[0].found | forecasts[1].found)


def _best(matrix: Matrix, indices: list[int], attempts: Iterator[dict[str, np.ndarray]]) -> Forecast:
    forecasts, failure = [], NotProved("could not find the eigenvalues")
    for found in attempts:
        try:
            forecasts.append(Forecast(matrix, found))
        except NotProved as error:
            failure = error
            continue
        if forecasts[-1].relative_width(indices) <= GOOD:
            break
    if not forecasts:
        raise failure
    return min(forecasts, key=lambda forecast: forecast.relative_width(indices))


def _attempts(
    scaled: scipy.sparse.csc_array, end: str, sign: int, count: int, room: int
) -> Iterator[dict[str, np.ndarray]]:
    """Shifts in the first gap past the wanted eigenvalues. If a large cluster leaves none, shifts just before it."""
    search = ShiftInvert(sign * scaled)

    def witnesses(kept: int, shift: float) -> dict[str, np.ndarray]:
        found = {"values": sign * values[:kept], "vectors": vectors[:kept], "shift": np.array([sign * shift])}
        return {name + end: array for name, array in found.items()}

    for block in sorted({min(search.size, count + extra) for extra in (max(4, count // 2), count + 40)}):
        values, vectors, kept = search.approx_lowest(count, block)
        if kept < len(values) and kept <= count + room:
            for share in (0.4142, 0.2718, 0.0314):  # no round numbers, which would make pivots vanish
                yield witnesses(kept, values[kept - 1] + share * (values[kept] - values[kept - 1]))
    first = values[np.searchsorted(values, values[count - 1] - 1e-12 * search.norm)]
    for distance in (1.4142e-12, 1.4142e-10, 1.4142e-8, 1.4142e-7, 1.4142e-5, 1.4142e-2):
        yield witnesses(count, first - distance * search.norm)
