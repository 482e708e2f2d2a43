"""The true value of each quantity that a small certificate can name, found without the checker or the prover.

`limits` gives (a, b) such that a claim is certainly false if its lower end is above a, or its upper end below b.
For matrices the two differ by about 10^-90 of the norm, and the inertia is exact.
"""

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from flint import acb_mat, ctx, fmpq, fmpq_mat
from mpmath import MPContext

mp = MPContext()
mp.dps = 120
INF = math.inf
NO_SUCH = (-INF, INF)  # only the whole line holds a quantity that does not exist

# From `verinum prove --count 10 --digits 6`, whose grids are far finer than those of the certificates forged here.
KERNEL = [
    tuple(map(Fraction, ends))
    for ends in [
        ("12.54879703", "12.54879743"),
        ("14.485973914", "14.485974040"),
        ("-14.489288180", "-14.489288152"),
        ("-17.64410500", "-17.64410471"),
        ("18.10783333", "18.10783382"),
        ("-19.75620426", "-19.75620272"),
        ("21.7874529", "21.7874560"),
        ("-22.65606806", "-22.65606630"),
        ("22.71165204", "22.71165341"),
        ("-23.977967", "-23.9779598"),
    ]
]


def limits(certificate, name):
    family, _, index = name.rstrip("]").partition("[")
    index = tuple(map(int, index.split(","))) if index else ()
    kind = certificate.problem["kind"]
    if kind in ("dense", "sparse", "hankel"):
        return _matrix(certificate, family, index)
    if family == "norm_K":
        return _near(mp.sqrt(_kernel_norm_squared()))
    if kind == "kernel" or "lambda" in family or family in ("index+", "index-", "multiplicity"):
        return _kernel(family, index)
    return _steps(certificate, family, index)


def is_false(certificate, claim):
    (lower, upper), (most, least) = claim.ends, limits(certificate, claim.name)
    return lower > most or upper < least or lower > upper


def _fraction(value):
    sign, mantissa, exponent, _ = mp.mpf(value if abs(value) > 1e-200 else 0)._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


def _real(value):
    return mp.mpf(value.numerator) / value.denominator


def _near(value):
    value = _fraction(value)
    slack = (abs(value) + 1) / 10**90
    return value + slack, value - slack


def _kernel(family, index):
    places = {"+": [], "-": []}
    for place, (lower, _) in enumerate(KERNEL, 1):
        places["+" if lower > 0 else "-"].append(place)

    def place(sign, m):
        return places[sign][m - 1] if m <= len(places[sign]) else len(KERNEL) + 1

    def modulus(j):
        return sorted(map(abs, KERNEL[j - 1]), reverse=True) if j <= len(KERNEL) else (INF, abs(KERNEL[-1][1]))

    if family in ("abs_lambda", "count"):
        return modulus(index[0] + (family == "count"))
    if family == "rest":
        return modulus(min(place("+", index[0] + 1), place("-", index[1] + 1)))
    if family in ("lambda+", "lambda-"):
        most, least = modulus(place(family[-1], index[0]))
        return (most, least) if family == "lambda+" else (-least, -most)
    if family in ("index+", "index-"):
        j = place(family[-1], index[0])
        return (j if j <= len(KERNEL) else INF), j
    if family == "lambda":
        return KERNEL[index[0] - 1][::-1] if index[0] <= len(KERNEL) else (INF, -INF)
    assert family == "multiplicity"
    return 1 if index[0] < len(KERNEL) else INF, 1


@cache
def _kernel_norm_squared():
    return 0.25 - 2 * mp.zeta(0, derivative=1) + mp.zeta(0, derivative=2)


