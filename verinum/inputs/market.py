"""The Matrix Market format. SciPy's reader would round the decimals, so this one keeps them exact."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from ..errors import InputError
from .entries import Entries
from .limits import Request
from .objects import sparse_matrix
from .scalars import NotANumber, from_text

Line = tuple[int, list[str]]  # its number and its words
CHOICES = [("matrix",), ("coordinate", "array"), ("real", "double", "integer", "pattern"), ("general", "symmetric")]


def read_market(text: str, hankel: bool) -> Entries | np.ndarray:
    lines = ((number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip())
    header = " ".join(next(lines)[1]).lower().partition("matrixmarket")[2].split()
    if len(header) != len(CHOICES):
        raise InputError("the first line must be like '%%MatrixMarket matrix coordinate real symmetric'")
    for word, choices in zip(header, CHOICES, strict=True):
        if word not in choices:
            raise InputError(f"the header says {word!a:.40} where a real symmetric matrix has {' or '.join(choices)}")
    _, layout, field, symmetry = header
    lines = (line for line in lines if not line[1][0].startswith("%"))
    number, words = next(lines, (0, []))
    if len(words) != (3 if layout == "coordinate" else 2):
        raise InputError(f"the header must be followed by a line of rows, columns{', entries' * (layout != 'array')}")
    sizes = [_whole(word, number) for word in words]
    if layout == "array":
        return _array(lines, (sizes[0], sizes[1]), symmetry == "symmetric", hankel)
    if hankel:
        raise InputError("a Hankel matrix is given by an array of its 2n - 1 entries, not in coordinate format")
    Request().admit((sizes[0], sizes[1]), sparse=True)
    return _coordinate(lines, sizes[0], sizes[2], field == "pattern", symmetry == "symmetric")


def _array(lines: Iterator[Line], shape: tuple[int, int], symmetric: bool, hankel: bool) -> np.ndarray:
    Request(hankel=hankel and not symmetric).admit(shape)
    count = shape[0] * (shape[0] + 1) // 2 if symmetric else shape[0] * shape[1]
    words = [(number, word) for number, words in lines for word in words]
    _require_count(len(words), count)
    columns, rows = np.triu_indices(shape[0]) if symmetric else np.divmod(np.arange(count), max(1, shape[0]))
    matrix = np.empty(shape, object)
    values = _values(words, rows, columns)
    matrix[rows, columns] = values
    if symmetric:
        matrix[columns, rows] = values
    return matrix


def _coordinate(lines: Iterator[Line], size: int, count: int, pattern: bool, symmetric: bool) -> Entries:
    entries: dict[tuple[int, int], tuple[int, str]] = {}
    for number, words in lines:
        if len(words) != (2 if pattern else 3):
            raise InputError(f"line {number} must hold just a row, a column{'' if pattern else ' and a value'}")
        row, column = _whole(words[0], number), _whole(words[1], number)
        if not (1 <= row <= size and 1 <= column <= size):
            raise InputError(f"line {number} has row {row}, column {column}; both must be from 1 to {size}")
        if earlier := entries.get((row, column)) or (symmetric and entries.get((column, row))):
            raise InputError(
                f"lines {earlier[0]} and {number} both give row {row}, column {column}, which could mean their sum "
                f"or either one; give each entry once{', in one triangle' * symmetric}"
            )
        entries[row, column] = number, "1" if pattern else words[2]
    _require_count(len(entries), count)
    rows, columns = np.array(list(entries), np.int64).reshape(-1, 2).T - 1
    values, off = _values(list(entries.values()), rows, columns), (rows != columns) & symmetric
    return sparse_matrix(
        (np.r_[values, values[off]], (np.r_[rows, columns[off]], np.r_[columns, rows[off]])), (size, size)
    )


def _values(words: list[tuple[int, str]], rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    values, parse = list[Fraction](), cache(from_text)
    for number, word in words:
        try:
            values.append(parse(word))
        except NotANumber as reason:
            place = f"row {rows[len(values)] + 1}, column {columns[len(values)] + 1}"
            hint = "; this format takes a decimal point, and no commas" * ("," in word)
            raise InputError(f"the entry {word!a:.40} in {place} (line {number}) {reason}{hint}") from None
    return np.array(values, object)


def _whole(word: str, number: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) <= 18):
        raise InputError(f"line {number} has {word!a:.40} where a whole number belongs")
    return int(word)


def _require_count(found: int, declared: int) -> None:
    if found != declared:
        raise InputError(f"it declares {declared} entries but holds {found}; it may be cut short or edited")
