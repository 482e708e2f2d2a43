"""Float estimates of the bounds that the checker will accept from trial vectors, padded so that it does."""

from dataclasses import dataclass

import numpy as np


def approx_product_noise(entries: np.ndarray) -> float:
    """How far the checker's error bound for a Hankel product can move an eigenvalue."""
    bits = len(entries).bit_length()
    peak = abs(np.fft.rfft(entries, 1 << bits)).max()
    return float(-(-bits // 4) * (650 * peak + 93 * abs(entries).sum()) + 40 * peak) * 2.0**-53


@dataclass(frozen=True)
class TrialEstimates:
    """For nearly orthonormal Ritz vectors: descending values, a bound on their residuals' Gram matrix, and noise."""

    values: np.ndarray
    squares: np.ndarray
    noise: float

    def approx_lower(self) -> np.ndarray:
        """Noise counts once for each eigenvalue that is within noise of this one."""
        distances = abs(self.values[:, None] - self.values)
        crowding = np.tril(1 / (1 + distances / (len(self.values) * self.noise))).sum(axis=1)
        return self.values - self.noise * (1.5 * crowding - 0.4)

    def approx_upper(self, floor: float, count: int) -> np.ndarray:
        """Given that at most `count` eigenvalues exceed `floor`. Where the vectors show nothing, infinity."""
        uppers = np.full(len(self.values), floor)
        values, squares = self.values[:count], abs(self.squares[:count, :count])
        if count == 0 or values[-1] <= floor:
            uppers[:count] = np.inf
            return uppers
        above = values - floor
        for m in range(count):
            excess = 1.08 * squares[m, m] / above[m] + 1.1 * self.noise
            while excess < 10 * values[0] and not self._passes(values[m:], above[m:], squares[m:, m:], excess):
                excess *= 1.15
            uppers[m] = values[m] + excess if excess < 10 * values[0] else np.inf
        return np.minimum.accumulate(uppers)

    def _passes(self, values: np.ndarray, above: np.ndarray, squares: np.ndarray, excess: float) -> bool:
        below = values[0] + excess - values
        blur = self.noise * (above[:, None] + below)
        diagonal = above * below - 1.05 * np.diagonal(squares) - np.diagonal(blur)
        if diagonal.min() <= 0:
            return False
        coupling = (1.05 * squares + blur) ** 2
        np.fill_diagonal(coupling, 0)
        return bool((1 / diagonal) @ coupling @ (1 / diagonal) < 0.8)
