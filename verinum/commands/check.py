"""verinum check"""

import json
from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from .common import FILE, decimal_option, hankel_option, json_option, limits_option, printable, worded, worker_options
from .matrices import SOURCE, mass_option


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--matrix", type=SOURCE, help="Confirm that the certificate is about the matrix in this file.")
@mass_option
@hankel_option
@decimal_option
@json_option
@limits_option
@worker_options
def check(
    files: tuple[Path, ...],
    matrix: str | None,
    mass: str | None,
    hankel: bool,
    decimal: str | None,
    as_json: bool,
    raise_limits: int,
    jobs: int | None,
    scheduler: str,
) -> None:
    """Verify certificates, and say what they prove."""
    from .. import checking
    from ..output import text as display
    from ..runtime.parallel import open_executor

    reports: list[dict[str, Any]] = []
    status = 0
    with open_executor(jobs, scheduler) as executor:
        for path in files:
            try:
                verdict = checking.check(
                    path,
                    matrix=matrix,
                    b=mass,
                    hankel=hankel,
                    decimal=decimal,
                    executor=executor,
                    progress=True,
                    raise_limits=raise_limits,
                )
            except InputError as error:
                message = worded(error, click.get_current_context().command)
                click.echo(printable(f"Error: {message}"), err=True)
                reports.append({"file": str(path), "valid": False, "quantities": {}, "error": message})
                status = 2
                continue
            for note in verdict.notes:
                click.echo(printable(note), err=True)
            same = verdict.same_matrix
            reports.append(
                {"file": str(path), **display.verdict_json(verdict), **({"same_matrix": same} if matrix else {})}
            )
            status = max(status, int(not verdict.valid))
            if not as_json:
                if same:
                    click.echo(_sameness(verdict, matrix, mass))
                click.echo(printable(display.verdict_text(str(path), verdict)))
    if as_json:
        several = {"valid": status == 0, "quantities": {}, "files": reports}
        click.echo(json.dumps(reports[0] if len(files) == 1 else several, indent=1))
    raise SystemExit(status)


def _sameness(verdict: Any, matrix: str | None, mass: str | None) -> str:
    """What the comparison showed. It is "exactly" only if nothing was added to the file's matrix or done to it."""
    witnesses = verdict.document.witnesses
    symmetrize = verdict.document.source["problem"].get("symmetrize")
    sentences = []
    for prefix, letter, file in (("", "matrix", matrix), ("b_", "B", mass)):
        if file is not None:
            given = f"the one in {file!a}" + (f", after symmetrizing by {symmetrize!a}" if symmetrize else "")
            if prefix + "radii" in witnesses:
                sentences.append(f"The certificate's {letter} is centred on {given}, with the radii stated below.")
            else:
                sentences.append(f"The certificate's {letter} is {given if symmetrize else 'exactly ' + given}.")
    return " ".join(sentences)
