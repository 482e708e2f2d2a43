"""A second checker for certificates of the kind `kernel`: python examples/second_checker.py FILE

It follows docs/format/README.md and docs/format/kernel.md, and shares no code with verinum. Labels such as S4 name the
lemmas in docs/proofs/. The exit status is 0 if the file is valid, 1 if rejected or incomplete, and 2 if unreadable.

Claims are exact fractions, and the evidence is in FLINT's balls. A comparison of balls is true only if it is certain,
so every test states what must hold. Nothing is computed in floats: a witness's are exact data, and `inf` is a symbol.
Convolutions are Fourier transforms in balls, so no entry is rounded and no product of fmpz_poly (see H0) is formed.
"""

import base64
import hashlib
import json
import re
import struct
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from math import inf, prod
from pathlib import Path
from typing import Any

from flint import acb, arb, arb_mat, arb_series, ctx

BITS = 192
GROWTH = Fraction(17, 4)  # The constant C of S1.
SIGNS = {"+": 1, "-": -1}
REFINEMENTS = (2, 4, 8, 16, 32, 64)  # The finer grids of S11.

End = Fraction | int | float  # The only floats are inf and -inf.
Interval = tuple[End, End]


class Unreadable(Exception):
    """The file breaks the rules of the format, or is past a limit."""


class Rejected(Exception):
    """A step of the proof fails."""


class Incomplete(Exception):
    """The witness file is missing."""


