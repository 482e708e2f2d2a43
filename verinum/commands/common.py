"""Options and output that several commands share."""

import json
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..runtime.messages import printable, say

if TYPE_CHECKING:
    from ..certified import Results

FILE = click.Path(dir_okay=False, path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
decimal_option = click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark of a table that is ambiguous without it."
)
hankel_option = click.option(
    "--hankel", is_flag=True, help="The matrix file holds the 2n - 1 entries of a Hankel matrix."
)
limits_option = click.option(
    "--raise-limits",
    type=click.IntRange(1),
    default=1,
    metavar="FACTOR",
    help="Multiply the limits on the size of a file by this factor.",
)


def worker_options(command: Callable[..., Any]) -> Callable[..., Any]:
    jobs = click.option("--jobs", type=click.IntRange(1, 1024), help="Worker processes.  [default: all cores]")
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run heavy work on this Dask cluster instead.")
    return jobs(scheduler(command))


def require_writable(path: Path) -> None:
    """Refuse before the work, not after it."""
    if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise click.UsageError(
            f"cannot write {str(path)!a}: its folder is missing or read-only; choose another with -o"
        )
    if path.exists() and not path.is_file():
        raise click.UsageError(f"cannot write {str(path)!a}: it is not a regular file; choose another with -o")


def reserve_output(output: Path | None, *inputs: str | Path | None) -> None:
    """Refuse a file that cannot be written or is one of the inputs, and keep other runs off it until this one ends."""
    if output is None:
        return
    from ..runtime.locks import sole_use_of_file

    require_writable(output)
    for source in inputs:
        if source is not None and _is_read_from(output, str(source)):
            raise click.UsageError(f"{str(output)!a} would replace the input {str(source)!a}; choose another with -o")
    click.get_current_context().with_resource(sole_use_of_file(output))


def _is_read_from(path: Path, source: str) -> bool:
    """`source` is a file, FILE:NAME for a part of one, or - for standard input."""
    files: list[str | int] = [0] if source == "-" else [source]
    files += [source[:place] for place, character in enumerate(source) if character == ":"]
    for file in files:
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.stat(file)):
                return True
    return False


def report_results(
    results: "Results", table: str, output: Path | None, as_json: bool, *, notes: Iterable[str] = (), **extra: Any
) -> None:
    """Save and print what was proved, and exit with status 1 if that is less than was asked for.

    `notes` say what a reader skipped or mirrored. They go to standard error, and into the JSON.
    """
    from ..output.text import quantities

    notes = [note for note in notes if note]
    for note in notes:
        say(note)
    if output:
        results.save(output)
    if as_json:
        found = {"valid": True, "quantities": quantities(results.certificate.claims)}
        click.echo(json.dumps({**found, "shortfalls": list(results.shortfalls), "notes": notes, **extra}, indent=1))
    else:
        click.echo(table)
        for text in results.shortfalls:
            click.echo(f"Could not prove {text}")
        if output:
            click.echo(printable(f"The certificate is in {output}."))
    if results.shortfalls:
        raise SystemExit(1)
