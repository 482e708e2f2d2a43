"""verinum eig"""

from pathlib import Path

import click

from .common import FILE, decimal_option, hankel_option, json_option, report_results, reserve_output

COUNT = click.IntRange(1)


@click.command()
@click.argument("matrix", type=FILE)
@click.option("--largest", type=COUNT, metavar="K", help="Only the K largest eigenvalues.")
@click.option("--smallest", type=COUNT, metavar="K", help="Only the K smallest eigenvalues.")
@click.option("--digits", type=COUNT, help="Relative width at most 10^-DIGITS.  [default: double precision]")
@click.option("--radius", metavar="NUMBER", help="Cover every symmetric matrix whose entries are this near.")
@hankel_option
@click.option("--angles", is_flag=True, help="Also bound the errors of the certificate's eigenvectors.")
@decimal_option
@click.option("-o", "--output", type=FILE, help="Save the certificate here.")
@json_option
def eig(
    matrix: Path,
    largest: int | None,
    smallest: int | None,
    digits: int | None,
    radius: str | None,
    hankel: bool,
    angles: bool,
    decimal: str | None,
    output: Path | None,
    as_json: bool,
) -> None:
    """Enclose the eigenvalues of a symmetric matrix.

    MATRIX is a Matrix Market, .npy, .npz, CSV or plain text file, which may be gzipped.
    """
    reserve_output(output, matrix)
    from ..inputs import as_matrix
    from ..linalg.eigenvalues import eigvalsh
    from ..output.text import columns, interval
    from ..runtime.parallel import Runner

    with Runner(progress=True).bar("enclosing eigenvalues"):
        source = as_matrix(matrix, hankel=hankel, decimal=decimal)
        ends = {"largest": largest or 0, "smallest": smallest or 0}
        results = eigvalsh(source, **ends, digits=digits, radius=radius, hankel=hankel, angles=angles)
    loose = {text.partition(" ")[0] for text in results.shortfalls}
    rows = [
        [x.name, "in " + ("[{}, {}]".format(*x.decimals()) if x.name in loose else interval(x))]
        for x in results.eigenvalues
    ]
    rows += [[name, f"at most {x.decimals()[1]} radians"] for name, x in results.items() if name.startswith("angle")]
    counts = (f"{a if a == b else f'{a} to {b}'} {sign}" for sign, (a, b) in results.inertia.items())
    answer = {True: "yes", False: "no", None: "undecided"}[results.positive_definite]
    table = (
        f"Eigenvalues of the {source.shape[0]} x {source.shape[1]} matrix, ascending, verified by the checker:\n"
        f"{columns(rows)}\nInertia: {', '.join(counts)}. Positive definite: {answer}."
    )
    report_results(results, table, output, as_json, notes=source.notes, positive_definite=answer)