def need(condition: bool, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


# 1. Balls


def ball(x: End) -> arb:
    return arb(x.numerator) / x.denominator


def ends(x: arb) -> Interval:
    """The exact ends of a ball."""
    need(x.is_finite(), "a ball is not finite")
    middle, radius = (int(m) * Fraction(2) ** int(e) for m, e in (x.mid().man_exp(), x.rad().man_exp()))
    return middle - radius, middle + radius


def differences(values: list, order: int = 1) -> list:
    """The forward difference Δ, taken `order` times."""
    for _ in range(order):
        values = [second - first for first, second in pairwise(values)]
    return values


def power_of_two(at_least: int) -> int:
    return 1 << (at_least - 1).bit_length()


def transform(values: list, n: int) -> list[acb]:
    """Σ_l values_l ω^(lm) for 0 ≤ m < n, where ω = e^(-2πi/n)."""
    return acb.dft(values + [0] * (n - len(values)))


def hankel(entries: list[arb], size: int) -> Callable[[list], list[arb]]:
    """The map from x to y_i = Σ_j entries_(i+j) x_j, for 0 ≤ i, j < size. Entries past the last are 0."""
    n = power_of_two(2 * size - 1)  # i + j < n, so the cyclic sum does not wrap round.
    spectrum = transform(entries, n)

    def times(x: list) -> list[arb]:
        product = [e * f.conjugate() for e, f in zip(spectrum, transform(x, n), strict=True)]
        return [y.real for y in acb.dft(product, inverse=True)[:size]]

    return times


def positive_definite(entry: Callable[[int, int], arb], indices: range) -> bool:
    """Whether every pivot of a symmetric matrix is positive, by elimination on its lower triangle."""
    X = {(i, k): entry(i, k) for i in indices for k in indices if k <= i}
    for j in indices:
        if not X[j, j] > 0:
            return False
        for i in range(j + 1, indices.stop):
            for k in range(j + 1, i + 1):
                X[i, k] -= X[i, j] * X[k, j] / X[j, j]
    return True


# 2. The kernel


@cache
def confirm_growth(C: Fraction) -> None:
    """S1: |ζ(s) - 1/(s-1) - 1/2| ≤ C (|s|/2π)^(1/4) for s = 1/2 + iτ and 0 ≤ τ ≤ 403. Z5 gives the larger τ."""
    pending = [(Fraction(0), Fraction(403))]
    while pending:
        left, right = pending.pop()
        s = acb(arb(1) / 2, ball(left).union(ball(right)))
        Z = s.zeta() - 1 / (s - 1) - arb(1) / 2
        least_s = abs(acb(arb(1) / 2, ball(left)))
        if not abs(Z) < ball(C) * (least_s / (2 * arb.pi())).root(4):
            need(right - left > Fraction(1, 2**20), "the bound of S1 on ζ fails")
            middle = (left + right) / 2
            pending += [(left, middle), (middle, right)]


def beta_in(step: Fraction) -> arb:
    """S2: what steps miss inside the grid."""
    confirm_growth(GROWTH)
    return ball(GROWTH) / (2 * arb.pi()).root(4) * (ball(step) / arb.pi()).root(4) ** 3


def beta_out(length: Fraction) -> arb:
    """S3: what lies outside the grid."""
    return (arb(3) / 2).zeta() * (-ball(length)).exp() / (2 * arb.pi())


def series(*coefficients: arb | int) -> arb_series:
    """A power series, up to its term of degree 3."""
    need(ctx.cap >= 4, "flint.ctx.cap would cut the power series short")
    return arb_series(list(coefficients), prec=4)


def kernel_norm() -> arb:
    """E4: ‖K‖² = 1/4 - 2ζ'(0) + ζ''(0)."""
    zeta = series(0, 1).zeta()
    return (arb(1) / 4 - 2 * zeta[1] + 2 * zeta[2]).sqrt()


@lru_cache(maxsize=8)  # A certificate has at most 8 grids.
def tail_integrals(step: Fraction, nodes: int) -> dict[int, list[arb]]:
    """h_1 to h_4 at the first nodes of a grid, from E1's generating function in a and Euler's summation formula:

    Σ h_r(t) a^(r-1) = (X^-a ζ(s, n + 1) - X^(1/2)/(s - 1) + ψ(X) X^(-1/2)) / s,  X = e^t,  n = ⌊X⌋,  s = 1/2 - a.
    """
    a = series(0, 1)
    s = arb(1) / 2 - a
    h: dict[int, list[arb]] = {1: [], 2: [], 3: [], 4: []}
    for j in range(nodes):
        t = ball(j * step)
        X = t.exp()
        n = X.floor().unique_fmpz()
        need(n is not None, "a node is too near a jump of the kernel")
        psi = n + arb(1) / 2 - X
        total = ((-t * a).exp() * s.zeta(n + 1) - X.sqrt() / (s - 1) + psi / X.sqrt()) / s
        for r in h:
            h[r].append(total[r - 1])
    return h


def grid_length(step: Fraction, cells: int) -> Fraction:
    need(cells >= 2 and cells * step <= 24, "a grid needs at least 2 cells and a length of at most 24")
    return cells * step


# 3. The count


def dominates(x: list[arb], y: list[arb], level: arb) -> bool:
    """H4: whether |y| < level · |x| on the unit circle."""
    xx = hankel(x, len(x))(x)
    yy = hankel(y, len(y))(y)
    c = [level * level * first - second for first, second in zip(xx, yy, strict=True)]
    return c[0] > 2 * sum(abs(term) for term in c[1:])


def sides(x: list[arb], n: int) -> Iterator[int | None]:
    """H5: for each of n arcs, clockwise, a q with Re(x(z)/i^q) > 0 on the whole arc, or None."""
    half_arc = arb.pi() / n
    values = transform(x, n)
    slopes = transform([j * term for j, term in enumerate(x)], n)
    curvature = sum(j * j * abs(term) for j, term in enumerate(x))
    remainder = half_arc * half_arc * curvature / 2
    for value, slope in zip(values, slopes, strict=True):
        reach = half_arc * abs(slope) + remainder  # Taylor's theorem: |x(z) - value| ≤ reach on the arc.
        parts = (value.real, value.imag, -value.real, -value.imag)
        yield next((q for q in range(4) if parts[q] > reach), None)


def zeros_in_disc(x: list[arb]) -> int:
    """H5: the number of zeros of the polynomial x in |z| < 1."""
    for arcs_per_term in (8, 16, 32, 64):
        q = list(sides(x, power_of_two(arcs_per_term * len(x))))
        if None not in q:
            quarter_turns = sum((change + 1) % 4 - 1 for change in differences(q + q[:1]))
            return -quarter_turns // 4
    raise Rejected("the count's polynomial is too near zero on the unit circle")


def step_entries(step: Fraction, L: int) -> list[arb]:
    """S5: the true entries γ_0 to γ_(L-1). They are not rounded, so r = 0 in S4 and S10."""
    h = tail_integrals(step, L + 2)
    return [entry / ball(step) for entry in differences(h[2], 2)]


def exceeding(gamma: list[arb], x: list[arb], level: Fraction) -> int:
    """H3: a bound on how many singular values of the Hankel matrix of γ exceed the level."""
    y = hankel(gamma, len(x))(x)
    need(dominates(x, y, ball(level)), "the count's witness fails the test of H4")
    return zeros_in_disc(x)


def plain_count(x: list[arb], step: Fraction, level: Fraction) -> tuple[int, arb]:
    """S4: k and ρ with s_(k+1) ≤ ρ."""
    length = grid_length(step, (len(x) + 1) // 2)
    k = exceeding(step_entries(step, len(x)), x, level)
    rho = (ball(level) ** 2 + 2 * beta_in(step) ** 2 + 2 * beta_out(length) ** 2).sqrt()
    return k, rho


def filtered(gamma: list[arb], a: Fraction) -> list[arb]:
    """S10: (1 - aΔ)γ, where γ is 0 past its last entry."""
    weight = ball(a)
    return [entry - weight * change for entry, change in zip(gamma, differences([*gamma, 0]), strict=True)]


def larger_root(b: arb, beta: arb, m: arb) -> arb:
    """S10: the larger x with (x - b)(x - β) = m."""
    gap = b - beta
    return (b + beta + (gap * gap + 4 * m).sqrt()) / 2


def filtered_count(x: list[arb], step: Fraction, level: Fraction, a: Fraction, eta: Fraction) -> tuple[int, arb]:
    """S10: k and ρ with s_(k+1) ≤ ρ, for a ≥ 0 and 0 < η ≤ 1."""
    length = grid_length(step, (len(x) + 1) // 2)
    gamma = step_entries(step, len(x))
    k = exceeding(filtered(filtered(gamma, a), a), x, level)  # FᵀΓF has the filter on both sides.
    inside = beta_in(step) ** 2
    outside = beta_out(length) ** 2
    beta = (inside + outside).sqrt()
    kappa = 4 * a * (1 + a)
    s_star = 3 * eta**3 * (1 - eta)
    smooth = larger_root(ball(level), beta, ball(eta) * inside + outside)  # w(0) ≤ ρ
    rough = larger_root(ball(level / (1 + kappa * s_star)), beta, inside + outside)  # w(s_*) ≤ ρ
    return k, smooth.max(rough)


# 4. The trial functions


def galerkin(step: Fraction, N: int) -> Callable[[list[int]], list[arb]]:
    """S5: the map from u to Au, where A is the Galerkin matrix of N hats in the scaled inner product."""
    eps = ball(step)
    h = tail_integrals(step, 2 * N + 1)
    corner = h[2][0] + 2 * differences(h[3][:2])[0] / eps + differences(h[4][:3], 2)[0] / eps**2
    edge_terms = zip(differences(h[3][: N + 1], 2), differences(h[4][: N + 2], 3), strict=True)
    edge = [first / eps + second / eps**2 for first, second in edge_terms]  # φ_0 with φ_1, φ_2, ...
    block = hankel([entry / eps**2 for entry in differences(h[4], 4)], N - 1)  # φ_i with φ_j, for i, j ≥ 1
    scale = 6 / eps

    def times(u: list[int]) -> list[arb]:
        top = corner * u[0] + sum(entry * value for entry, value in zip(edge, u[1:], strict=True))
        below = [entry * u[0] + value for entry, value in zip(edge, block(u[1:]), strict=True)]
        return [scale * value for value in [top, *below]]

    return times


def gram(u: list[int]) -> list[int]:
    """S5: Mu, where M has the diagonal 2, 4, ..., 4 and ones beside it."""
    u = [*u, 0]
    return [2 * u[0] + u[1]] + [u[j - 1] + 4 * u[j] + u[j + 1] for j in range(1, len(u) - 1)]


def escape_weights(step: Fraction, N: int, blend: Fraction, shares: list[Fraction]) -> tuple[arb, arb, arb]:
    """S7 and S8: the weights of u_0², Σ d_j² and Σ J_j² in the form Q."""
    eps, eta, T = ball(step), ball(blend), ball(N * step)
    q1, q2, q3 = (ball(share / sum(shares)) for share in shares)
    cell_integrals = differences(tail_integrals(step, 2 * N + 1)[1][: N + 1])
    h_squared = (2 * arb.pi()).log() - arb(7) / 4  # E4
    h_missed = (h_squared - sum(integral * integral for integral in cell_integrals) / eps).sqrt()
    c = (-3 * T / 2).exp() * (1 + eps.sqrt()) / arb(192).sqrt()
    a = eps / arb.pi() * h_missed + c
    b = eps / arb.pi() * beta_in(step)
    at_zero = a * a / q1
    of_slopes = (b * b * eta / q2 + c * c / (3 * q3)) / eps
    of_jumps = b * b / (12 * eta**3 * eps * q2)
    return 6 / eps * at_zero, 6 / eps * of_slopes, 6 / eps * of_jumps


def dots(left: list[list], right: list[list]) -> arb_mat:
    """The matrix of the inner products left_i · right_k."""
    return arb_mat(left) * arb_mat(right).transpose()


class Grid:
    """S8: the trial functions of one sign on one grid, and their matrices G, C and S in that grid's inner product."""

    def __init__(self, u: list[list[int]], theta: list[arb], A: Callable, weights: tuple[arb, arb, arb]):
        Mu = [gram(row) for row in u]
        R = [[Au_j - theta[k] * Mu_j for Au_j, Mu_j in zip(A(u[k]), Mu[k], strict=True)] for k in range(len(u))]
        u_0 = [row[:1] for row in u]
        d = [differences([*row, 0]) for row in u]  # S6: u_N = 0
        J = [differences([0, *row, 0]) for row in d]  # S6: d_(-1) = d_N = 0
        Q = weights[0] * dots(u_0, u_0) + weights[1] * dots(d, d) + weights[2] * dots(J, J)
        self.u, self.theta, self.Mu, self.R = u, theta, Mu, R
        self.G = dots(u, Mu)
        self.C = dots(u, R)
        self.S = dots(R, R) + Q


def coarsened(y: list, cells: int) -> list:
    """S11: W^d y. From a function's inner products with finer hats, those with the hats of a grid of `cells` cells."""
    while len(y) > cells:
        before = [0, *y]  # y_(j-1), with y_(-1) = 0
        y = [y[j] + arb(before[j] + y[j + 1]) / 2 for j in range(0, len(y), 2)]
    return y


def blocks(grids: dict[int, Grid], m: int, n: int) -> tuple[arb_mat, arb_mat, arb_mat]:
    """S11: G, C and S in the first grid's inner product, with rows of refinement m and columns of refinement n."""
    left, right = grids[m], grids[n]
    if m == n:  # (i)
        return right.G / n, right.C / n, right.S / n
    if m > n:  # (ii), by the symmetry of K
        G, C, S = (block.transpose() for block in blocks(grids, n, m))
        shift = [[(left.theta[i] - right.theta[k]) * G[i, k] for k in range(G.ncols())] for i in range(G.nrows())]
        return G, C + arb_mat(shift), S
    cells = len(left.u[0])
    G = dots(left.u, [coarsened(y, cells) for y in right.Mu]) / n  # (ii)
    C = dots(left.u, [coarsened(y, cells) for y in right.R]) / n
    left_norms = [(left.S[i, i] / m).sqrt() for i in range(len(left.u))]
    right_norms = [(right.S[k, k] / n).sqrt() for k in range(len(right.u))]
    S = arb_mat([[arb(0, 1) * first * second for second in right_norms] for first in left_norms])  # (iii)
    return G, C, S


class Trials:
    """The matrices G, C and S for the operator sign · K. Their rows count from 0, and m counts from 1."""

    def __init__(self, sign: int, grids: dict[int, Grid]):
        order = [(n, row) for n in sorted(grids) for row in range(len(grids[n].u))]
        if len(grids) > 1:
            # The guesses are exact, and the sort is stable: a tie goes to the coarser grid, then to the earlier row.
            order.sort(key=lambda place: -abs(grids[place[0]].theta[place[1]]))
        parts = {(m, n): blocks(grids, m, n) for m in grids for n in grids}
        G, C, S = (arb_mat([[parts[m, n][which][i, k] for n, k in order] for m, i in order]) for which in range(3))
        self.p = len(order)
        self.theta = [sign * grids[n].theta[row] for n, row in order]
        self.G = G
        self.C = sign * C
        self.S = S

    def above(self, m: int, bound: End) -> bool:
        """T1: whether μ_m > bound, for bound ≥ 0."""
        theta, G, C, b = self.theta, self.G, self.C, ball(bound)
        return m <= self.p and positive_definite(lambda i, k: G[i, k] * (theta[k] - b) + C[i, k], range(m))

    def at_most(self, m: int, floor: End, bound: End) -> bool:
        """T2(ii): whether μ_m ≤ bound, given that at most p eigenvalues exceed floor. If m > p the matrix is empty."""
        theta, G, C, S, a, b = self.theta, self.G, self.C, self.S, ball(floor), ball(bound)

        def entry(i: int, k: int) -> arb:
            return (theta[i] - a) * ((b - theta[k]) * G[i, k] - C[i, k]) + (b - theta[k]) * C[k, i] - S[i, k]

        return bound >= floor and positive_definite(entry, range(m - 1, self.p))


# 5. The evidence of one certificate


@dataclass
class Evidence:
    parameters: dict[str, Fraction]
    witnesses: dict[str, tuple[str, list[int], bytes]]  # The type, shape and bytes of each.

    def parameter(self, name: str) -> Fraction:
        need(name in self.parameters, f"the parameter {name} is missing")
        need(Fraction(1, 2**40) < self.parameters[name] <= 1, f"the parameter {name} is not in (2^-40, 1]")
        return self.parameters[name]

    def witness(self, name: str, dtype: str, dimensions: int) -> tuple[list[int], bytes]:
        need(name in self.witnesses, f"the witness {name} is missing")
        found, shape, data = self.witnesses[name]
        need(found == dtype and len(shape) == dimensions and 0 not in shape, f"{name} has the wrong type or shape")
        limit("rows", max(shape), 2**24)
        return shape, data

    def reals(self, name: str) -> list[arb]:
        _, data = self.witness(name, "<f8", 1)
        values = [arb(value) for (value,) in struct.iter_unpack("<d", data)]  # Each ball is exactly its float.
        need(all(abs(value) < 2**100 for value in values), f"{name} must be finite and below 2^100")
        return values

    def rows(self, name: str) -> list[list[int]]:
        (p, N), data = self.witness(name, "<i4", 2)
        need(p <= N, f"{name} has more rows than columns")
        return [list(row) for row in struct.iter_unpack(f"<{N}i", data)]

    def functions(self, sign: str) -> dict[int, tuple[list[list[int]], list[arb]]]:
        """The trial functions of one sign and their guesses, by the refinement of their grid."""
        suffixes = {1: sign} | {n: f"{sign}x{n}" for n in REFINEMENTS if f"vectors{sign}x{n}" in self.witnesses}
        shapes = [self.witness("vectors" + suffix, "<i4", 2)[0] for suffix in suffixes.values()]
        limit("trial vectors", sum(p for p, _ in shapes), 2**12)
        found = {n: (self.rows("vectors" + suffix), self.reals("values" + suffix)) for n, suffix in suffixes.items()}
        N = shapes[0][1]
        for n, (u, theta) in found.items():
            need(len(u) == len(theta), "each trial function needs one guess")
            need(len(u[0]) == n * N, f"vectors{suffixes[n]} needs {n * N} columns, so that the grids are nested")
        return found

    @cached_property
    def count(self) -> tuple[int, arb]:
        x, step, level = self.reals("count"), self.parameter("count_step"), self.parameter("level")
        if "count_filter" not in self.parameters:
            return plain_count(x, step, level)
        a = 1 / self.parameter("count_filter") - 1
        return filtered_count(x, step, level, a, self.parameter("count_blend"))

    @cached_property
    def trials(self) -> dict[str, Trials]:
        functions = {sign: self.functions(sign) for sign in SIGNS}
        (_, N), _ = self.witness("vectors+", "<i4", 2)
        (_, other_N), _ = self.witness("vectors-", "<i4", 2)
        need(other_N == N, "the two signs have different grids")
        step = self.parameter("hat_step")
        grid_length(step, N)
        blend = self.parameter("blend")
        shares = [self.parameter(name) for name in ("share_at_zero", "share_inside", "share_outside")]
        grids: dict[str, dict[int, Grid]] = {sign: {} for sign in SIGNS}
        for n in functions["+"].keys() | functions["-"].keys():
            weights = escape_weights(step / n, n * N, blend, shares)
            A = galerkin(step / n, n * N)
            for sign in SIGNS:
                if n in functions[sign]:
                    grids[sign][n] = Grid(*functions[sign][n], A, weights)
        return {sign: Trials(SIGNS[sign], grids[sign]) for sign in SIGNS}


# 6. The rules. Each gives an interval that holds the claim's quantity.


@dataclass(frozen=True)
class Claim:
    name: str
    family: str
    indices: tuple[int, ...]
    interval: Interval
    rests_on: list[str]
    entry: dict[str, Any]  # As the file has it.


Known = dict[str, dict[tuple[int, ...], Interval]]  # The claimed ends of verified claims, by family and indices.


def lookup(known: Known, family: str, index: int) -> Interval:
    need((index,) in known.get(family, {}), f"it must rest on a verified {family}[{index}]")
    return known[family][index,]


def modulus(sign: str, interval: Interval) -> Interval:
    """The interval for |λ|, from that for an eigenvalue λ of this sign, and conversely."""
    lower, upper = interval
    return (lower, upper) if sign == "+" else (-upper, -lower)


def need_at_most(evidence: Evidence, known: Known, sign: str, m: int, bound: End) -> None:
    """S9 and T2: μ_m ≤ bound for the operator ±K."""
    plus, minus = evidence.trials["+"], evidence.trials["-"]
    least, _ = lookup(known, "count", plus.p + minus.p)
    need(least > 0, "the count's lower end is not positive")
    floor = 1 / least
    need(plus.above(plus.p, floor) and minus.above(minus.p, floor), "the trial functions do not fill the count (S9)")
    need(evidence.trials[sign].at_most(m, floor, bound), "the end nearer to zero fails the test of T2")


def norm_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """E4."""
    return ends(kernel_norm())


def count_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """S4 or S10: 1/s_(n+1) ≥ 1/ρ for n ≥ k."""
    k, rho = evidence.count
    need(k <= claim.indices[0], f"the count's polynomial has {k} zeros in the disc")
    return ends(1 / rho)[0], inf


def signed_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """T1 for the end farther from zero, and T2 for the nearer."""
    sign, (m,) = claim.family[-1], claim.indices
    lower, upper = modulus(sign, claim.interval)
    need(upper > 0, "the interval has the wrong sign")
    if upper < inf:
        need(evidence.trials[sign].above(m, 1 / upper), "the end farther from zero fails the test of T1")
    if lower > 0:
        need_at_most(evidence, known, sign, m, 1 / lower)
    return claim.interval


def rest_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """T2 for the next eigenvalue of each sign."""
    (p, q), (lower, _) = claim.indices, claim.interval
    need(lower > 0, "the lower end is not positive")
    need_at_most(evidence, known, "+", p + 1, 1 / lower)
    need_at_most(evidence, known, "-", q + 1, 1 / lower)
    return lower, inf


def abs_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """O1(i): merge the two signs."""
    need(len(known.get("rest", {})) == 1, "it must rest on exactly one verified claim of rest")
    [((p, q), (R, _))] = known["rest"].items()
    (m,) = claim.indices
    need(m <= p + q, "its index is past those that rest counts")
    moduli = [modulus("+", lookup(known, "lambda+", j)) for j in range(1, p + 1)]
    moduli += [modulus("-", lookup(known, "lambda-", j)) for j in range(1, q + 1)]
    lowers = sorted(lower for lower, _ in moduli)
    uppers = sorted(upper for _, upper in moduli)
    return min(R, lowers[m - 1]), uppers[m - 1]


def places(interval: Interval, known: Known) -> Interval:
    """O2: the first and last j for which |λ_j| can lie in the interval."""
    a, b = interval
    moduli = known.get("abs_lambda", {}).items()
    after = [j + 1 for (j,), (_, upper) in moduli if upper < a]
    before = [j - 1 for (j,), (lower, _) in moduli if lower > b]
    among = [p + q for (p, q), (lower, _) in known.get("rest", {}).items() if lower > b]
    return max([1, *after]), min([inf, *before, *among])


def index_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """O2."""
    sign, (m,) = claim.family[-1], claim.indices
    return places(modulus(sign, lookup(known, "lambda" + sign, m)), known)


def lambda_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """O3: λ_j is the eigenvalue whose only place is j."""
    (j,) = claim.indices
    for sign in SIGNS:
        for (m,), interval in known.get("index" + sign, {}).items():
            if interval == (j, j):
                return lookup(known, "lambda" + sign, m)
    raise Rejected(f"it must rest on a verified index that is claimed as [{j}, {j}]")


def multiplicity_rule(claim: Claim, evidence: Evidence, known: Known) -> Interval:
    """O4, or O5 if the claim needs it."""
    n = most_sharing_a_modulus(claim, known)
    return (1, n) if claim.interval[1] >= n else (1, (n + 1) // 2)


def most_sharing_a_modulus(claim: Claim, known: Known) -> int:
    """O4: a bound on how many eigenvalues have the modulus |λ_m|."""
    first, last = places(lookup(known, "abs_lambda", claim.indices[0]), known)
    need(last < inf, "its places are not finitely many")
    intervals = [lookup(known, "abs_lambda", j) for j in range(first, last + 1)]
    return max(sum(lower <= point <= upper for lower, upper in intervals) for point, _ in intervals)


# The families in their order, each with its number of indices and its rule.
FAMILIES = {
    "norm_K": (0, norm_rule),
    "count": (1, count_rule),
    "lambda+": (1, signed_rule),
    "lambda-": (1, signed_rule),
    "rest": (2, rest_rule),
    "abs_lambda": (1, abs_rule),
    "index+": (1, index_rule),
    "index-": (1, index_rule),
    "lambda": (1, lambda_rule),
    "multiplicity": (1, multiplicity_rule),
}


# 7. The verdict


def position(family: str) -> int:
    return list(FAMILIES).index(family) if family in FAMILIES else len(FAMILIES)


def verify(claim: Claim, evidence: Evidence, verified: Known) -> str:
    """The three conditions of "The verdict" in the general format. Gives a note on any cited theorem."""
    need(claim.family in FAMILIES, "its family is unknown")
    indices, rule = FAMILIES[claim.family]
    need(len(claim.indices) == indices, "it has the wrong number of indices")
    need(claim.indices != (0,), "a single index is at least 1")
    for family in claim.rests_on:
        need(position(family) < position(claim.family), f"it rests on {family!a}, which does not come earlier")
        need(family in verified, f"it rests on {family}, which has no verified claim")
    known = {family: verified[family] for family in claim.rests_on}
    lower, upper = rule(claim, evidence, known)
    need(lower <= upper, "the interval is empty")
    need(claim.interval[0] <= lower, "its lower end is above what the rule gives")
    need(upper <= claim.interval[1], "its upper end is below what the rule gives")
    if claim.family == "multiplicity" and upper < most_sharing_a_modulus(claim, known):
        return ", by O5 and so Theorem 1 of Megretskii, Peller and Treil (1995)"
    return ""


def check(path: Path) -> tuple[int, list[str]]:
    """The exit status for a certificate, and the lines of its verdict."""
    lines = [
        "K(x,y) = 1/2 + floor(1/xy) - 1/xy for 0 < x, y <= 1. docs/format/kernel.md defines each name.",
        "An interval with an infinite end does not assert that the eigenvalue exists.",
    ]
    verified: Known = {}
    passed = failed = 0
    try:
        claims, evidence = read(path)
        for claim in sorted(claims, key=lambda claim: position(claim.family)):
            if claim.entry["status"] != "proven":
                lines.append(f"not verified: {claim.name}: it is only {claim.entry['status']}")
                continue
            try:
                with ctx.workprec(BITS):
                    note = verify(claim, evidence, verified)
            except Rejected as failure:
                failed += 1
                lines.append(f"rejected: {claim.name}: {failure}")
            else:
                passed += 1
                verified.setdefault(claim.family, {})[claim.indices] = claim.interval
                lines.append(f"verified: {claim.name} in [{claim.entry['lower']}, {claim.entry['upper']}]{note}")
    except Unreadable as failure:
        return 2, [f"UNREADABLE: {failure}"]
    except Incomplete as failure:
        return 1, [f"INCOMPLETE: {failure}"]
    except Rejected as failure:
        return 1, [f"REJECTED: {failure}"]
    if failed or not passed:
        return 1, [*lines, f"REJECTED: {passed} claims verified and {failed} rejected"]
    lines.append("Bounds on eigenvalues use the Riemann-Siegel integral formula, which docs/proofs/zeta.md proves.")
    return 0, [*lines, f"VALID: {passed} claims verified"]


# 8. Reading the file, as the general format says. There is no mathematics from here on.

DECIMAL = r"-?[0-9]{1,2000}(\.[0-9]{1,2000})?(e[-+]?[0-9]{1,4})?"
FAMILY = r"[A-Za-z_]{1,32}[-+]?"
INDEX = r"(?:0|[1-9][0-9]{0,11})"
NAME = rf"({FAMILY})(?:\[({INDEX}(?:,{INDEX})?)\])?"
COUNT_PARAMETERS = ("count_step", "level", "count_filter", "count_blend")
PARAMETERS = (*COUNT_PARAMETERS, "hat_step", "blend", "share_at_zero", "share_inside", "share_outside")
ITEM_BYTES = {"<f8": 8, "<i4": 4, "|u1": 1}


def expect(condition: object, failure: str) -> None:
    if not condition:
        raise Unreadable(failure)


def limit(what: str, amount: int, most: int) -> None:
    expect(amount <= most, f"past the limit on {what}")


def fields(value: Any, what: str, required: dict[str, type], optional: dict[str, type]) -> None:
    expect(type(value) is dict, f"{what} is not an object")
    for name in required:
        expect(name in value, f"{what} lacks the field {name}")
    for name in value:
        expect(type(value[name]) is (required | optional).get(name), f"{what} has an unknown or ill-typed {name!a}")


def decimal(text: str) -> Fraction:
    expect(re.fullmatch(DECIMAL, text), f"{text[:40]!a} is not a decimal")
    return Fraction(text)


def short_decimal(text: str) -> Fraction:
    value = decimal(text)
    expect(max(abs(value.numerator), value.denominator) < 2**512, f"{text[:40]} needs more than 512 bits")
    return value


def depth(value: Any) -> int:
    if type(value) is dict:
        value = list(value.values())
    return 1 + max(map(depth, value), default=0) if type(value) is list else 0


def parse(data: bytes) -> Any:
    def integer(text: str) -> int:
        expect(re.fullmatch(r"-?[0-9]+", text) and len(text) <= 18, f"the number {text[:40]} is not a short integer")
        return int(text)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        expect(len(dict(pairs)) == len(pairs), "an object has a duplicate key")
        return dict(pairs)

    limit("bytes of JSON", len(data), 2**24)
    limit("JSON values", sum(map(data.count, b",[{")), 2**19)
    text = data.decode("utf-8-sig")
    value = json.loads(text, parse_int=integer, parse_float=integer, parse_constant=integer, object_pairs_hook=unique)
    limit("nesting", depth(value), 8)
    return value


def read_claim(entry: Any) -> Claim:
    required = {"name": str, "lower": str, "upper": str, "status": str, "rests_on": list}
    fields(entry, "a claim", required, {"failure_probability": str})
    name = re.fullmatch(NAME, entry["name"])
    expect(name, f"{entry['name'][:80]!a} is not a name")
    expect(entry["status"] in ("proven", "probable", "conjectural"), f"{name[0]} has an unknown status")
    probable = entry["status"] == "probable"
    expect(probable == ("failure_probability" in entry), "just the probable claims have a failure_probability")
    expect(not probable or 0 <= decimal(entry["failure_probability"]) <= 1, "a probability is not from 0 to 1")
    for family in entry["rests_on"]:
        expect(type(family) is str and re.fullmatch(FAMILY, family), f"{name[0]} rests on what is not a family")
    indices = tuple(map(int, name[2].split(","))) if name[2] else ()
    lower = -inf if entry["lower"] == "-inf" else short_decimal(entry["lower"])
    upper = inf if entry["upper"] == "inf" else short_decimal(entry["upper"])
    return Claim(name[0], name[1], indices, (lower, upper), entry["rests_on"], entry)


def read_witness_file(entry: dict[str, Any], folder: Path) -> bytes:
    """The whole file, read once, so that it cannot change during the check."""
    name = entry["name"]
    expect(re.fullmatch(r"[^/\\:\x00-\x1f]+\.witness", name) and len(name.encode()) <= 255, "bad witness file name")
    expect(re.fullmatch(r"[0-9a-f]{64}", entry["sha256"]), "the witness file's sha256 is not a hash")
    limit("bytes of witnesses", entry["bytes"], 2**34)
    path = folder / name
    expect(not path.is_symlink(), "the witness file is a symbolic link")
    if not path.is_file():
        raise Incomplete(f"the witness file {name!a} is missing")
    need(path.stat().st_size == entry["bytes"], "the witness file has the wrong length")
    data = path.read_bytes()
    need(hashlib.sha256(data).hexdigest() == entry["sha256"], "the witness file has the wrong hash")
    return data


def read_witnesses(document: dict[str, Any], folder: Path) -> dict[str, tuple[str, list[int], bytes]]:
    entries = document["witnesses"]
    limit("witnesses", len(entries), 2**6)
    data, spans = {}, []
    for name, entry in entries.items():
        what = f"the witness {name!a}"
        fields(entry, what, {"dtype": str, "shape": list}, {"base64": str, "offset": int})
        expect(entry["dtype"] in ITEM_BYTES, f"{what} has an unknown dtype")
        expect(1 <= len(entry["shape"]) <= 3, f"{what} needs one to three lengths")
        expect(all(type(length) is int and length >= 0 for length in entry["shape"]), f"{what} has a bad length")
        expect(("base64" in entry) != ("offset" in entry), f"{what} needs either base64 or an offset")
        size = ITEM_BYTES[entry["dtype"]] * prod(entry["shape"])
        if "base64" in entry:
            data[name] = base64.b64decode(entry["base64"], validate=True)
            expect(len(data[name]) == size, f"{what} has the wrong number of bytes")
        else:
            spans.append((entry["offset"], entry["offset"] + size, name))
    expect(bool(spans) == ("witness_file" in document), "witness_file is present just if a witness has an offset")
    if spans:
        fields(document["witness_file"], "witness_file", {"name": str, "bytes": int, "sha256": str}, {})
        free_from = 0
        for start, stop, name in sorted(spans):
            fits = free_from <= start < stop <= document["witness_file"]["bytes"]
            expect(fits, f"the witness {name!a} is empty, overlaps another, or is outside the file")
            free_from = stop
        contents = read_witness_file(document["witness_file"], folder)
        data |= {name: contents[start:stop] for start, stop, name in spans}
    return {name: (entry["dtype"], entry["shape"], data[name]) for name, entry in entries.items()}


def read(path: Path) -> tuple[list[Claim], Evidence]:
    try:
        with path.open("rb") as file:
            document = parse(file.read(2**24 + 1))
        required = {"format": str, "version": int, "problem": dict, "parameters": dict, "claims": list}
        fields(document, "the file", required | {"witnesses": dict}, {"witness_file": dict, "search": dict})
        expect((document["format"], document["version"]) == ("verinum", 1), "it is not verinum's format, version 1")
        expect(document["problem"] == {"kind": "kernel"}, 'this checker reads only the problem {"kind": "kernel"}')
        fields(document["parameters"], "parameters", {}, dict.fromkeys(PARAMETERS, str))
        parameters = {name: short_decimal(text) for name, text in document["parameters"].items()}
        limit("claims", len(document["claims"]), 2**15)
        claims = [read_claim(entry) for entry in document["claims"]]
        expect(len({claim.name for claim in claims}) == len(claims), "two claims share a name")
        limit("claims named rest", sum(claim.family == "rest" for claim in claims), 2**3)
        return claims, Evidence(parameters, read_witnesses(document, path.parent))
    except (OSError, ValueError, RecursionError) as failure:  # ValueError covers bad UTF-8, JSON and base64.
        raise Unreadable(str(failure)) from failure


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python second_checker.py FILE", file=sys.stderr)
        return 2
    status, lines = check(Path(arguments[0]))
    print("\n".join(lines).encode("ascii", "backslashreplace").decode())
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
