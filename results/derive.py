"""Checks certificates about Watt's kernel, and only then derives the published tables from them."""

import re
from pathlib import Path

import click
import corollaries
import tables
from spectrum import Spectrum

import verinum
from verinum.certificate import Claim
from verinum.output.plots import save_figure
from verinum.runtime.parallel import open_executor
from verinum.runtime.storage import write_text

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs" / "results.md"
TABLE = re.compile(r"(?<=<!-- results/derive\.py writes this table -->\n\n)(\|.*\n)*")


def verified_claims(path: Path, jobs: int | None) -> tuple[Claim, ...]:
    try:
        with open_executor(jobs) as executor:
            verdict = verinum.check(path, executor=executor, progress=True)
    except verinum.InputError as error:
        raise click.UsageError(str(error)) from None
    if not verdict:
        name, reason = next(iter(verdict.rejected.items()))
        raise click.ClickException(f"{path.name!a} does not check, so nothing was derived. For {name}: {reason}")
    certificate = verdict.results.certificate
    if certificate.problem["kind"] != "kernel":
        raise click.UsageError(f"{path.name!a} is not of the kind 'kernel'; `verinum prove` makes one that is")
    return tuple(claim for claim in certificate.claims if claim.name in verdict.verified)


@click.command()
@click.argument("certificates", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--write", is_flag=True, help="Also update the table in docs/results.md, and the files in results/.")
@click.option("--jobs", type=click.IntRange(1), help="Worker processes for the check.  [default: all cores]")
def main(certificates: tuple[Path, ...], write: bool, jobs: int | None) -> None:
    """Check the CERTIFICATES, and print how the paper's conjectures fare on their intervals."""
    spectrum = Spectrum(claim for path in certificates for claim in verified_claims(path, jobs))
    if len(spectrum.moduli) < corollaries.FEWEST:
        raise click.UsageError(f"the tables need the first {corollaries.FEWEST} eigenvalues or more")
    table = tables.markdown(corollaries.HEADER, corollaries.rows(spectrum))
    click.echo(table, nl=False)
    if write:
        write_text(PAGE, TABLE.sub(lambda _: table, PAGE.read_text(encoding="utf-8")))
        write_text(HERE / "signs.csv", tables.signs(spectrum))
        write_text(HERE / "beside-the-paper.md", tables.beside_the_paper(spectrum))
        save_figure(tables.widths(spectrum), HERE / "widths.png")


if __name__ == "__main__":
    main()
