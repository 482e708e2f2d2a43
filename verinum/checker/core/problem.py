"""What every kind of problem has: rules that derive intervals, and a way to spread work."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .document import Claim, Document
from .errors import Rejected, require
from .exact import Interval, working_precision
from .floats import require_ieee_arithmetic

T = TypeVar("T")
Runner = Callable[[str, Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
Known = dict[str, dict[tuple[int, ...], Interval]]  # the verified claims that a claim rests on, by family and index


class Rule(NamedTuple):
    """How one family of claims is verified: `derive` returns a proven interval, or raises Rejected."""

    indices: int
    meaning: str
    derive: Callable[[Claim, Known], Interval]


class Problem:
    """`rules` is ordered: a claim may rest only on families that come before its own."""

    statement: str
    rules: dict[str, Rule]

    def __init__(self, document: Document, runner: Runner | None) -> None:
        self.document = document
        self.runner = runner
        self.theorems: set[str] = set()
        self.failures: dict[str | None, str] = {}

    def spread(self, label: str, function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]) -> list[Any]:
        """`function(*job)` for every job. Each result carries its job's number, so none can be lost or moved."""
        tasks = [(number, function, job) for number, job in enumerate(jobs)]
        results = list(self.runner(label, _task, tasks) if self.runner else map(_task, tasks))
        require([number for number, _ in results] == list(range(len(jobs))), "the workers' results leave a gap")
        return [result for _, result in results]


class once(cached_property[T]):
    """A problem's cached property. A failure is remembered too, so a long list of claims cannot repeat the work."""

    def __get__(self, problem: Any, owner: Any = None) -> T:  # type: ignore[override]
        if problem is not None and self.attrname in problem.failures:
            raise Rejected(problem.failures[self.attrname])
        try:
            return super().__get__(problem, owner)
        except Rejected as reason:
            problem.failures[self.attrname] = str(reason)
            raise


def _task(task: tuple[int, Callable[..., Any], tuple[Any, ...]]) -> tuple[int, Any]:
    number, function, job = task
    require_ieee_arithmetic()
    with working_precision(), np.errstate(all="ignore"):
        return number, function(*job)


def premise(known: Known, family: str, *index: int) -> Interval:
    name = f"{family}{list(index) if index else ''}"
    require(index in known.get(family, {}), f"it needs to rest on a verified claim {name}")
    return known[family][index]
