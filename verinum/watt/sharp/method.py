"""Two-sided bounds on the eigenvalues of K, with their signs and order: docs/proofs/sharp-method.md."""

import math
from concurrent.futures import Executor
from fractions import Fraction
from pathlib import Path

import numpy as np

from ...certificates.certificate import Certificate, PathLike
from ...checker import Name
from ...errors import NotProved, Shortfall, whole_number
from ...results.results import Results, results_of
from ...results.verifying import OWN_LIMITS, verdict_on
from ...runtime.parallel import Runner
from ...runtime.storage import Workspace
from .budget import Budget
from .claims import choose_weights, missing, sharp_claims
from .plan import MAX_CELLS, Plan, Survey, choose_plan, survey_length
from .search import SharpSearch, Trials

RETRIES = 2
LISTED = 12  # eigenvalues in one shortfall


def eigenvalues(
    count: int = 20,
    digits: int = 4,
    *,
    executor: Executor | None = None,
    progress: bool = False,
    work_dir: PathLike | None = None,
) -> Results:
    """The first eigenvalues of K by modulus, each with its sign, its place and its multiplicity.

    Args:
        count: How many.
        digits: Each enclosure has a relative width of at most 10^-digits. Double precision allows up to 11.
        executor: Workers for the long steps. Those that run the check are trusted.
        progress: Whether to show long steps on standard error.
        work_dir: A folder for long vectors and finished pieces, from which an interrupted call goes on. It must last
            as long as the results. Without it, everything stays in memory.

    Returns:
        `lambda[m]`, `abs_lambda[m]` and `multiplicity[m]` for m up to `count`, and the same eigenvalues by sign as
        `lambda+[m]` and `lambda-[m]`. What could not be proved, such as the order of a close pair, is in `shortfalls`.

    Raises:
        InputError: If `count` or `digits` is not a positive whole number.
        NotProved: If the request is beyond this machine. The message says what is within reach.

    Example:
        >>> found = eigenvalues(3)
        >>> found["lambda[2]"].decimals(4), found["lambda[3]"].decimals(4)
        (('14.48', '14.49'), ('-14.49', '-14.48'))
    """
    count, digits = whole_number(count, "the count", 1, 10**9), whole_number(digits, "digits", 1, 10**9)
    runner, workspace = Runner(executor, progress), Workspace(None if work_dir is None else Path(work_dir))
    budget = Budget.here(runner, workspace)
    forecast = budget.require(count, digits)
    search = SharpSearch(survey_length(count), Fraction(forecast.length), runner, workspace)
    survey = search.survey(forecast.hat_cells)

    def fits(plan: Plan) -> bool:
        return not budget.lack(plan, search.pairs)

    def affordable(least_cells: np.ndarray) -> tuple[Plan, np.ndarray] | None:
        """The order is given up first, from the closest pairs on, and then one digit after another."""
        fewer_pairs = [(digits, 2**n // 2) for n in range(count.bit_length() + 1)]
        for wanted, unordered in [*fewer_pairs, *((fewer, count) for fewer in range(digits, 0, -1))]:
            targets = survey.targets(count, wanted, unordered)
            plan = choose_plan(survey, targets, forecast.length, least_cells, fits)
            if plan:
                return plan, targets
        return None

    draft, least_cells = None, np.full(len(survey.mus), forecast.hat_cells // 4)
    for _ in range(1 + RETRIES):
        if not (chosen := affordable(least_cells)):
            break
        plan, targets = chosen
        draft, found = _draft(search, survey, plan, targets, count)
        places = [m for places in missing(draft.claims, count, digits).values() for m in places]
        if not places:
            break
        # The next eigenvalue's bound decides the order of this one.
        rough = [m for place in places for m in (place - 1, place) if m < len(plan.grids)]
        least_cells[rough] = np.minimum(2 * np.array(plan.grids)[rough], MAX_CELLS)
    if draft is None:
        raise NotProved(f"no gap after eigenvalue {count} is wide enough for this machine; ask for fewer eigenvalues")
    draft.witnesses.update(search.witnesses(found, draft.search, draft.parameters))
    verdict = verdict_on(draft, runner, OWN_LIMITS)
    lacking = missing(tuple(claim for claim in draft.claims if claim.name in verdict.verified), count, digits)
    shortfalls = _shortfalls(lacking, digits, survey, plan)
    return results_of(verdict, Results, shortfalls)


def _draft(
    search: SharpSearch, survey: Survey, plan: Plan, targets: np.ndarray, count: int
) -> tuple[Certificate, list[Trials]]:
    """Claims and parameters, as yet without witnesses, and the trial functions that they come from."""
    cells = plan.hat_cells
    factors, is_positive = np.array(plan.grids) // cells, survey.is_positive[: len(plan.grids)]
    refinements = {"+": factors[is_positive].tolist(), "-": factors[~is_positive].tolist()}
    found = search.trial_functions(cells, refinements)
    floor = plan.count.floor * (1 + 1e-8)
    parameters = {
        **plan.count.parameters,
        "hat_step": f"{plan.length / cells:.40f}".rstrip("0"),  # exact, since it is a short binary fraction
        **choose_weights(found, floor, targets),
    }
    grids = {"length": str(plan.length), "hat_cells": cells, "count_cells": plan.count.cells}
    record = {"method": "sharp", "pairs": search.pairs, **grids}
    for sign, word in (("+", "positive"), ("-", "negative")):
        record[word] = len(refinements[sign])
        if factors.max() > 1:
            record[f"halvings{sign}"] = "".join(str(factor.bit_length() - 1) for factor in refinements[sign])
    claims = tuple(sharp_claims(found, parameters, floor, count))
    return Certificate({"kind": "kernel"}, claims, {}, parameters, record), found


def _shortfalls(lacking: dict[str, list[int]], digits: int, survey: Survey, plan: Plan) -> list[Shortfall]:
    """One for all that lack digits and one for all that may be multiple, named after the first; one for each pair."""
    shortfalls = []
    for what, wanted, family, reason in (
        ("digits", f"{digits} digits", "abs_lambda", "the enclosure is too wide"),
        ("simplicity", "the simplicity", "multiplicity", "other enclosures overlap it"),
    ):
        if places := lacking.get(what):
            shortfalls.append(Shortfall.worded(f"{wanted} of {_listed(places)}", Name.of(family, places[0]), reason))
    gaps = -np.diff(survey.mus) / survey.mus[1:]
    pairs = sorted({m - 1 if m > 1 and gaps[m - 2] < gaps[m - 1] else m for m in lacking.get("sign", [])})
    for m in pairs:
        grid = _grid_to_order(m, survey, plan) if len(pairs) <= LISTED else "a finer grid"
        needed = math.ceil(-math.log10(max(gaps[m - 1], 1e-16)))
        reason = (
            f"their moduli seem to differ by {gaps[m - 1]:.1e} of either, "
            f"so it takes {needed} digits of both, and {grid}"
        )
        shortfalls.append(Shortfall.worded(f"the order of λ_{m} and λ_{m + 1}: {reason}", Name.of("lambda", m), reason))
    return shortfalls


def _grid_to_order(m: int, survey: Survey, plan: Plan) -> str:
    """In words, what the upper bound on the mu after the m-th would need."""
    cells = plan.grids[min(m, len(plan.grids) - 1)]
    targets = survey.targets(m + 1, 1, m + 1)
    targets[m] = 0.8 * survey.gap(m)
    finer = choose_plan(survey, targets, plan.length, np.where(np.arange(len(survey.mus)) == m, 2 * cells, 0))
    return f"about {finer.grids[m]} hats in place of {cells}" if finer else "a finer grid than the limits allow"


def _listed(places: list[int]) -> str:
    listed = ", ".join(f"λ_{m}" for m in places[:LISTED])
    return f"{listed} and {len(places) - LISTED} more" if len(places) > LISTED else listed
