"""A user's symmetric matrix, held exactly in the form that a certificate stores."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np
from flint import arb

from ..errors import InputError
from ..rounding import ball_ends
from .scalars import MAX_BITS, TOO_LONG, NotANumber, exact_number, from_text

MAX_ROWS = {"dense": 5000, "sparse": 2**22, "hankel": 2**22}
LINE = 4096  # bytes in a row of a text witness
Place = Callable[[int], str]  # from a position in a flat array to words for it


@dataclass(frozen=True, eq=False)
class Matrix:
    """`entries` are float64 or fractions: a lower triangle by rows, those at `positions`, or a Hankel sequence."""

    kind: str
    size: int
    entries: np.ndarray
    radii: np.ndarray | None = None
    positions: np.ndarray | None = None  # rows over columns, ascending, in the lower triangle
    note: str = ""  # what the reader of a file skipped

    @cached_property
    def scale(self) -> int:
        """Entries and radii are smaller than 2^scale."""
        arrays = [self.entries] if self.radii is None else [self.entries, self.radii]
        largest = max(Fraction(np.max(abs(array), initial=0)) for array in arrays)
        if largest == 0:
            return 0
        guess = largest.numerator.bit_length() - largest.denominator.bit_length()
        return guess + math.frexp(largest / Fraction(2) ** guess)[1]

    @cached_property
    def approx_entries(self) -> np.ndarray:
        """Floats for the entries over 2^scale."""
        if self.entries.dtype != object:
            return np.ldexp(self.entries, -self.scale)
        up, down = max(0, -self.scale), max(0, self.scale)
        return np.array([(x.numerator << up) / (x.denominator << down) for x in self.entries], float)

    @cached_property
    def witnesses(self) -> dict[str, np.ndarray]:
        numbers = {"entries": self.entries} | ({} if self.radii is None else {"radii": self.radii})
        positions = {} if self.positions is None else {"positions": self.positions.astype("<i4")}
        return positions | {name: _encoded(array) for name, array in numbers.items()}

    def dense(self) -> "Matrix":
        if self.kind == "dense":
            return self
        require_size(self.size, "dense")
        if self.positions is None:
            rows, columns = np.tril_indices(self.size)
            sources, targets = rows + columns, np.arange(len(rows))
        else:
            rows, columns = self.positions
            sources, targets = np.arange(len(rows)), rows * (rows + 1) // 2 + columns

        def triangle(array: np.ndarray) -> np.ndarray:
            result = np.zeros(self.size * (self.size + 1) // 2, array.dtype)
            result[targets] = array[sources]
            return result

        return Matrix("dense", self.size, triangle(self.entries), None if self.radii is None else triangle(self.radii))

    def first_difference(self, other: "Matrix") -> str | None:
        """Where the midpoints differ, in words. The two may be stored in different ways."""
        if self.size != other.size:
            return f"one has {self.size} rows and the other {other.size}"
        if self.kind == other.kind == "hankel":
            wrong = np.flatnonzero(self.entries != other.entries)
            return f"they differ in entry {wrong[0] + 1}" if len(wrong) else None
        both = (self, other) if self.kind == other.kind else (self.dense(), other.dense())
        keys = [
            np.array([self.size, 1]) @ (np.tril_indices(m.size) if m.positions is None else m.positions) for m in both
        ]
        key = _first_mismatch(keys[0], both[0].entries, keys[1], both[1].entries)
        return None if key is None else "they differ in " + _cell(*divmod(key, self.size))


def stored_matrix(kind: str, size: int, witnesses: dict[str, Any]) -> Matrix:
    """The midpoint matrix of a certificate that the checker has accepted."""
    entries = np.array(witnesses["entries"][:])
    if entries.dtype == np.uint8:
        words = (word.partition("/") for word in entries.tobytes().decode().split())
        try:
            entries = np.array([from_text(top) / from_text(bottom or "1") for top, _, bottom in words], object)
        except NotANumber as reason:
            raise InputError(f"an entry in the certificate {reason}") from None
    return Matrix(kind, size, entries, None, witnesses["positions"][:].astype(np.int64) if kind == "sparse" else None)


def require_size(size: int, kind: str) -> None:
    if size < 1:
        raise InputError("the matrix is empty")
    if size > MAX_ROWS[kind]:
        remedy = "; for a sparse or Hankel matrix, ask for only its largest or smallest" if kind == "dense" else ""
        raise InputError(f"{size} rows is past the limit of {MAX_ROWS[kind]} for a {kind} matrix{remedy}")


def require_square(shape: tuple[int, ...], kind: str) -> int:
    if 0 in shape:
        raise InputError("the matrix is empty")
    if len(shape) != 2:
        raise InputError(f"a matrix has rows and columns, but this has the shape {shape}")
    if shape[0] != shape[1]:
        raise InputError(f"the matrix is not square: it has {shape[0]} rows and {shape[1]} columns")
    require_size(shape[0], kind)
    return shape[0]


def exact_matrix(source: Any, radius: Any = None, hankel: bool = False) -> Matrix:
    """Anything that `eigvalsh` accepts as a matrix."""
    if isinstance(source, Matrix):
        matrix = source
    elif _is_sparse(source):
        if hankel:
            raise InputError("a Hankel matrix is given by a sequence of its entries, not by a sparse matrix")
        matrix = sparse_matrix(require_square(source.shape, "sparse"), *_summed(source))
    else:
        matrix = _hankel(_array(source)) if hankel else _dense(_array(source))
    return matrix if radius is None else _widened(matrix, radius)


def sparse_matrix(size: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> Matrix:
    """From the entries of both triangles, each given once."""
    rows, columns = rows.astype(np.int64), columns.astype(np.int64)
    values, _ = _exact(values, lambda k: _cell(rows[k], columns[k]))
    keys, mirrored = rows * size + columns, columns * size + rows
    if (key := _first_mismatch(keys, values, mirrored, values)) is not None:
        raise _asymmetry(*divmod(key, size), *(np.sum(values[where == key]) for where in (keys, mirrored)))
    kept = np.flatnonzero((columns <= rows) & (values != 0))
    kept = kept[np.argsort(keys[kept])]
    return Matrix("sparse", size, values[kept], None, np.stack([rows[kept], columns[kept]]))


def _summed(source: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A SciPy matrix's rows, columns and values. SciPy's own sum of duplicates would round or overflow."""
    if source.format == "lil":  # its conversions round long doubles
        rows = np.repeat(np.arange(source.shape[0]), [*map(len, source.rows)])
        indices, data = ([x for row in lists for x in row] for lists in (source.rows, source.data))
        return rows, np.array(indices, np.int64), np.array(data, source.dtype)
    stored = source.tocoo()
    rows, columns = stored.row.astype(np.int64), stored.col.astype(np.int64)
    _, first, group = np.unique(rows * source.shape[0] + columns, return_index=True, return_inverse=True)
    if len(first) == len(rows):
        return rows, columns, stored.data
    if source.dtype == bool:
        raise InputError(
            "this Boolean matrix gives an entry twice, which could mean 1 or 2; call sum_duplicates() first"
        )
    sums, (values, _) = np.zeros(len(first), object), _exact(stored.data, lambda k: _cell(rows[k], columns[k]))
    np.add.at(sums, group, np.array([*map(Fraction, values)], object))
    return rows[first], columns[first], sums


