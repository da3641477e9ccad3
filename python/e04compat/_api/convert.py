"""Turn Python arguments into the arrays that the model takes."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._basics.arrays import Integers, Reals
from .._basics.errors import BadEntry, Mismatch, MissingRoutine
from .._model.entries import Entries
from .pattern import Pattern

# A Pattern, a tuple (rows, columns), a scipy.sparse matrix, or a dense matrix.
Sparsity: TypeAlias = Any


def is_sparse(matrix: object) -> bool:
    """Recognise a scipy.sparse matrix, without importing SciPy."""
    return hasattr(matrix, "tocoo")


def check_callable(**functions: object) -> None:
    """Refuse now what would otherwise fail in the middle of a solve."""
    for name, function in functions.items():
        if not callable(function):
            raise MissingRoutine(f"{name} must be callable, not {type(function).__name__}.")


def _real_array(name: str, given: Any) -> Reals:
    try:
        array = np.asarray(given)
        if array.dtype.kind in "biufO":
            return array.astype(float, copy=False)
        cause = f"not {array.dtype.name}"
    except (TypeError, ValueError) as error:
        cause = f"but: {error}"
    raise BadEntry(f"{name} must hold real numbers, {cause}.")


def reals(name: str, given: ArrayLike, count: int) -> Reals:
    """Return `count` reals. A scalar stands for all of them."""
    array = _real_array(name, given)
    if array.ndim and array.shape != (count,):
        raise Mismatch(f"{name} has shape {array.shape}, but it must have shape ({count},).")
    return np.ascontiguousarray(array) if array.ndim else np.full(count, array)


def integers(name: str, given: ArrayLike) -> Integers:
    """Return a vector of indices, refusing to round."""
    array = np.asarray(given)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise BadEntry(f"{name} must be a vector of integers, not {array.dtype} {array.shape}.")
    return array.astype(np.int64) if array.dtype != np.int32 else array


def matrix(
    name: str, given: Any, row_count: int | None, column_count: int
) -> tuple[int, Entries, Reals]:
    """Return a matrix's height, and its stored (or, if dense, nonzero) entries and values."""
    if not is_sparse(given):
        given = np.atleast_2d(_real_array(name, given))
    height = given.shape[0] if row_count is None else row_count
    if given.shape != (height, column_count):
        raise Mismatch(f"{name} has shape {given.shape}, not ({height}, {column_count}).")
    if is_sparse(given):
        stored = given.tocoo()
        return height, Entries(stored.row, stored.col), _real_array(name, stored.data)
    rows, columns = given.nonzero()
    return height, Entries(rows, columns), given[rows, columns]


def upper_triangle(name: str, given: Any, size: int, by_value: bool) -> tuple[Entries, Reals]:
    """Return a square matrix's entries, without the lower triangle if it mirrors the upper."""
    _, (rows, columns), values = matrix(name, given, size, size)

    def side(is_in: Any, major: Integers, minor: Integers) -> list[Any]:
        order = np.lexsort((minor[is_in], major[is_in]))
        return [array[is_in][order] for array in (major, minor, values)]

    upper, lower = side(rows < columns, rows, columns), side(rows > columns, columns, rows)
    is_mirrored = all(map(np.array_equal, upper[:2], lower[:2]))
    if is_mirrored and by_value and not np.allclose(upper[2], lower[2], 1e-12, 0, equal_nan=True):
        raise BadEntry(f"{name} is not symmetric.")
    kept = rows <= columns if is_mirrored else slice(None)
    return Entries(rows[kept], columns[kept]), values[kept]


def listed_entries(given: Sparsity) -> Entries | None:
    """Return the entries of a Pattern or a tuple (rows, columns), or None for a matrix."""
    if isinstance(given, Pattern):
        given = given.rows, given.columns
    if not isinstance(given, tuple) or len(given) != 2:
        return None
    rows, columns = integers("rows", given[0]), integers("columns", given[1])
    if len(rows) != len(columns):
        raise Mismatch(f"The pattern has {len(rows)} rows but {len(columns)} columns.")
    return Entries(rows, columns)


def returned(name: str, given: Any, count: int) -> Reals:
    """Return the `count` values that a callback gave. Here a scalar stands for just one."""
    if given is None:
        raise Mismatch(f"{name} is None. Does the callback lack a return statement?")
    return reals(name, np.atleast_1d(given), count)


def pattern_values(name: str, given: Any, entries: Entries, shape: tuple[int, int]) -> Reals:
    """Return what a callback gave, as values in the pattern's order. It may be a whole matrix."""
    if not is_sparse(given) and np.ndim(given) < 2:
        return returned(name, given, len(entries.rows))
    whole = given.tocsr() if is_sparse(given) else _real_array(name, given)
    if whole.shape != shape:
        raise Mismatch(f"{name} has shape {whole.shape}, but it must have shape {shape}.")
    return _real_array(name, whole[entries.rows, entries.columns]).reshape(-1)