@cache
def _grid(size):
    """ε, and for each n the integral of K over a cell with i + j - 1 = n and the square root of its area."""
    step = mp.findroot(lambda e: 2 * mp.sinh(e) - mp.exp(-size * e), 1 / size)

    def integral(start, stop, slope, height):
        """Of (1/2 - {e^t}) e^-t (slope t + height), from jump to jump."""
        jumps = [mp.log(n) for n in range(2, int(mp.exp(stop)) + 1) if mp.log(n) > start]
        total = 0
        for a, b in zip([start, *jumps], [*jumps, stop], strict=True):
            level = mp.floor(mp.exp((a + b) / 2)) + 0.5
            for t, sign in ((b, 1), (a, -1)):
                total -= sign * (level * mp.exp(-t) * (slope * t + height + slope) + slope * t * t / 2 + height * t)
        return total

    cells = []
    for n in range(1, 2 * size):
        left, middle, right = ((n + k) * step for k in (-1, 0, 1))
        width = (1 - mp.exp(-step)) * mp.exp(-left / 2)
        cells.append((integral(left, middle, 1, -left) + integral(middle, right, -1, right), width))
    return step, cells


def _steps(certificate, family, index):
    size = certificate.problem["size"]
    step, cells = _grid(size)
    if family in ("epsilon", "x"):
        return _near(mp.exp((1 - index[0]) * step) if index else step)
    if family in ("M", "H"):
        total, width = cells[index[0] - 1]
        return _near(total / width ** (2 if family == "M" else 1))
    if family == "Phi":
        return _weighted_mean(certificate, *index)
    given = certificate.witnesses["entries"][:].tolist()
    if family in ("M_error", "E", "F"):
        errors = [total / width - value for (total, width), value in zip(cells, given, strict=True)]
        if family == "M_error":
            return _near(max(abs(error) / width for error, (_, width) in zip(errors, cells, strict=True)))
        repeats = [min(n, 2 * size - n) for n in range(1, 2 * size)]
        square = mp.fdot(repeats, [error**2 for error in errors])
        missed = _kernel_norm_squared() - mp.fdot(repeats, [(total / width) ** 2 for total, width in cells])
        return _near(mp.sqrt(square if family == "E" else square + missed))
    matrix = _hankel([*map(Fraction, given)])
    if family in ("Phi+", "Phi-"):
        return _overlap(certificate, matrix, family[-1], *index)
    values = [_real(lower) for lower, _ in spectrum(matrix)]
    sizes = {"+": sorted(values, reverse=True), "-": sorted((-x for x in values), reverse=True)}
    sizes[""] = sorted(map(abs, values), reverse=True)

    def nth(sign, m):
        return max(sizes[sign][m - 1], 0) if m <= size else 0

    if family in ("norm_step", "norm_square"):
        return _near(mp.sqrt(sum(x ** (2 if family == "norm_step" else 4) for x in values)))
    if family == "norm_A":
        return _near(max(nth("+", index[0] + 1), nth("-", index[1] + 1)))
    return _near(nth("", index[0] + 1) if family == "count" else nth(family[-1], index[0]))


def _overlap(certificate, matrix, sign, m):
    flip, witnesses = (1 if sign == "+" else -1), certificate.witnesses
    vectors = np.array(witnesses[f"vectors{sign}"][:m].tolist(), object) * Fraction(witnesses["unit"][0])
    guesses = np.array([flip * Fraction(x) for x in witnesses[f"values{sign}"][:m]])
    images = flip * vectors @ np.array(matrix)
    total = max(abs(np.diag(guesses) - vectors @ images.T).sum(axis=0)) / guesses[-1]
    squares = ((images - guesses[:, None] * vectors) ** 2).sum(axis=1)
    return 2 * (total + sum(squares[:-1] / (guesses[:-1] - guesses[-1]) ** 2),)


def _weighted_mean(certificate, first, last):
    """This quantity is defined by the certificate's other claims."""
    uppers, sides = {claim.name: claim.ends[1] for claim in certificate.claims}, {"+": [], "-": []}
    for sign, side in sides.items():
        while f"U{sign}[{len(side) + 1}]" in uppers:
            side.append(uppers[f"U{sign}[{len(side) + 1}]"])
    later = max(min(side) for side in sides.values())
    sizes = sorted(sides["+"] + sides["-"] + [later] * last, reverse=True)[first - 1 : last]
    return 2 * ((((last - first) * uppers["E"] ** 2 + uppers["F"] ** 2) / 2 + sum(x * x for x in sizes)) / sum(sizes),)


def _hankel(entries):
    size = (len(entries) + 1) // 2
    return tuple(tuple(entries[i : i + size]) for i in range(size))


