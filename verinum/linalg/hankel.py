"""Witnesses for the ends of a Hankel matrix's spectrum. The matrix is never formed, unless it is tiny."""

from fractions import Fraction

import numpy as np

from ..approx.hankel_operator import HankelOperator
from ..approx.lanczos import approx_eigenpairs
from ..inputs import Matrix
from .forecast import Forecast

SHARP = Fraction(1, 10**9)  # a width, relative to the matrix
MOST_NUMBERS = 2**25  # in the extra vectors together
MOST_EXTRA = 600


def hankel_forecast(matrix: Matrix, indices: list[int], smallest: int, largest: int) -> Forecast:
    """Extra eigenvalues use up the trace of H² or H⁴, until too little is left for a missing one."""
    operator, extra = HankelOperator(matrix.approx_entries), 2 * max(smallest, largest) + 10
    most = max(extra, min(MOST_EXTRA, MOST_NUMBERS // matrix.shape[0]))
    while True:
        found, forecasts = _search(operator, smallest, largest, extra), []
        for power in (2, 4):
            forecasts.append(Forecast(matrix, found | {"power": np.array([power], "<i4")}))
            if forecasts[-1].relative_width(indices) <= SHARP:
                return forecasts[-1]
        if extra >= min(most, matrix.shape[0]) or extra + _approx_shortage(forecasts[1], indices) > most:
            return min(forecasts, key=lambda forecast: sum(forecast.estimates[i].width for i in indices))
        extra = min(most, 3 * extra)


def _search(operator: HankelOperator, smallest: int, largest: int, extra: int) -> dict[str, np.ndarray]:
    def counts(values: np.ndarray) -> tuple[int, int]:
        leading = values[np.argsort(-abs(values), kind="stable")[:extra]]
        leading = leading[abs(leading) > 1e-12 * abs(leading[0])]
        high = min(max(largest, int(np.sum(leading > 0))), len(values) - smallest)
        return min(max(smallest, int(np.sum(leading < 0))), len(values) - high), high

    def choose(values: np.ndarray) -> np.ndarray:
        low, high = counts(values)
        return np.r_[:low, len(values) - high : len(values)].astype(int)

    values, vectors = approx_eigenpairs(operator, operator.size, extra + smallest + largest, choose, 1e-13)
    low = counts(values)[0]
    sides = {"-": (values[:low], vectors[:low]), "+": (values[low:][::-1], vectors[low:][::-1])}
    names = ("values", "vectors")
    return {name + end: x for end, side in sides.items() for name, x in zip(names, side, strict=True) if len(x)}


def _approx_shortage(forecast: Forecast, indices: list[int]) -> float:
    """At least how many more vectors the next wanted eigenvalue needs, from a forecast with the fourth power."""
    rest = max(-float(bounds[-1][0]) for _, bounds in forecast.sides.values())
    signed = {sign: [-float(value) for value in pairs.values] for sign, (pairs, _) in forecast.sides.items()}
    low, size = len(signed.get(1, [])), forecast.matrix.shape[0]
    loose = [i for i in indices if forecast.relative_width([i]) > SHARP]
    wanted = max(signed[1][i - 1] if i <= low else signed[-1][size - i] for i in loose)
    last = min(abs(value) for values in signed.values() for value in values)
    return (rest**4 - wanted**4) / last**4 if wanted > 0 and last > 1e-6 * float(forecast.magnitude) else np.inf