def _is_sparse(source: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source)


def _array(source: Any) -> np.ndarray:
    """Lists become arrays of objects, because NumPy would round large integers among floats."""
    if isinstance(source, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(source), np.array(None), np.asarray(source).astype(object))
    if isinstance(source, np.ndarray):
        return np.asarray(source)
    source = source.tolist() if hasattr(source, "tolist") else source
    if isinstance(source, list | tuple) and all(isinstance(row, list | tuple | np.ndarray) for row in source):
        for number, row in enumerate(source, 1):
            if len(row) != len(source[0]):
                raise InputError(f"row {number} has {len(row)} columns, but row 1 has {len(source[0])}")
    try:
        return np.array(source, object)
    except ValueError as error:
        raise InputError(f"this is not a matrix ({error})") from None


def _dense(array: np.ndarray) -> Matrix:
    size = require_square(array.shape, "dense")
    entries, radii = _exact(array, lambda k: _cell(*divmod(k, size)))
    if not np.array_equal(entries, entries.T):
        row, column = np.argwhere(entries != entries.T)[0]
        raise _asymmetry(row, column, entries[row, column], entries[column, row])
    lower = np.tri(size, dtype=bool)
    return Matrix("dense", size, entries[lower], None if radii is None else np.maximum(radii, radii.T)[lower])


