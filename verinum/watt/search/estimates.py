"""Float estimates of the bounds that the checker will accept from trial vectors, padded so that it does."""

from dataclasses import dataclass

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
FIRST_TRY = 1.08  # times Temple's estimate of the distance to the upper bound
NEXT_TRY = 1.15  # times the last distance that failed
HOPELESS = 10  # a distance, relative to the largest value
SQUARES_MARGIN = 1.05
MOST_COUPLING = 0.8  # the checker's test of definiteness, F4, allows 0.99


def approx_product_noise(entries: np.ndarray) -> float:
    """How far the checker's error bound for a Hankel product can move an eigenvalue."""
    bits = len(entries).bit_length()
    stages = -(-bits // STAGE_BITS)
    peak = abs(np.fft.rfft(entries, 1 << bits)).max()
    return float(stages * (STAGE_ERROR * peak + SYMBOL_ERROR * abs(entries).sum()) + OTHER_ERRORS * peak) * UNIT


@dataclass(frozen=True)
class TrialEstimates:
    """For nearly orthonormal Ritz vectors: descending values, a bound on their residuals' Gram matrix, and noise."""

    values: np.ndarray
    squares: np.ndarray
    noise: float

    def approx_lower(self) -> np.ndarray:
        """Noise counts once for each eigenvalue that is within noise of this one."""
        distances = abs(self.values[:, None] - self.values)
        neighbours = np.tril(1 / (1 + distances / (len(self.values) * self.noise)), -1).sum(axis=1)
        return self.values - self.noise * (NOISE_MARGIN + NOISE_FOR_NEIGHBOUR * neighbours)

    def approx_upper(self, floor: float, count: int) -> np.ndarray:
        """Given that at most `count` eigenvalues exceed `floor`. Where the vectors show nothing, infinity."""
        uppers = np.full(len(self.values), floor)
        values = self.values[:count]
        squares = abs(self.squares[:count, :count])
        if count == 0 or values[-1] <= floor:
            uppers[:count] = np.inf
            return uppers
        above = values - floor
        hopeless = HOPELESS * values[0]
        for m in range(count):
            excess = FIRST_TRY * squares[m, m] / above[m] + NOISE_MARGIN * self.noise
            while excess < hopeless and not self._passes(values[m:], above[m:], squares[m:, m:], excess):
                excess *= NEXT_TRY
            uppers[m] = values[m] + excess if excess < hopeless else np.inf
        return np.minimum.accumulate(uppers)

    def _passes(self, values: np.ndarray, above: np.ndarray, squares: np.ndarray, excess: float) -> bool:
        """Whether Lehmann's test, T2, should show that the first of these values is at most `excess` too low."""
        below = values[0] + excess - values
        blur = self.noise * (above[:, None] + below)
        diagonal = above * below - SQUARES_MARGIN * np.diagonal(squares) - np.diagonal(blur)
        if diagonal.min() <= 0:
            return False
        coupling = (SQUARES_MARGIN * squares + blur) ** 2
        np.fill_diagonal(coupling, 0)
        return bool((1 / diagonal) @ coupling @ (1 / diagonal) < MOST_COUPLING)