def _numbers(array):
    if array.dtype != np.uint8:
        return [*map(Fraction, array[:].tolist())]
    words = (word.partition("/") for word in array[:].tobytes().decode().split())
    return [Fraction(top) / int(bottom or 1) for top, _, bottom in words]


def _stored(certificate, name):
    size, numbers = certificate.problem["size"], _numbers(certificate.witnesses[name])
    if certificate.problem["kind"] == "hankel":
        return np.array(_hankel(numbers))
    dense = certificate.problem["kind"] == "dense"
    rows, columns = np.tril_indices(size) if dense else certificate.witnesses["positions"][:]
    matrix = np.full((size, size), Fraction(0))
    for row, column, number in zip(rows, columns, numbers, strict=True):
        matrix[row, column] = matrix[column, row] = number
    return matrix


def _matrices(certificate):
    """The certificate's matrix and, if it has radii, four corners of its box."""
    found = [middle := _stored(certificate, "entries")]
    if "radii" in certificate.witnesses:
        radii, signs = _stored(certificate, "radii"), (-1) ** np.arange(len(middle))
        found += [middle + flip * pattern * radii for flip in (1, -1) for pattern in (1, np.outer(signs, signs))]
    return [tuple(map(tuple, matrix)) for matrix in found]


def _exact(matrix):
    return fmpq_mat([[fmpq(*map(int, x.as_integer_ratio())) for x in row] for row in matrix])


@lru_cache(maxsize=256)
def spectrum(matrix):
    """Ascending intervals, from the QR method at 500 bits."""
    largest = max(abs(x) for row in matrix for x in row) or Fraction(1)
    with ctx.workprec(500):
        values = acb_mat(_exact(matrix) / fmpq(*map(int, largest.as_integer_ratio()))).eig(algorithm="approx")
        grid = sorted(int((value.real.mid() * 2**450).floor().unique_fmpz()) for value in values)
    return [((n - 2**50) * largest / 2**450, (n + 2**50) * largest / 2**450) for n in grid]


@lru_cache(maxsize=256)
def _inertia(matrix):
    """Descartes' rule of signs is exact for a polynomial whose roots are real."""
    coefficients = _exact(matrix).charpoly().coeffs()
    zero = next(k for k, coefficient in enumerate(coefficients) if coefficient)
    positive = sum(a != b for a, b in pairwise(c > 0 for c in coefficients if c))
    return {"negative": len(matrix) - zero - positive, "zero": zero, "positive": positive}


def _matrix(certificate, family, index):
    found = []
    for matrix in _matrices(certificate):
        values = spectrum(matrix)
        if not all(1 <= i <= len(values) for i in index):
            return NO_SUCH
        if family == "eigenvalue":
            found.append(values[index[0] - 1][::-1])
        elif family == "angle":
            found.append(_angle(certificate, matrix, *index))
        else:
            found.append(2 * (_inertia(matrix)[family],))
    return min(most for most, _ in found), max(least for _, least in found)


@lru_cache(maxsize=256)
def _eigenvectors(matrix):
    largest = max(abs(x) for row in matrix for x in row) or 1
    return mp.eigsy(mp.matrix([[_real(x / largest) for x in row] for row in matrix]))[1].T.tolist()


def _angle(certificate, matrix, first, last):
    size, witnesses = len(matrix), certificate.witnesses
    if first > last:
        return NO_SUCH
    if certificate.problem["kind"] == "dense":
        limbs = witnesses["vectors"][:, first - 1 : last]
        rows = sum((mp.matrix(limb.tolist()) / 2 ** (48 * k) for k, limb in enumerate(limbs)), 0)
    elif "vectors-" in witnesses and last <= witnesses["vectors-"].shape[0]:
        rows = mp.matrix(witnesses["vectors-"][first - 1 : last].tolist())
    else:
        rows = mp.matrix(witnesses["vectors+"][size - last : size - first + 1].tolist())
    outside = _eigenvectors(matrix)[: first - 1] + _eigenvectors(matrix)[last:]
    if not outside:
        return 0, 0
    parts = mp.inverse(mp.cholesky(rows * rows.T)) * rows * mp.matrix(outside).T
    return _near(mp.asin(mp.sqrt(min(1, max(mp.eigsy(parts * parts.T, eigvals_only=True))))))
