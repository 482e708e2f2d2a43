"""The `verinum` command. Exit status: 0 done or valid; 1 not proved, rejected or incomplete; 2 bad usage or input."""

import io
import sys
from concurrent.futures import BrokenExecutor
from typing import Any

import click

from .commands.check import check
from .commands.common import printable
from .commands.eig import eig
from .commands.paper import paper
from .commands.prove import prove, witness
from .commands.show import plot, show
from .errors import InputError, NotProved


class _Group(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # not every terminal has λ
        try:
            return super().invoke(ctx)
        except InputError as error:
            status, message = 2, str(error)
        except NotProved as error:
            status, message = 1, str(error)
        except BrokenPipeError:
            raise
        except OSError as error:
            status, message = 2, f"{error}; mend that and run the same command again"
        except (MemoryError, BrokenExecutor):
            status, message = 1, "out of memory, or a worker was killed; run it again, with fewer --jobs if it recurs"
        except KeyboardInterrupt:
            status, message = 130, "interrupted; the same command goes on from the last finished piece"
        click.echo(printable(f"Error: {message}"), err=True)
        raise SystemExit(status)


@click.group(
    cls=_Group,
    commands=[prove, eig, check, witness, show, plot, paper],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="verinum")
def main() -> None:
    """Eigenvalues that come with a proof anyone can re-check."""
