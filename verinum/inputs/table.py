"""A matrix in CSV or plain text, as people and spreadsheets save it. What is ambiguous is refused, not guessed."""

import csv
import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np

from ..errors import InputError
from .layout import Row, is_numeric, matrix_rows, sequence_rows
from .limits import MAX_ROWS
from .notation import NOT_FINITE
from .scalars import NotANumber, from_text

SEPARATORS = (";", "\t", "|", ",", " ")
SAMPLE = 40  # lines from each end that decide the separator
# Thousands are grouped by the mark that is not the decimal one, or by spaces or apostrophes.
GROUPED = {
    mark: re.compile(rf"([-+]?[1-9][0-9]{{0,2}}([{other}'’ ])[0-9]{{3}}(?:\2[0-9]{{3}})*)([{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
PLAIN = str.maketrans({"\N{MINUS SIGN}": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None})
PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
PLAIN |= dict.fromkeys(range(0x2010, 0x2016), "-")  # dashes


def read_table(text: str, vector: bool, decimal: str | None) -> tuple[np.ndarray, str]:
    """Fractions: a square matrix, or with `vector` one row or column. Also what was skipped, in words."""
    most = 2 * MAX_ROWS["hankel"] if vector else MAX_ROWS["dense"]
    _require_within(max(map(text.count, "\r\n")) // (2 if vector else 100), most, "rows")  # leaves room for blank ones
    lines = [(number, line) for number, line in enumerate(text.translate(PLAIN).splitlines(), 1) if line.strip(" ")]
    written = [number for number, line in lines if line.strip()]
    lines = [(number, _unbracketed(line)) for number, line in lines if not _is_comment(line)]
    _require_within(len(lines), most, "rows")
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "), re.IGNORECASE)):
        separator, lines = declared[1], lines[1:]
    elif len(lines) > 1 and all(line.count("\t") == len(lines) - 1 for _, line in lines):
        separator = "\t"  # a square grid, whose empty cells must not pass for alignment
    else:
        separator = _separator([line for _, line in lines[:SAMPLE] + lines[SAMPLE:][-SAMPLE:]], decimal)
    for _, line in lines:
        _require_within(len(line.split(None if separator == " " else separator, 4 * most)) // 2, most, "columns")
    table = [_row(number, line, separator) for number, line in lines]
    if not any(is_numeric(cell) for row in table for cell in row.cells):
        raise InputError("it holds no numbers")
    rows, labelled = sequence_rows(table) if vector else matrix_rows(table)
    _require_shape(rows, vector)
    parse = _parser(rows, decimal or _decimal_mark(rows, separator))
    skipped = sorted(set(written).difference(row.line for row in rows))
    listed = ", ".join(map(str, skipped[:8])) + f" and {len(skipped) - 8} more" * (len(skipped) > 8)
    parts = [f"line{'s' * (len(skipped) > 1)} {listed}"] * bool(skipped) + ["a first column of labels"] * labelled
    return np.array([[parse(cell) for cell in row.cells] for row in rows], object), " and ".join(parts)


def _require_within(count: int, most: int, what: str) -> None:
    if count > most + 1000:
        raise InputError(f"it is past the limit of {most} {what}; store a large sparse matrix as Matrix Market or .npz")


def _is_comment(line: str) -> bool:
    """Spreadsheets' errors, such as #DIV/0!, also begin with #."""
    return line.lstrip().startswith(("#", "%", "//", "```")) and not re.match(r"\s*#[A-Z/0]+[!?]|\s*#N/A", line)


def _unbracketed(line: str) -> str:
    """A row as NumPy, JSON or MATLAB prints it."""
    return line.strip().lstrip("[ ").rstrip("],; ") if line.lstrip().startswith("[") or line.strip() == "]" else line


def _row(number: int, line: str, separator: str) -> Row:
    if '"' not in line:
        cells = line.split(None if separator == " " else separator)
    else:
        spaced = " ".join(line.split()) if separator == " " else line
        try:
            cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
        except (csv.Error, ValueError):
            cells = [line]
    cells = [cell.strip().removeprefix("=").strip("'\"") for cell in cells]
    fields = len(cells)
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, cells, fields)


def _separator(sample: list[str], decimal: str | None) -> str:
    """The one that leaves most numbers and least else."""

    def score(separator: str) -> int:
        rows = [_row(0, line[:20_000], separator).cells for line in sample]
        return sum(1 if _is_valid(cell) else -1 for cells in rows for cell in cells if cell or separator == "\t")

    quoted = any('"' in line for line in sample)
    return max((s for s in SEPARATORS if s != decimal or quoted), key=score)


def _is_valid(cell: str) -> bool:
    return any(_reading(cell, mark) is not None for mark in ".,") or bool(NOT_FINITE.fullmatch(cell))


def _require_shape(rows: list[Row], vector: bool) -> None:
    first, width = rows[0], len(rows[0].cells)
    for number, row in enumerate(rows, 1):
        if len(row.cells) != width:
            raise InputError(
                f"row {number} (line {row.line}) has {len(row.cells)} columns, but row 1 (line {first.line}) has "
                f"{width}; give every entry, those of both triangles too"
            )
    if (1 in (len(rows), width)) if vector else len(rows) == width:
        return
    hint = ""
    if len(rows) == width + 1:
        hint = f". If line {first.line} is a header or the last line holds totals, delete it"
    elif width == len(rows) + 1 and width > 2:
        hint = ". If one column holds labels or totals, delete it"
    elif width <= 2 * (1 if vector else len(rows)) and width > 1:
        hint = ". If its commas are decimal commas, pass --decimal ,"
    shape = "the entries of a Hankel matrix must be one row or column" if vector else "the matrix is not square"
    raise InputError(f"{shape}: lines {first.line} to {rows[-1].line} have {len(rows)} rows and {width} columns{hint}")


def _plain(cell: str, mark: str) -> str:
    """With a decimal point and no grouping. A stray mark becomes a character that no number has."""
    if match := GROUPED[mark].fullmatch(cell):
        cell = match[1].replace(match[2], "") + (match[3] or "")
    return cell if mark == "." else cell.replace(".", "?").replace(",", ".")


def _reading(cell: str, mark: str) -> Fraction | None:
    try:
        return from_text(_plain(cell, mark))
    except NotANumber:
        return None


def _decimal_mark(rows: list[Row], separator: str) -> str:
    marked = [(row.line, cell) for row in rows for cell in row.cells if "," in cell or separator == ";" and "." in cell]
    doubtful = None
    for line, cell in marked:
        point, comma = (_reading(cell, mark) for mark in ".,")
        if (point is None) != (comma is None):
            return "." if comma is None else ","
        doubtful = doubtful or (point != comma and (line, cell))
    if doubtful and not any("." in cell and _reading(cell, ",") is None for row in rows for cell in row.cells):
        raise InputError(
            f"{doubtful[1]!a:.40} on line {doubtful[0]} is ambiguous: its mark could be decimal or group thousands; "
            "pass --decimal . or --decimal , to say which is the decimal mark"
        )
    return "."


def _parser(rows: list[Row], mark: str) -> Callable[[str], Fraction]:
    @cache
    def parse(cell: str) -> Fraction:
        try:
            return from_text(_plain(cell, mark))
        except NotANumber as reason:
            number, row = next((number, row) for number, row in enumerate(rows, 1) if cell in row.cells)
            place = f"row {number}, column {row.cells.index(cell) + 1} (line {row.line})"
            if not cell:
                raise InputError(f"the entry in {place} is empty; write 0 for zero") from None
            mixed = _reading(cell, "," if mark == "." else ".") is not None
            problem = f"does not fit the decimal mark {mark!r}; use one mark throughout" if mixed else reason
            raise InputError(f"the entry {cell!a:.40} in {place} {problem}") from None

    return parse