def _hankel(array: np.ndarray) -> Matrix:
    if array.size not in array.shape:
        raise InputError(f"a Hankel matrix needs one row or column of 2n - 1 entries, not the shape {array.shape}")
    if array.size % 2 == 0:
        raise InputError(f"a Hankel matrix has an odd number of entries, 2n - 1, not {array.size}; is one missing?")
    require_size(array.size // 2 + 1, "hankel")
    return Matrix("hankel", array.size // 2 + 1, *_exact(array.ravel(), lambda k: f"position {k + 1}"))


def _widened(matrix: Matrix, radius: Any) -> Matrix:
    """One radius for every entry, or a matrix of them."""
    if matrix.kind == "sparse" and not _is_sparse(radius):
        if matrix.size > MAX_ROWS["dense"]:
            raise InputError("this radius also covers the zeros, which makes the matrix dense; give a sparse radius")
        matrix = matrix.dense()
    try:
        if not _is_sparse(radius) and _array(radius).ndim == 0:
            single, extra = _exact(_array(radius), lambda _: "every position")
            other = replace(matrix, entries=np.full(len(matrix.entries), single), radii=extra)
        else:
            other = exact_matrix(radius, hankel=matrix.kind == "hankel")
    except InputError as error:
        raise InputError(f"the radius is unusable: {error}") from None
    if other.size != matrix.size or other.radii is not None or np.any(other.entries < 0):
        raise InputError(
            "the radius must be an exact number that is not negative, or such numbers in the matrix's shape"
        )
    if matrix.kind != other.kind:
        matrix, other = matrix.dense(), other.dense()
    elif matrix.positions is not None and other.positions is not None:
        positions, places = np.unique(np.hstack([matrix.positions, other.positions]), axis=1, return_inverse=True)
        entries, radii = (np.zeros(positions.shape[1], m.entries.dtype) for m in (matrix, other))
        entries[places.ravel()[: len(matrix.entries)]] = matrix.entries
        radii[places.ravel()[len(matrix.entries) :]] = other.entries
        return Matrix("sparse", matrix.size, entries, radii, positions)
    if matrix.radii is None:
        return replace(matrix, radii=other.entries)
    sums = [Fraction(a) + Fraction(b) for a, b in zip(matrix.radii, other.entries, strict=True)]
    return replace(matrix, radii=np.array(sums, object))


def _exact(array: np.ndarray, place: Place) -> tuple[np.ndarray, np.ndarray | None]:
    """Midpoints, as float64 if that loses nothing and as fractions otherwise, and the radii of any balls."""
    flat = array.ravel()
    if array.dtype.kind not in "biufcUO":
        raise InputError(f"the entries must be real numbers, not {array.dtype}")
    if array.dtype == object and all(type(x) is float or (type(x) is int and abs(x) < 2**53) for x in flat):
        flat = flat.astype(float)
    if flat.dtype.kind in "biuf":
        with np.errstate(all="ignore"):
            floats = flat.astype(float)
        if np.all(np.isfinite(floats) & (floats == flat) if flat.dtype.kind == "f" else abs(floats) < 2**53):
            return floats.reshape(array.shape), None
    middles, radii = np.empty(len(flat), object), np.zeros(len(flat), object)
    remembered = cache(exact_number)  # zeros and mirrored entries recur
    for k, value in enumerate(flat):
        try:
            if isinstance(value, arb):
                middles[k], radii[k] = _ball_parts(value)
            else:
                middles[k] = remembered(value) if type(value) in (int, str) else exact_number(value)
        except NotANumber as reason:
            shown = "" if str(reason) == TOO_LONG else f" {str(value)!a:.40}"
            raise InputError(f"the entry{shown} in {place(k)} {reason}") from None
    return _floats_if_exact(middles).reshape(array.shape), radii.reshape(array.shape) if radii.any() else None


def _ball_parts(value: arb) -> tuple[Fraction, Fraction]:
    if not value.is_finite():
        raise NotANumber("is not finite")
    if any(abs(part.man_exp()[1]) > MAX_BITS for part in (value.mid(), value.rad())):
        raise NotANumber(TOO_LONG)
    lower, upper = ball_ends(value)
    return exact_number((lower + upper) / 2), exact_number((upper - lower) / 2)


def _floats_if_exact(fractions: np.ndarray) -> np.ndarray:
    try:
        exact = all(float(x).as_integer_ratio() == x.as_integer_ratio() for x in fractions)
    except OverflowError:
        return fractions
    return fractions.astype(float) if exact else fractions


def _encoded(numbers: np.ndarray) -> np.ndarray:
    if numbers.dtype != object:
        return numbers
    text = " ".join(map(str, numbers)).encode() + b" "
    width = min(len(text), LINE)
    return np.frombuffer(text + b" " * (-len(text) % width), np.uint8).reshape(-1, width)


def _first_mismatch(keys: np.ndarray, values: np.ndarray, other_keys: np.ndarray, others: np.ndarray) -> int | None:
    """The least key at which two sparse vectors differ."""
    union = np.sort(np.r_[keys, other_keys])
    left, right = np.zeros(len(union), values.dtype), np.zeros(len(union), others.dtype)
    left[union.searchsorted(keys)], right[union.searchsorted(other_keys)] = values, others
    wrong = union[left != right]
    return int(wrong[0]) if len(wrong) else None


def _cell(row: int, column: int) -> str:
    return f"row {row + 1}, column {column + 1}"


def _asymmetry(row: int, column: int, value: Any, mirrored: Any) -> InputError:
    return InputError(
        f"the matrix is not symmetric: {_cell(row, column)} holds {value!s:.40}, but {_cell(column, row)} holds "
        f"{mirrored!s:.40} (counting from 1). If that is only rounding, make it symmetric yourself, as (A + A.T) / 2"
    )
