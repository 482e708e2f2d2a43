"""What was proved about an integral operator, and its table. `verinum check` uses these, so they load no prover."""

import textwrap

from ..certified import Certified, Results
from ..checker.integral.problem import statement_of
from ..output.text import columns, interval
from ..rounding import decimal_above

OTHERS = {"determinant": "det(I - zK)", "trace": "trace of K", "norm_K": "Hilbert-Schmidt norm"}


class Spectrum(Results):
    """What was proved about an integral operator, by name.

    The names are "mu[m]" and "abs_mu[m]" in descending order of modulus, "mu+[m]" and "mu-[m]" from each end of the
    spectrum, "determinant", "trace" and "norm_K".
    """

    @property
    def positive(self) -> tuple[Certified, ...]:
        """The largest eigenvalues, in descending order. One that does not exist counts as 0."""
        return tuple(self._family("mu+").values())

    @property
    def negative(self) -> tuple[Certified, ...]:
        """The smallest eigenvalues, in ascending order. One that does not exist counts as 0."""
        return tuple(self._family("mu-").values())

    @property
    def eigenvalues(self) -> tuple[Certified, ...]:
        """In descending order of modulus. If none was asked for in that way, `positive` and then `negative`.

        Where a positive and a negative eigenvalue are too close in modulus to order, each has its name from its own
        end of the spectrum.
        """
        return tuple(self._by_modulus().values()) or (*self.positive, *self.negative)

    def _by_modulus(self) -> dict[int, Certified]:
        ends = [x for x in (*self.positive, *self.negative) if 0 not in x]
        ends.sort(key=lambda x: -abs(x.lower + x.upper))
        places = sorted({*self._family("mu"), *self._family("abs_mu")})
        found = {}
        for (m,) in places:
            modulus = self.get(f"abs_mu[{m}]")
            from_end = ends[m - 1] if m <= len(ends) and len(places) == places[-1][0] else modulus
            found[m] = self.get(f"mu[{m}]", from_end)
        return found


def _row(quantity: Certified, label: str) -> list[str]:
    width = quantity.upper - quantity.lower
    if 0 in quantity:
        return [label, f"in {interval(quantity)}", "may be 0"]
    relative = width / min(abs(quantity.lower), abs(quantity.upper))
    return [label, f"in {interval(quantity)}", decimal_above(relative, 2)]


def table(results: Spectrum) -> str:
    """The problem in words, and each quantity once."""
    by_modulus = results._by_modulus()
    rows = [["quantity", "proven enclosure", "relative width"]]
    shown = set()
    for m, quantity in by_modulus.items():
        is_tied = quantity.name not in (f"mu[{m}]", f"abs_mu[{m}]")
        rows.append(_row(quantity, f"{quantity.name} (tied for place {m})" if is_tied else quantity.name))
        shown.add(quantity.fractions())
    rows += [_row(x, x.name) for x in (*results.positive, *results.negative) if x.fractions() not in shown]
    rows += [_row(results[name], label) for name, label in OTHERS.items() if name in results]
    statement = textwrap.fill(statement_of(results.certificate.problem), 110, break_long_words=False)
    return f"{statement}\nVerified by the checker:\n{columns(rows)}"
