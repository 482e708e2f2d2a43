"""A comparison table as CSV, LaTeX, Markdown and HTML."""

import csv
import html
import io
import re
from collections.abc import Iterable, Sequence

from .comparison import Cell, Table

_SCRIPT = re.compile(r"([_^])(?:\(([^()]*)\)|(\w+))")
_LATEX = {character: "\\" + character for character in "&%$#{}"} | {"\\": r"\textbackslash{}", "~": r"\~{}"}
_MATHS = {"λ": r"\lambda", "α": r"\alpha", "Δ": r"\Delta", "Φ": r"\Phi", "Σ": r"\Sigma", "τ": r"\tau", "ω": r"\omega"}
_MATHS |= {"ξ": r"\xi", "ζ": r"\zeta", "‖": r"\|", "∫": r"\int", "≈": r"\approx", "±": r"\pm", "×": r"\times"}
_MATHS |= {"Ũ": r"\tilde U", "²": "{}^2", "³": "{}^3", "|": "|", "<": "<", ">": ">", "-": "-"}


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def as_csv(table: Table) -> str:
    """One figure to a line."""
    rows = [[row, column, c.ours, c.status, c.paper, c.verdict] for row, column, c in table.cells() if c.ours]
    return csv_text([[table.header[0] or "quantity", "column", "ours", "status", "paper", "verdict"], *rows])


def _shared_statuses(table: Table) -> list[str]:
    """For each column, the status of all its figures, or nothing if they differ."""
    found = [{cells[i].status for _, cells in table.rows if cells[i].ours} for i in range(len(table.header) - 1)]
    return [statuses.pop() if len(statuses) == 1 else "" for statuses in found]


def _lines(table: Table) -> list[list[str]]:
    """The header, then for each row a line of ours, and one of the paper's if it has any."""
    shared = _shared_statuses(table)
    lines = [[table.header[0], *(f"{h} ({s})" if s else h for h, s in zip(table.header[1:], shared, strict=True))]]
    for label, cells in table.rows:
        ours = [c.ours if s or not c.status else f"{c.ours} ({c.status})" for c, s in zip(cells, shared, strict=True)]
        lines.append([label, *ours])
        if any(cell.paper for cell in cells):
            lines.append(["paper", *(c.paper and f"{c.paper} ({c.verdict or 'open'})" for c in cells)])
    return lines


def _latex(text: str) -> str:
    def plain(part: str) -> str:
        part = "".join(f"${_MATHS[c]}$" if c in _MATHS else _LATEX.get(c, c) for c in part)
        return part.replace("R̃", r"$\tilde R$").replace("$$", "").replace("_", r"\_").replace("^(", r"\^{}(")

    pieces, result = _SCRIPT.split(text), ""
    for start in range(0, len(pieces) - 1, 4):
        before, mark, long, short = pieces[start : start + 4]
        result += plain(before) + rf"\text{'sub' if mark == '_' else 'super'}script{{{plain(long or short or '')}}}"
    return "{" + result + plain(pieces[-1]) + "}"


def as_latex(table: Table) -> str:
    header, *body = (" & ".join(map(_latex, line)) + r" \\" for line in _lines(table))
    start = rf"\begin{{tabular}}{{{'l' * len(table.header)}}}"
    return "\n".join([f"% {_latex(table.title)}", start, header, r"\hline", *body, r"\end{tabular}", ""])


def as_markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([|*<])", r"\\\1", text)

    header, *body = ("| " + " | ".join(map(escaped, line)) + " |" for line in _lines(table))
    return "\n".join(
        [f"## {escaped(table.title)}", "", escaped(table.note), "", header, "|---" * len(table.header) + "|", *body, ""]
    )


def html_text(text: str) -> str:
    """Escaped, with x_m and x^(3/2) set as a subscript and a superscript."""

    def script(match: re.Match[str]) -> str:
        tag = "sub" if match[1] == "_" else "sup"
        return f"<{tag}>{match[2] or match[3] or ''}</{tag}>"

    return _SCRIPT.sub(script, html.escape(text, quote=False))


def _html_cell(cell: Cell, shared: str) -> str:
    status = f" <small>{cell.status}</small>" if cell.status and not shared else ""
    verdict = f' <b class="{cell.verdict.replace(" ", "-")}">{cell.verdict}</b>' if cell.verdict else ""
    paper = f'<div class="paper">{html_text(cell.paper)}{verdict}</div>' if cell.paper else ""
    return f"<td>{html_text(cell.ours)}{status}{paper}</td>"


def as_html(table: Table) -> str:
    shared = _shared_statuses(table)
    names = zip(table.header, ["", *shared], strict=True)
    header = "".join(f'<th scope="col">{html_text(name)}<br><small>{status}</small></th>' for name, status in names)
    rows = [
        f'<tr><th scope="row">{html_text(label)}</th>{"".join(map(_html_cell, cells, shared))}</tr>'
        for label, cells in table.rows
    ]
    files = f'<a href="tables/{table.name}.csv">CSV</a> <a href="tables/{table.name}.tex">LaTeX</a>'
    head = f'<h3 id="{table.name}">{html_text(table.title)}</h3>\n<p>{html_text(table.note)} {files}</p>'
    return "\n".join([head, f'<div class="wide"><table><tr>{header}</tr>', *rows, "</table></div>"])
