"""Which cells of a table are the matrix, and which are titles, headers, labels and notes.

Squareness guards against dropping a damaged row alone. In a symmetric matrix the same damage hits a row and a column,
so a column is dropped only if its cells cannot be failed numbers.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from .notation import NOT_FINITE

NUMERIC = re.compile(r"[-+]?[.,]?[0-9][0-9.,'’ ]*(?:[eEdDqQ]?[-+]?[0-9]{1,9})?(?:/[0-9]+)?")
FORMULA = re.compile(r"\W*[0-9#]|[-+(√]|.*(\w\(\W*[0-9]|[*^=]|/\W*[0-9]|\b(pi|π)\b)", re.IGNORECASE)
MISSING = {"na", "n/a", "n.a.", "null", "none", "missing", "true", "false", "error"}
INDEX_TITLES = {"", "#", "i", "id", "index", "row", "no", "node", "name", "label", "unnamed: 0"}


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end
    fields: int  # with them


def is_numeric(cell: str) -> bool:
    """Whether it was meant as a number, even a faulty one."""
    return len(cell) > 4000 or bool(NUMERIC.fullmatch(cell) or NOT_FINITE.fullmatch(cell))


def _is_name(cell: str) -> bool:
    """A word that is no number, formula, error or mark for a missing value."""
    return any(map(str.isalpha, cell)) and not (is_numeric(cell) or FORMULA.match(cell) or cell.lower() in MISSING)


def _is_numbering(cells: list[str]) -> bool:
    return len(cells) > 1 and cells in ([str(k) for k in range(first, first + len(cells))] for first in (0, 1))


def _without_first_column(rows: list[Row]) -> list[Row]:
    return [row._replace(cells=row.cells[1:]) for row in rows]


def matrix_rows(table: list[Row]) -> tuple[list[Row], bool]:
    """The rows of a square matrix, and whether they had labels."""
    rows = [row for row in table if row.cells]
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    rows = [row._replace(cells=row.cells[margin:]) for row in rows]
    while len(rows) > 1 and _is_name(rows[-1].cells[0]) and not any(map(is_numeric, rows[-1].cells)):
        rows.pop()
    width, start = len(rows[-1].cells), 0
    while start < len(rows) - 1 and _is_heading(rows[start], width, len(rows) - start - 1):
        start += 1
    header, rows = rows[start - 1].cells if start else [], rows[start:]
    (corner, *names), labels = rows[0].cells, [row.cells[0] for row in rows[1:]]
    numbered_header = (not corner or _is_name(corner) or corner == "#") and _is_numbering(names)
    if numbered_header and (labels == names or (len(labels) == len(names) and all(map(_is_name, labels)))):
        return _without_first_column(rows[1:]), True
    labels = [corner, *labels]
    named = width > 1 and all(map(_is_name, labels)) and len(set(labels)) == len(labels)
    expected = bool(header) and (len(header) == width - 1 or header[0].lower() in INDEX_TITLES)
    if named or (expected and width == len(rows) + 1 and _is_numbering(labels)):
        return _without_first_column(rows), True
    grid = sum(row.fields == rows[0].fields for row in table)
    if grid == rows[0].fields > len(rows) == width and not (len(header) == width and all(map(_is_name, header))):
        raise InputError(
            f"it is ambiguous: this could be a {width} x {width} matrix with margins, or a {grid} x {grid} one with "
            "empty cells; delete the empty rows and columns, or write 0 for zero"
        )
    return rows, False


def _is_heading(row: Row, width: int, below: int) -> bool:
    if is_numeric(row.cells[0]):  # only the size, as programs write it
        return set(row.cells) == {str(below)} and len(row.cells) == row.fields != width and row.fields <= 2
    if "scale factor" in " ".join(row.cells).lower():
        raise InputError(f"line {row.line} gives a scale factor; save the matrix with each entry in full")
    words = [cell for cell in row.cells if cell and not is_numeric(cell)]
    if not any(map(is_numeric, row.cells)):
        return True
    if len(row.cells) != width:
        return bool(words) and below >= width - 1
    return 2 * len(words) > width or (below >= width and bool(words))


def sequence_rows(table: list[Row]) -> tuple[list[Row], bool]:
    """The one row or column of a Hankel matrix. A lost entry would shift the rest, so little is skipped."""
    rows, header = table, list[str]()
    words = [cell for cell in rows[0].cells if cell]
    titled = len(rows) > 1 and len(rows[0].cells) > len(rows[-1].cells) == 1
    if len(rows) > 1 and words and all(map(_is_sequence_name, words[:1] if titled else words)):
        header, rows = rows[0].cells, rows[1:]
    if header and rows[0].line > table[0].line + 2:
        raise InputError(f"the entry before line {rows[0].line} is empty; write 0 for zero")
    for before, row in pairwise(rows):
        if row.line != before.line + 1:
            raise InputError(f"the entry on line {before.line + 1} is empty or a comment; write 0 for zero")
    if len(rows) == 1 and rows[0].fields > len(rows[0].cells) + 1:
        raise InputError(f"the last entries on line {rows[0].line} are empty; write 0 for zero")
    rows = [row._replace(cells=row.cells or [""]) for row in rows]
    labels, width = [row.cells[0] for row in rows], len(rows[-1].cells)
    numbered = bool(header) and width == 2 and _is_numbering(labels)
    if numbered or (width > 1 and all(map(_is_sequence_name, labels)) and len(set(labels)) == len(labels)):
        return _without_first_column(rows), True
    return rows, False


def _is_sequence_name(cell: str) -> bool:
    return _is_name(cell) and cell != "e"
