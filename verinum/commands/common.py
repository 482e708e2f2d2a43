"""Options and output that several commands share."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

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


def printable(text: object) -> str:
    """Users' text stays text in a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in str(text))


def report_results(results: "Results", table: str, output: Path | None, as_json: bool, **extra: Any) -> None:
    """Save and print what was proved, and exit with status 1 if that is less than was asked for."""
    from ..output.text import quantities

    if output:
        results.save(output)
    if as_json:
        found = {"valid": True, "quantities": quantities(results.certificate.claims)}
        click.echo(json.dumps({**found, "shortfalls": list(results.shortfalls), **extra}, indent=1))
    else:
        click.echo(table)
        for text in results.shortfalls:
            click.echo(f"Could not prove {text}")
        if output:
            click.echo(printable(f"The certificate is in {output}."))
    if results.shortfalls:
        raise SystemExit(1)
