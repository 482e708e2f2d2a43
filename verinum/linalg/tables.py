"""The tables that the commands about a matrix print. This module loads no prover."""

from typing import Any

from flint import acb, arb

from ..certified import Certified, Results
from ..output.text import columns, interval
from ..rounding import ball_ends, decimal_above, decimal_below, telling_digits
from .results import Eigenvalues, Inertia, SingularValues

ANSWERS = {True: "yes", False: "no", None: "undecided"}
MOST_COMPONENTS = 2000  # that are printed as text


def _rows(results: Results, quantities: list[Certified]) -> list[list[str]]:
    """An interval that falls short is shown in full, since one of its ends may still be sharp."""
    loose = {getattr(shortfall, "name", None) for shortfall in results.shortfalls}
    return [
        [x.name, "in " + ("[{}, {}]".format(*x.decimals()) if x.name in loose else interval(x))] for x in quantities
    ]


def _amount(least: int, most: int) -> str:
    return str(least) if least == most else f"{least} to {most}"


def _subject(results: Results) -> str:
    problem = results.certificate.problem
    return f"the {problem['size']} x {problem['size']} {'pencil' if problem.get('pencil') else 'matrix'}"


def _inertia_line(results: Inertia) -> str:
    counts = ", ".join(f"{_amount(*count)} {sign}" for sign, count in results.inertia.items())
    return f"Inertia: {counts}. Positive definite: {ANSWERS[results.positive_definite]}."


def _exact_line(results: Inertia) -> str:
    rank = "undecided" if results.rank is None else results.rank
    return f"Positive semidefinite: {ANSWERS[results.positive_semidefinite]}. Rank: {rank}."


def eigenvalue_table(results: Eigenvalues) -> str:
    rows = _rows(results, list(results.eigenvalues))
    if multiplicities := results._family("multiplicity"):
        for row, indices in zip(rows, results._family("eigenvalue"), strict=True):
            known = multiplicities.get(indices)
            row.append(f"multiplicity {_amount(*results._count(known.name))}" if known else "")
    lines = [f"Eigenvalues of {_subject(results)}, ascending, verified by the checker:", columns(rows)]
    lines.append(columns([[x.name, f"at most {x.decimals()[1]} radians"] for x in results._family("angle").values()]))
    if "between" in results:
        low, high = results.certificate.problem["between"]
        lines.append(f"Eigenvalues in ({low}, {high}]: {_amount(*results._count('between'))}.")
    is_exact = results.certificate.parameters.get("exact")
    is_known = all(least == most for least, most in results.inertia.values())
    if is_known or results.positive_definite is not None or len(rows) == results._size:
        lines.append(_inertia_line(results))
    if is_exact:
        lines.append(_exact_line(results))
    return "\n".join(line for line in lines if line)


def inertia_table(results: Inertia) -> str:
    problem = results.certificate.problem
    shifted = f" less {problem['shift']} times {'B' if problem.get('pencil') else 'I'}" if "shift" in problem else ""
    lines = [f"Signs of the eigenvalues of {_subject(results)}{shifted}, verified by the checker:"]
    lines += [_inertia_line(results), _exact_line(results)]
    if "eigenvalue[1]" in results:
        lines.append(
            f"The least eigenvalue of {_subject(results)} is at least {results['eigenvalue[1]'].decimals()[0]}."
        )
    return "\n".join(lines)


def singular_value_table(results: SingularValues) -> str:
    problem = results.certificate.problem
    quantities = [*results.singular_values, *(results[name] for name in ("norm", "cond") if name in results)]
    title = f"Singular values of the {problem['rows']} x {problem['columns']} matrix, descending"
    return f"{title}, verified by the checker:\n{columns(_rows(results, quantities))}"


def _component_ends(component: arb) -> list[str]:
    lower, upper = ball_ends(component)
    digits = telling_digits(lower, upper)
    return [decimal_below(lower, digits), decimal_above(upper, digits)]


def _component_json(component: Any) -> Any:
    if isinstance(component, acb):
        return {"real": _component_ends(component.real), "imaginary": _component_ends(component.imag)}
    return _component_ends(component)


def _component_text(component: Any) -> str:
    if isinstance(component, acb):
        return f"{_component_text(component.real)} + {_component_text(component.imag)} i"
    return "[{}, {}]".format(*_component_ends(component))


def vector_json(results: Eigenvalues) -> dict[str, list[Any]]:
    """For the name of each eigenvalue that has a proven vector, the ends of the components."""
    return {f"eigenvalue[{i}]": [*map(_component_json, vector)] for i, vector in results._proven_vectors().items()}


def vector_table(results: Eigenvalues) -> str:
    lines = []
    radii = results._family("vector")
    is_long = sum(last + 1 - first for first, last in radii) * results._size > MOST_COMPONENTS
    vectors = {} if is_long else results._proven_vectors()
    for (first, last), radius in radii.items():
        what = f"Eigenvector {first}" if first == last else f"A basis for eigenvalues {first} to {last}"
        lines.append(f"{what}, to within {radius.decimals()[1]}{'.' if is_long else ':'}")
        group = [vectors[index] for index in range(first, last + 1) if index in vectors]
        lines += [columns([["", *map(_component_text, row)] for row in zip(*group, strict=True)])] if group else []
    return "\n".join([*lines, "The components are too many to print; --json has them."] if is_long else lines)
