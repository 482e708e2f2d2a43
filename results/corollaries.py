"""The paper's conjectures against proven intervals. These steps are outside the checker.

A test of one m gives True if the intervals prove the statement, False if they refute it, and None if they do neither.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import accumulate
from typing import Any, NamedTuple

from flint import arb
from spectrum import SIGNS, Ends, Spectrum, conjectured, modulus

from verinum.checker import working_precision
from verinum.inputs.rounding import to_ball
from verinum.watt.reproduction.conjectures import Conjectures, diagonal_integral
from verinum.watt.reproduction.report.comparison import printed, shown

PAPER_PAIRS = 384
FEWEST = 20  # eigenvalues
FITS_FROM = 65  # the paper finds its line a good fit from this m on
HEADER = ["Conjecture or question", "Section", "In the paper's range", "Beyond it"]
Answer = bool | None


class Row(NamedTuple):
    statement: str
    section: str
    within: str
    beyond: str = ""


@dataclass(frozen=True)
class Sums(Conjectures):
    """The quantities of sections 7.3 and 7.4, from proven intervals and for every modulus that has one."""

    placed: list[Ends] = field(default_factory=list)

    @property
    def by_modulus(self) -> list[Ends]:
        return self.placed


def below(left: Any, right: Any) -> Answer:
    """Whether left < right, for balls."""
    return True if left < right else False if left >= right else None


def inside(ends: Ends, least: Any, most: Any) -> Answer:
    """Whether a number between these ends lies in [least, most]."""
    if least <= ends[0] and ends[1] <= most:
        return True
    return False if ends[1] < least or most < ends[0] else None


def every(answers: Iterable[Answer]) -> Answer:
    found = set(answers)
    return False if False in found else None if None in found else True


def _listed(numbers: list[int]) -> str:
    if len(numbers) <= 12:
        return "m = " + ", ".join(map(str, numbers))
    return f"{len(numbers)} values of m, from {numbers[0]} to {numbers[-1]}"


def outcome(test: Callable[[int], Answer], indices: range) -> str:
    answers = {m: test(m) for m in indices}
    if not answers:
        return ""
    failed, undecided = ([m for m in answers if answers[m] is kind] for kind in (False, None))
    span = f"{indices[0]} ≤ m ≤ {indices[-1]}"
    exceptions = [f"**Fails** for {_listed(failed)}"] if failed else []
    exceptions += [f"Undecided for {_listed(undecided)}"] if undecided else []
    if True in answers.values():
        exceptions.append(f"Holds for the rest of {span}" if exceptions else f"Holds for {span}")
    return ". ".join(exceptions)


def extent(value: Callable[[int], arb], indices: range) -> str:
    """An interval that holds every value."""
    if not indices:
        return ""
    return f"In {shown(reduce(arb.union, map(value, indices)), 3)} for {indices[0]} ≤ m ≤ {indices[-1]}"


def _split(summary: Callable[[Any, range], str], function: Any, first: int, seen: int, last: int) -> tuple[str, str]:
    """The summary for the m that the paper saw, and for those that it did not."""
    return summary(function, range(first, min(seen, last) + 1)), summary(function, range(seen + 1, last + 1))


def rows(spectrum: Spectrum) -> list[Row]:
    pairs = {sign: spectrum.by_sign[sign][: spectrum.pairs] for sign in SIGNS}
    sums = Sums(pairs, placed=spectrum.moduli)
    with working_precision():
        return [*_intervals(spectrum), *_order(spectrum), *_growth(sums), *_series(spectrum, sums)]


def _intervals(spectrum: Spectrum) -> Iterator[Row]:
    guesses, indices = conjectured(), range(1, min(spectrum.pairs, PAPER_PAIRS) + 1)

    def is_inside(sign: str, m: int) -> Answer:
        ours, (lower, upper) = spectrum.by_sign[sign][m - 1], guesses[sign, m]
        rounding = upper / 10**13  # at least a unit in the last of the file's 14 digits
        if inside(ours, lower + rounding, upper - rounding):
            return True
        return False if inside(ours, lower, upper) is False else None

    within = outcome(lambda m: every(is_inside(sign, m) for sign in SIGNS), indices)
    yield Row("λ±_m lies in its extrapolated interval, as recomputed", "7.1", within)
    if spectrum.pairs >= PAPER_PAIRS:
        names = {("+", 383): "last_plus_but_one", ("-", 384): "last_minus", ("+", 384): "last_plus"}
        answers = (inside(spectrum.by_sign[s][m - 1], *modulus(*printed()["text"][n])) for (s, m), n in names.items())
        yield Row("Do λ⁺₃₈₃, λ⁻₃₈₄ and λ⁺₃₈₄ lie in the intervals printed?", "7.2", _word(every(answers)))
        yield Row("Is λ₇₆₈ = λ⁺₃₈₄?", "7.2", _word(inside(spectrum.places["+"][383], 768, 768)))


def _word(answer: Answer) -> str:
    return {True: "Yes", False: "**No**", None: "Undecided"}[answer]


def _order(spectrum: Spectrum) -> Iterator[Row]:
    def is_simple(m: int) -> Answer:
        return True if spectrum.get("multiplicity", m) == (1, 1) else None

    def is_alone(m: int) -> Answer:
        """The checker accepts lambda[m] only if no other place has its modulus."""
        return True if spectrum.get("lambda", m) else None

    def interlaces(m: int) -> Answer:
        earlier = [spectrum.by_sign[sign][m - 1] for sign in SIGNS]
        if max(upper for _, upper in earlier) < min(spectrum.least_modulus(sign, m + 2) for sign in SIGNS):
            return True
        later = [ends for sign in SIGNS for ends in spectrum.by_sign[sign][m + 1 : m + 2]]
        return False if any(upper <= lower for _, upper in later for lower, _ in earlier) else None

    lasts = {sign: sorted(last for _, last in spectrum.places[sign]) for sign in SIGNS}

    def is_balanced(m: int) -> Answer:
        """Each eigenvalue whose last possible place is at most m is among the first m."""
        positive, negative = (bisect_right(lasts[sign], m) for sign in SIGNS)
        return inside((2 * positive - m, m - 2 * negative), -2, 2)

    def is_in_place(m: int) -> Answer:
        return every(inside(spectrum.places[sign][m - 1], 2 * m - 2, 2 * m + 1) for sign in SIGNS)

    by_modulus, by_sign = (1, 2 * PAPER_PAIRS, len(spectrum.moduli)), (1, PAPER_PAIRS, spectrum.pairs)
    yield Row("λ_m is simple", "7.2", *_split(outcome, is_simple, *by_modulus))
    yield Row("-λ_m is not an eigenvalue", "7.2", *_split(outcome, is_alone, *by_modulus))
    yield Row("The sum of the first m signs is from -2 to 2", "7.2", *_split(outcome, is_balanced, *by_modulus))
    yield Row("λ±_m has a place from 2m - 2 to 2m + 1", "7.2", *_split(outcome, is_in_place, *by_sign))
    statement = "Both |λ±_(m+2)| exceed both |λ±_m|: Conjecture 7.3 with f = 2"
    yield Row(statement, "7.2, 7.4", *_split(outcome, interlaces, *by_sign))


def _growth(sums: Sums) -> Iterator[Row]:
    last, e_cubed = len(sums.placed), arb(3).exp()
    indices, sizes = (2, 2 * PAPER_PAIRS, last), {m: abs(d) for m, d in sums.deviations.items()}

    def cautious(m: int) -> Answer:
        return below(sizes[m] * arb(m * m).root(3), e_cubed)

    def bold(m: int) -> Answer:
        return below(m * sizes[m], e_cubed * arb(m).log())

    descending = range(last, 1, -1)
    tails = dict(zip(descending, accumulate(sizes[j] / j for j in descending), strict=True))

    def partial_tail(m: int) -> Answer:
        return below(m * tails[m], 50)

    yield Row("|D_m| < e³ m^(-2/3)", "7.3", *_split(outcome, cautious, *indices))
    yield Row("m |D_m| < e³ log m", "7.3", *_split(outcome, bold, *indices))
    statement = f"The sum of |D_j|/j over j ≥ m is below 50/m, as far as j = {last}"
    yield Row(statement, "7.3", *_split(outcome, partial_tail, *indices))
    late = (2 * FITS_FROM - 1, 2 * PAPER_PAIRS, last)
    yield Row("C_m tends to a limit. Its value", "7.3", *_split(extent, lambda m: sums.growth[m - 1], *late))


def _series(spectrum: Spectrum, sums: Sums) -> Iterator[Row]:
    gaps, text = dict(enumerate(sums.trace_gaps, 1)), printed()["text"]
    turn, slope, intercept = int(text["first_positive_gap"]), text["trace_slope"], text["trace_intercept"]
    late = (FITS_FROM, PAPER_PAIRS, spectrum.pairs)

    def has_sign(m: int) -> Answer:
        return below(gaps[m], 0) if m < turn else below(0, gaps[m])

    def off_line(m: int) -> arb:
        return m * m * gaps[m] / (arb(slope) * m + arb(intercept))

    statement = f"T'_m < 0 before m = {turn}, and T'_m > 0 from there"
    yield Row(statement, "7.4", *_split(outcome, has_sign, 1, PAPER_PAIRS, spectrum.pairs))
    statement = "T'_m = O(log² m / m), and so T_m → ∫K(x,x)dx. Their ratio"
    yield Row(statement, "7.4", *_split(extent, lambda m: m * gaps[m] / arb(m).log() ** 2, *late))
    yield Row(
        "m T'_m tends to a limit from 1/4 to 1/3. Its value", "7.4", *_split(extent, lambda m: m * gaps[m], *late)
    )
    statement = "m² T'_m is near the line in the paper's Figure 3. Their ratio"
    yield Row(statement, "7.4", *_split(extent, off_line, *late))

    terms = (1 / to_ball(lower).union(to_ball(upper)) for lower, upper in spectrum.leading("lambda"))
    errors = list(accumulate(terms, initial=-diagonal_integral()))
    indices = (2 * FITS_FROM - 1, 2 * PAPER_PAIRS, len(errors) - 1)
    statement = "Σ 1/λ_j converges to ∫K(x,x)dx too. The error after m terms, times m / log² m"
    yield Row(statement, "7.4", *_split(extent, lambda m: m * errors[m] / arb(m).log() ** 2, *indices))
