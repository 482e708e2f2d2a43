"""verinum show and verinum plot"""

from pathlib import Path

import click

from .common import FILE, json_option, limits_option, reserve_output


@click.command()
@click.argument("file", type=FILE)
@click.option("--format", "style", type=click.Choice(["table", "csv", "latex", "json"]), default="table")
@json_option
@limits_option
def show(file: Path, style: str, as_json: bool, raise_limits: int) -> None:
    """Print a certificate's claims without checking them."""
    from ..certificate import load
    from ..output.text import unchecked

    click.echo(unchecked(load(file, raise_limits=raise_limits).claims, "json" if as_json else style))


@click.command()
@click.argument("file", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="The picture: .png, .svg or .pdf.")
@limits_option
def plot(file: Path, output: Path, raise_limits: int) -> None:
    """Draw a certificate's enclosures without checking them."""
    from ..certificate import load

    reserve_output(output, file)
    certificate = load(file, raise_limits=raise_limits)
    from ..output.plots import plot_enclosures  # slow to import, so a bad file is refused first

    plot_enclosures(certificate, output)
