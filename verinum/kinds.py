"""What the rest of verinum needs to know about each kind of problem. Nothing here is trusted.

Code is named as "module:name" and loaded on first use, so that checking one kind never loads a prover.
"""

from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

from .certificate import Certificate
from .errors import InputError
from .runtime.parallel import Runner
from .runtime.storage import Workspace


@dataclass(frozen=True)
class Kind:
    subject: str  # what its problems are about, in words
    results: str = "certified:Results"
    table: str | None = None  # from results to the text that its command prints
    plotted: dict[str, str] = field(default_factory=dict)  # families with one index, and their labels
    compare: str | None = None  # for `check --matrix`
    rebuild: dict[str, str] = field(default_factory=dict)  # by the method in the "search" record: finds the witnesses
    shared: frozenset[str] = frozenset()  # claims that are about the subject alone, so that any of its kinds takes them


_WATT = Kind(
    "the kernel K",
    table="watt.table:eigenvalue_table",
    plotted={"lambda+": "positive", "lambda-": "negative", "abs_lambda": "by modulus"},
    shared=frozenset({"norm_K"}),
)
_EIGENVALUES = Kind(
    "a matrix",
    results="linalg.results:Eigenvalues",
    table="linalg.tables:eigenvalue_table",
    plotted={"eigenvalue": "eigenvalue"},
    compare="linalg.comparison:compare",
)
KINDS = {
    "kernel": replace(_WATT, rebuild={"sharp": "watt.rebuild:sharp_witnesses"}),
    "kernel-steps": replace(_WATT, rebuild={"paper": "watt.rebuild:paper_witnesses"}),
    "dense": _EIGENVALUES,
    "sparse": _EIGENVALUES,
    "hankel": _EIGENVALUES,
    "eigenvalues": _EIGENVALUES,
    "inertia": replace(_EIGENVALUES, results="linalg.results:Inertia", table="linalg.tables:inertia_table"),
    "singular": replace(
        _EIGENVALUES,
        results="linalg.results:SingularValues",
        table="linalg.tables:singular_value_table",
        plotted={"singular_value": "singular value"},
    ),
}


def kind_of(certificate: Certificate) -> Kind:
    name = certificate.problem.get("kind")
    if not (isinstance(name, str) and name in KINDS):
        raise InputError(f"{name!a:.40} is not a kind of problem that this release knows")
    return KINDS[name]


def loaded(reference: str) -> Any:
    module, _, name = reference.partition(":")
    return getattr(import_module(f".{module}", __package__), name)


def with_new_witnesses(certificate: Certificate, runner: Runner, workspace: Workspace) -> Certificate:
    """The certificate with the witnesses that its "search" record leads to. They are unchecked."""
    method = certificate.search.get("method")
    searches = kind_of(certificate).rebuild
    if not (isinstance(method, str) and method in searches):
        raise InputError(
            "this certificate does not say how to find its witnesses; "
            "restore its .witness file, or run the command that made it again"
        )
    return replace(certificate, witnesses=loaded(searches[method])(certificate, runner, workspace))
