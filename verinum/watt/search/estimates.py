"""Float estimates of the bounds that the checker will accept from trial vectors, padded so that it does."""

from dataclasses import dataclass
from typing import Any

import numpy as np

UNIT = 2.0**-53
# The checker's bound on a Hankel product (F6 in docs/proofs/floating-point.md), in units. Each constant there is
# multiplied by 1.45: by √2 because two vectors share one transform, and the rest is to spare.
STAGE_BITS = 4  # a stage of its Fourier transform has radix 16
STAGE_ERROR = 650  # times the peak of the entries' transform; 448 in F6
SYMBOL_ERROR = 93  # for each stage, times the sum of the entries' moduli; 64 in F5
OTHER_ERRORS = 40  # times the peak: the product with the symbol, and forming the residual

NOISE_MARGIN = 1.1  # on the noise in one eigenvalue
NOISE_FOR_NEIGHBOUR = 1.5  # more, for each earlier eigenvalue that is within noise of it
DRIFT_MARGIN = 4
FIRST_TRY = 1.01  # times the estimate of the distance to the upper bound
NEXT_TRY = 1.1  # times the last distance that failed
HOPELESS = 10  # a distance, relative to the largest value
SQUARES_MARGIN = 1.02
MOST_COUPLING = 0.8  # the checker's test of definiteness, F4, allows 0.99


def approx_product_noise(entries: np.ndarray) -> float:
    """How far the checker's error bound for a Hankel product can move an eigenvalue."""
    bits = len(entries).bit_length()
    stages = -(-bits // STAGE_BITS)
    peak = abs(np.fft.rfft(entries, 1 << bits)).max()
    return float(stages * (STAGE_ERROR * peak + SYMBOL_ERROR * abs(entries).sum()) + OTHER_ERRORS * peak) * UNIT


@dataclass(frozen=True)
class TrialEstimates:
    """For nearly orthonormal vectors: descending values, the lengths of their residuals, and what else blurs the
    values: the checker's rounding errors, and each vector's drift from mixing with the others."""

    values: np.ndarray
    residuals: np.ndarray
    noise: float
    drifts: Any = 0.0

    def approx_lower(self) -> np.ndarray:
        """Noise counts once for each eigenvalue that is within noise of this one."""
        distances = abs(self.values[:, None] - self.values)
        neighbours = np.tril(1 / (1 + distances / (len(self.values) * self.noise)), -1).sum(axis=1)
        return self.values - self.noise * (NOISE_MARGIN + NOISE_FOR_NEIGHBOUR * neighbours) - DRIFT_MARGIN * self.drifts

    def approx_upper(self, floor: float, count: int) -> np.ndarray:
        """Given that at most `count` eigenvalues exceed `floor`. Where the vectors show nothing, infinity."""
        uppers = np.full(len(self.values), floor)
        values = self.values[:count]
        squares = SQUARES_MARGIN * self.residuals[:count] ** 2
        if count == 0 or values[-1] <= floor:
            uppers[:count] = np.inf
            return uppers
        above = values - floor
        hopeless = HOPELESS * values[0]
        for m in range(count):
            later = slice(m, None)
            excess = FIRST_TRY * squares[m] / above[m] + NOISE_MARGIN * self.noise
            widening = _widening(values[m] + excess - values[m + 1 :], above[m + 1 :], squares[m + 1 :])
            excess += widening * squares[m] / above[m]
            while excess < hopeless and not self._passes(values[later], above[later], squares[later], excess):
                excess *= NEXT_TRY
            uppers[m] = values[m] + excess if excess < hopeless else np.inf
        uppers[:count] += DRIFT_MARGIN * np.broadcast_to(self.drifts, uppers.shape)[:count]
        return np.minimum.accumulate(uppers)

    def _passes(self, values: np.ndarray, above: np.ndarray, squares: np.ndarray, excess: float) -> bool:
        """Whether Lehmann's test, T2, should show that the first of these values is at most `excess` too low.

        Entry (i, k) of its matrix is at most length_i length_k + noise (above_i + below_k): a sum of three outer
        products, so the sum of the squares takes no matrix.
        """
        below = values[0] + excess - values
        diagonal = above * below - squares - self.noise * (above + below)
        if diagonal.min() <= 0:
            return False
        lengths, ones = np.sqrt(squares), np.ones(len(values))
        left = np.array([lengths, self.noise * above, ones]) / np.sqrt(diagonal)
        right = np.array([lengths, ones, self.noise * below]) / np.sqrt(diagonal)
        all_entries = np.sum((left @ left.T) * (right @ right.T))
        on_diagonal = np.sum(np.sum(left * right, axis=0) ** 2)
        return bool(all_entries * (1 + 1e-12) - on_diagonal < MOST_COUPLING)


def _widening(below: np.ndarray, above: np.ndarray, squares: np.ndarray) -> float:
    """The share by which the later vectors widen Temple's bound, while that share is small."""
    return min(1.0, 2 / MOST_COUPLING * float(np.sum(squares / (above * np.maximum(below, 1e-300)))))
