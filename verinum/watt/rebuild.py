"""Finding a certificate's witnesses again from its "search" record, which comes from a file and is not trusted."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..certificates.certificate import Certificate
from ..errors import InputError, NotProved, whole_number
from ..runtime.parallel import Runner
from ..runtime.storage import Workspace
from .arguments import grid_size
from .quantities import step_kernel_draft
from .sharp.budget import Budget
from .sharp.count_plan import CountPlan
from .sharp.plan import MAX_CELLS, MIN_CELLS, Plan, coarse_cells
from .sharp.search import SharpSearch
from .steps.method import MAX_COUNT, require_memory
from .steps.search import PaperSearch

RELEASED_MIXING = 2e-6  # the releases' claims L± and Φ±, whose vectors came from Rayleigh-Ritz, allow for no more


def _decimal(record: dict[str, Any], name: str, least: float, most: float) -> str:
    text = record.get(name)
    if not (isinstance(text, str) and re.fullmatch(r"[0-9]{1,2}(\.[0-9]{1,40})?(e-[0-9]{1,2})?", text)):
        raise InputError(f"the certificate's {name!a} must be a short decimal; run the command that made it again")
    if not least <= float(text) <= most:
        raise InputError(f"the certificate's {name!a} must lie in [{least}, {most}]")
    return text


def _counts(record: dict[str, Any], least: int, most: int) -> dict[str, int]:
    words = {"+": "positive", "-": "negative"}
    return {sign: whole_number(record.get(word), f"the search's {word!a}", least, most) for sign, word in words.items()}


def _refinements(record: dict[str, Any], sign: str, count: int) -> list[int]:
    """From a digit for each trial function: how often its grid halves the cells of the first."""
    digits = record.get(f"halvings{sign}", "0" * count)
    if not (isinstance(digits, str) and len(digits) == count and re.fullmatch("[0-6]+", digits)):
        raise InputError(f"the search's 'halvings{sign}' must be {count} digits from 0 to 6")
    return [2 ** int(digit) for digit in digits]


def sharp_witnesses(certificate: Certificate, runner: Runner, workspace: Workspace) -> dict[str, Any]:
    record, parameters = certificate.search, certificate.parameters
    hats, cells = (
        whole_number(record.get(n), f"the search's {n!a}", MIN_CELLS, MAX_CELLS) for n in ("hat_cells", "count_cells")
    )
    pairs = whole_number(record.get("pairs"), "the search's 'pairs'", 2, hats // 4)
    if hats % coarse_cells(pairs, hats):
        raise InputError("the search's 'hat_cells' must be a power of two; run the command that made it again")
    counts, length = _counts(record, 1, pairs), _decimal(record, "length", 2, 24)
    level, step = _decimal(parameters, "level", 1e-6, 1), _decimal(parameters, "count_step", 1 / cells, 24 / cells)
    if "count_filter" in parameters:
        _decimal(parameters, "count_filter", 1e-3, 1)
    refinements = {sign: _refinements(record, sign, count) for sign, count in counts.items()}
    grids = tuple(hats * factor for factors in refinements.values() for factor in factors)
    whole_number(max(grids), "the cells of the search's finest grid", MIN_CELLS, MAX_CELLS)
    plan = Plan(CountPlan(cells, float(step), float(level)), grids, float(length))
    if lack := Budget.here(runner, workspace).lack(plan, pairs):
        raise NotProved(f"rebuilding these witnesses needs {lack}")
    search = SharpSearch(pairs, Fraction(length), runner, workspace)
    return search.witnesses(search.trial_functions(hats, refinements), record, parameters)


def paper_witnesses(certificate: Certificate, runner: Runner, workspace: Workspace) -> dict[str, Any]:
    record, size = certificate.search, grid_size(certificate.problem.get("size"))
    pairs = whole_number(record.get("pairs", 0), "the search's 'pairs'", 0, MAX_COUNT)
    counts = _counts(record, 0, pairs) if pairs else {}
    level = _decimal(certificate.parameters, "level", 1e-30, 1) if "level" in certificate.parameters else None
    require_memory(size, pairs, workspace)
    witnesses = step_kernel_draft(size, runner, workspace, square=False).witnesses
    if not pairs:
        return witnesses
    return PaperSearch(witnesses["entries"], pairs, runner, workspace, RELEASED_MIXING).witnesses(counts, level)[0]


# By the kind, and the method in the "search" record.
SEARCHES = {("kernel", "sharp"): sharp_witnesses, ("kernel-steps", "paper"): paper_witnesses}


def _method(certificate: Certificate) -> tuple[str, str]:
    return str(certificate.problem.get("kind")), str(certificate.search.get("method"))


def can_rebuild(certificate: Certificate) -> bool:
    return _method(certificate) in SEARCHES


def with_new_witnesses(certificate: Certificate, runner: Runner, workspace: Workspace) -> Certificate:
    """The certificate with the witnesses that its "search" record leads to. They are unchecked."""
    if not can_rebuild(certificate):
        raise InputError(
            "this certificate does not say how to find its witnesses; "
            "restore its .witness file, or run the command that made it again"
        )
    return replace(certificate, witnesses=SEARCHES[_method(certificate)](certificate, runner, workspace))
