"""Bounds on the eigenvalues of H'(N) and of K by the paper's method: its section 6 and appendix D."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from ...certificates.certificate import Certificate, Claim, PathLike
from ...checker import Name
from ...errors import InputError, NotProved, whole_number
from ...inputs.rounding import End, decimal_above, decimal_below
from ...results.certified import Certified
from ...results.results import Results, certify
from ...runtime.parallel import Runner
from ...runtime.resources import available_memory
from ...runtime.storage import Piece, Workspace
from ..arguments import grid_size
from ..names import SIGNS, signed_name
from ..quantities import step_kernel_draft
from ..search.coarse import Coarse
from ..search.estimates import TrialEstimates, approx_product_noise
from ..search.refine import approx_drifts
from .search import PaperSearch, memory_needed
from .transfer import MatrixBounds, kernel_claims

MAX_COUNT = 6000
MEAN_DIGITS = 20
Floor = tuple[dict[str, int], Claim]  # the eigenvalues of each sign that norm_A removes, and its claim


def paper_bounds(
    size: int,
    count: int = 20,
    *,
    exact_count: bool = False,
    executor: Executor | None = None,
    progress: bool = False,
    work_dir: PathLike | None = None,
) -> Results:
    """Bounds for the first eigenvalues of K by the paper's method, from eigenpairs of its matrix H'(N).

    Args:
        size: The grid size N, from 3 to 2^23.
        count: The eigenvalues of K to bound, from 1 to 6000. It takes half as many eigenpairs of each sign.
        exact_count: Whether a count of the eigenvalues of H' replaces the paper's bound on ‖A‖₂ where it is better.
        executor: Workers for the long steps. Those that run the check are trusted.
        progress: Whether to show long steps on standard error.
        work_dir: A folder for long vectors and finished pieces, from which an interrupted call goes on. It must last
            as long as the results. Without it, everything stays in memory.

    Returns:
        Every quantity of the paper's sections 6.3 to 6.5 and D.2 to D.4, among them `abs_lambda[m]`, `lambda+[m]` and
        `lambda-[m]`. What the checker did not accept is in `shortfalls`.

    Raises:
        InputError: If an argument is not a whole number in its range.
        NotProved: If the work needs more memory than is free.

    Example:
        >>> paper_bounds(1024, 4)["abs_lambda[1]"].decimals(3)
        ('5.86', '12.6')
    """
    runner = Runner(executor, progress)
    workspace = Workspace(None if work_dir is None else Path(work_dir))
    return certify(paper_draft(size, count, exact_count, runner, workspace), runner)


def paper_draft(size: int, count: int, exact_count: bool, runner: Runner, workspace: Workspace) -> Certificate:
    size, count = grid_size(size), whole_number(count, "the count", 1, MAX_COUNT)
    draft = matrix_draft(size, count, exact_count, runner, workspace)
    return replace(draft, claims=(*draft.claims, *kernel_claims(MatrixBounds.of(draft.claims), count)))


def matrix_draft(size: int, count: int, exact_count: bool, runner: Runner, workspace: Workspace) -> Certificate:
    """The unchecked claims of appendices B to D, which are about H'(N) alone."""
    wanted = (count + 1) // 2
    pairs = wanted + (wanted // 10 + 4 if exact_count else 0)
    require_memory(size, pairs, workspace)
    draft = step_kernel_draft(size, runner, workspace)
    search = PaperSearch(draft.witnesses["entries"], pairs, runner, workspace)
    level, counted, removed = _choose_level(search, wanted) if exact_count else (None, 0, {})
    counts = {sign: len(search.coarse.positions(sign, removed.get(sign, wanted))) for sign in SIGNS}
    witnesses, found = search.witnesses(counts, level)

    noise = approx_product_noise(search.entries)
    estimates = {sign: _estimates(piece, noise, search.coarse) for sign, piece in found.items()}
    lowers = {
        sign: [x for x in estimates[sign].approx_lower().tolist() if x > 0] if counts[sign] else [] for sign in SIGNS
    }
    claims = list(draft.claims)
    for sign, piece in found.items():
        claims += _overlap_claims(sign, piece, noise, search)
        claims += [Claim.of(signed_name("L", sign, m), decimal_below(x), "inf") for m, x in enumerate(lowers[sign], 1)]
    inner = tuple(f"L{sign}" for sign in SIGNS if lowers[sign])
    norm = next(claim for claim in claims if claim.family == "norm_square").ends[1]
    floors = [_trace_floor(norm, lowers, estimates, wanted, inner)]
    if level:
        bound = decimal_above(Fraction(level) + size * Fraction(abs(search.entries).max()) / 2**50)
        claims.append(Claim.of(Name.of("count", counted), 0, bound))
        if removed and removed != floors[0][0]:
            floors.append((removed, Claim.of(Name.of("norm_A", *removed.values()), 0, bound, (*inner, "count"))))
    claims += [claim for _, claim in reversed(floors)]
    for sign in SIGNS:
        claims += _upper_claims(sign, estimates.get(sign), floors)
    return replace(
        draft,
        claims=tuple(claims),
        witnesses=witnesses,
        parameters={"level": level} if level else {},
        search={"method": "paper", "pairs": pairs, "positive": counts["+"], "negative": counts["-"]},
    )


def require_memory(size: int, pairs: int, workspace: Workspace) -> None:
    on_disk, available = workspace.folder is not None, available_memory()
    if (needed := memory_needed(size, pairs, on_disk)) > available:
        sizes = [2**n for n in range(2, 24) if 2**n < size and memory_needed(2**n, pairs, on_disk) <= available]
        reach = f"With this count, size {sizes[-1]} is within reach" if sizes else "Ask for fewer eigenvalues"
        raise NotProved(
            f"this needs about {needed / 1e9:.1f} GB of memory and {available / 1e9:.1f} GB are free. {reach}"
        )


def _estimates(piece: Piece, noise: float, coarse: Coarse) -> TrialEstimates:
    return TrialEstimates(abs(piece["values"]), piece["residuals"] + noise, noise, approx_drifts(piece, coarse))


def _choose_level(search: PaperSearch, wanted: int) -> tuple[str | None, int, dict[str, int]]:
    """A level in a wide gap of Γ's spectrum, its count, and how that count splits by sign if H' uses it up."""
    values, extended = search.coarse.values, abs(search.extended[0].values)
    positives, negatives = np.cumsum(values > 0), np.cumsum(values < 0)
    # Past the last pair found of either sign, eigenvalues may be missing from the list.
    complete = np.maximum(positives, negatives) < search.pairs
    places = [k for k in range(1, min(len(values), len(extended) - 1) + 1) if complete[k - 1]]
    places = [k for k in places if min(positives[k - 1], negatives[k - 1]) >= wanted] or places[-1:]
    if not places:
        return None, 0, {}
    k = max(places, key=lambda k: abs(values[k - 1]) / extended[k])
    if abs(values[k - 1]) > 1.0002 * extended[k]:
        level = _level_between(search, extended[k], min(abs(values[k - 1]), extended[k - 1]))
        return level, k, {"+": int(positives[k - 1]), "-": int(negatives[k - 1])}
    k = max(places, key=lambda k: extended[k - 1] / extended[k])
    return _level_between(search, extended[k], extended[k - 1]), k, {}


def _level_between(search: PaperSearch, below: float, above: float) -> str:
    """The count needs its witness to start with a positive entry, and that entry grows as the level nears `below`."""
    coarse, lift = search.extended
    weights = (coarse.vectors[:, :2] @ lift[:1, :2].toarray()[0]) ** 2
    level = (below + above) / 2
    for _ in range(10):
        if 1 + weights @ (coarse.values**2 / (level**2 - coarse.values**2)) > 0.3:
            break
        level = (below + level) / 2
    return decimal_above(level, 9)


def _overlap_claims(sign: str, piece: Piece, noise: float, search: PaperSearch) -> list[Claim]:
    """Φ±(m) of Lemma D.1. Rounding the vectors leaves each entry of F about as large as the unit times a value,
    and by Bessel's inequality a residual adds at most √m times its length to a column. Mixing adds the rest."""
    values, residuals, claims = abs(piece["values"]), piece["residuals"] + noise, []
    mixing = piece["mixing"][:, search.coarse.positions(sign, len(values))]
    mixed = np.cumsum((abs(mixing) + abs(mixing.T)) * values, axis=0)
    for m, value in enumerate(values.tolist(), 1):
        if value < 1e-9 or np.any(values[: m - 1] <= value):
            break
        column = m * (3 * search.unit * values[0] + 2 * noise + 2e-12 * values[0])
        column += math.sqrt(m) * residuals[:m].max() + 1.5 * mixed[m - 1, :m].max()
        total = column / value + 1.5 * np.sum((residuals[: m - 1] / (values[: m - 1] - value)) ** 2)
        claims.append(Claim.of(signed_name("Phi", sign, m), 0, decimal_above(float(total), 2)))
    return claims


def _trace_floor(
    norm: End, lowers: dict[str, list[float]], estimates: dict[str, TrialEstimates], wanted: int, inner: tuple[str, ...]
) -> Floor:
    """The paper's R of section D.3, and the eigenvalues that lie above it."""

    def accounted(sign: str, floor: float) -> Fraction:
        """The fourth powers that the checker will accept. Below the floor, it needs a bound on both sides."""
        mus, total = np.array(lowers[sign][:wanted]), Fraction(0)
        squares = estimates[sign].residuals[: len(mus)] ** 2 if len(mus) else mus
        for j, mu in enumerate(mus.tolist()):
            before = np.flatnonzero(mus[: j + 1] < floor)
            room = (mus[before] - mu * (1 - 2**-26)) * (floor - mus[before])
            if mu > 1e-4 and np.sum(squares[before] / room) < 0.5:
                total += Fraction(mu * (1 - 2**-25) if mu < 1.01 * floor else mu) ** 4
        return total

    def needed(floor: float) -> float:
        return float(norm**2 - sum(accounted(sign, floor) for sign in SIGNS) + Fraction(1, 10**17)) ** 0.25

    floor = needed(0.0)
    while (higher := needed(floor)) > floor:  # in small steps, as a higher floor may account for more
        floor = min(higher, 1.005 * floor)
    for mu in sorted(lowers["+"] + lowers["-"]):
        floor = mu * 1.0005 if 0.9995 * floor < mu < 1.0005 * floor else floor
    removed = {sign: sum(mu > floor for mu in lowers[sign]) for sign in SIGNS}
    name = Name.of("norm_A", *removed.values())
    return removed, Claim.of(name, 0, decimal_above(floor, 12), ("norm_square", *inner))


def _upper_claims(sign: str, estimates: TrialEstimates | None, floors: list[Floor]) -> list[Claim]:
    """U±, for each trial vector and for one eigenvalue more, which bounds all the later ones."""
    count = len(estimates.values) if estimates else 0
    uppers: list[End] = [math.inf] * (count + 1)
    for removed, claim in floors:
        floor = claim.ends[1]
        inner = estimates.approx_upper(float(floor), removed[sign])[: removed[sign]].tolist() if estimates else []
        uppers = list(map(min, uppers, inner + [floor] * (count + 1 - len(inner))))
    return [
        Claim.of(signed_name("U", sign, m), 0, decimal_above(upper), ("norm_A",)) for m, upper in enumerate(uppers, 1)
    ]


def weighted_mean(results: Results, first: int, last: int) -> Certified:
    """Φ_(l,m) of the paper's section 6.5, for any l ≤ m. `paper_bounds` gives it only at the best l for each m.

    Args:
        results: Those of `paper_bounds`, or `check(path).results` for their certificate. The claims E, F and U± are
            checked again with the new one.
        first: The index l, from 1 to m.
        last: The index m, from 1 to the number of claims U±.

    Returns:
        The quantity `Phi[l,m]`, to 20 digits.

    Raises:
        InputError: If the results lack E, F or U±, or an index is not a whole number in its range.

    Example:
        >>> weighted_mean(paper_bounds(256, 8), 2, 4).decimals(3)
        ('0.136', '0.137')
    """
    needed = [Name("E"), Name("F"), *(signed_name("U", sign, 1) for sign in SIGNS)]
    if not (isinstance(results, Results) and all(str(name) in results for name in needed)):
        raise InputError(
            "weighted_mean needs results with E, F, U+ and U-: those of paper_bounds, or check(path).results"
        )
    proven = tuple(claim for claim in results.certificate.claims if claim.status == "proven")
    bounds = MatrixBounds.of(proven)
    last = whole_number(last, "the index m", 1, sum(map(len, bounds.upper.values())))
    first = whole_number(first, "the index l", 1, last)
    (mean,) = bounds.weighted_means([(first, last)])
    claim = Claim.around(Name.of("Phi", first, last), *mean, ("E", "F", "U+", "U-"), MEAN_DIGITS)
    others = tuple(other for other in proven if other.name != claim.name)
    return certify(replace(results.certificate, claims=(*others, claim)).only([claim.name]))[claim.name]
