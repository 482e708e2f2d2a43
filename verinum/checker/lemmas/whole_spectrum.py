"""Every eigenvalue of a dense real symmetric matrix of balls, to any precision: docs/proofs/matrices.md, M8."""

from collections.abc import Sequence

from flint import arb

from ..core.errors import require
from .pairs import Bounds, locate, plus_or_minus, reach, sharpen
from .residuals import exact_pairs
from .slices import BITS, Sliced


def on_grid(matrix: Sequence[Sequence[arb]], place: int) -> tuple[Sliced, arb]:
    """Multiples of 2^(21 place), and their distance from any symmetric matrix whose lower triangle is in the balls."""
    size = len(matrix)
    unit = arb((1, BITS * place))
    numbers = [0] * size**2
    row_sums = [arb(0)] * size
    for i in range(size):
        for j in range(i + 1):
            require(matrix[i][j].is_finite(), "an entry of the matrix is not finite")
            multiple = int((matrix[i][j] / unit).mid().floor().mid().unique_fmpz())
            numbers[i * size + j] = numbers[j * size + i] = multiple
            error = abs(matrix[i][j] - multiple * unit)
            for row in {i, j}:
                row_sums[row] += error
    centre = Sliced.of_integers(numbers, place).rearranged(lambda part: part.reshape(size, size))
    return centre, max(total.abs_upper() for total in row_sums)


def all_eigenvalues(centre: Sliced, distance: arb, values: Sliced, vectors: Sliced) -> list[arb]:
    """Lemmas M1, M3, M4 and M8: balls for the ascending eigenvalues of any symmetric matrix this near the centre."""
    size = centre.shape[0]
    require(values.shape == (size,) and vectors.shape == (size, size), "it needs a value and a vector for each row")
    require((centre - centre.transposed()).is_zero(), "the centre must be symmetric")
    pairs = exact_pairs(1, values, vectors, vectors @ centre, vectors, is_complex=False)
    extent = 2 * (abs(pairs.values[0]) + abs(pairs.values[-1]) + reach(pairs))
    bounds = Bounds(size, extent.abs_upper())
    locate(pairs, bounds)
    sharpen(pairs, bounds)
    return [bounds.lower(i).union(bounds.upper(i)) + plus_or_minus(distance) for i in range(1, size + 1)]
