"""Read a matrix by its value, as SciPy does, whatever its storage."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._basics.arrays import Flags, Integers, first_true, spell, summed_into
from .._basics.errors import BadEntry, Mismatch
from .._model.entries import Entries, Matrix, keys_of
from .convert import integers, is_sparse, is_vector, real_array
from .pattern import Pattern

# A Pattern, a tuple (rows, columns), a scipy.sparse matrix, or a dense matrix.
Sparsity: TypeAlias = Any


class Layout(NamedTuple):
    """Distinct entries. If they were given with repeats, `places` leads from those to these."""

    entries: Entries
    places: Integers | None = None


def stored(name: str, given: Any, row_count: int | None, column_count: int) -> tuple[int, Matrix]:
    """Return a matrix's height, and its stored (or, if dense, nonzero) entries, repeats and all."""
    whole: Any = given if is_sparse(given) else real_array(name, given)
    shape = whole.shape or (1,)
    is_one_row = is_vector(shape) and np.prod(shape) == column_count and row_count in (None, 1)
    shape = (1, column_count) if is_one_row else shape
    wanted = (shape[0] if row_count is None else row_count, column_count)
    if shape != wanted:
        raise Mismatch(f"{name} has shape {whole.shape}, but it must have shape {wanted}.")
    if is_sparse(whole):
        triplets = whole.tocoo().reshape(shape)
        entries = Entries(triplets.row, triplets.col)
        return shape[0], Matrix(entries, real_array(name, triplets.data))
    whole = whole.reshape(shape)
    entries = Entries(*whole.nonzero())
    return shape[0], Matrix(entries, whole[entries])


def without_repeats(entries: Entries) -> Layout:
    """Keep the first of each repeated entry, in the given order."""
    _, firsts, inverse = np.unique(keys_of(*entries), return_index=True, return_inverse=True)
    if len(firsts) == len(inverse):
        return Layout(entries)
    kept = np.sort(firsts)
    places = np.searchsorted(kept, firsts)[inverse]
    return Layout(Entries(entries.rows[kept], entries.columns[kept]), places)


def summed(matrix: Matrix) -> Matrix:
    """Add up the repeated entries."""
    entries, places = without_repeats(matrix.entries)
    return matrix if places is None else Matrix(entries, summed_into(places, matrix.values))


def listed(given: Sparsity) -> Entries | None:
    """Return the entries of a Pattern or a tuple (rows, columns), or None for a matrix."""
    if isinstance(given, Pattern):
        given = given.rows, given.columns
    if not isinstance(given, tuple) or len(given) != 2:
        return None
    rows, columns = integers("rows", given[0]), integers("columns", given[1])
    if len(rows) != len(columns):
        raise Mismatch(f"The pattern has {len(rows)} rows but {len(columns)} columns.")
    return Entries(rows, columns)


def folded(entries: Entries) -> Entries:
    """Mirror the entries of the lower triangle into the upper."""
    return Entries(np.minimum(*entries), np.maximum(*entries))


def triangle_pattern(name: str, given: Any, size: int) -> Layout:
    """Return the upper triangle of a pattern given as either triangle, or as both."""
    entries = stored(name, given, size, size)[1].entries
    is_mirrored = _is_among(Entries(entries.columns, entries.rows), entries)
    kept = (entries.rows <= entries.columns) | ~is_mirrored
    return without_repeats(folded(Entries(entries.rows[kept], entries.columns[kept])))


def symmetric(name: str, given: Any, size: int) -> Matrix:
    """Return the upper triangle of a symmetric matrix given as either triangle, or as both."""
    matrix = summed(stored(name, given, size, size)[1])
    (rows, columns), values = matrix
    has_upper, has_lower = (values[side].any() for side in (rows < columns, rows > columns))
    if has_upper and has_lower:
        _check_symmetry(name, matrix, size, getattr(given, "dtype", None) == np.float32)
    kept = matrix.part(rows >= columns if has_lower and not has_upper else rows <= columns)
    return Matrix(folded(kept.entries), kept.values)


def _is_among(some: Entries, others: Entries) -> Flags:
    return np.isin(keys_of(*some), keys_of(*others))


def _check_symmetry(name: str, matrix: Matrix, size: int, is_single: bool) -> None:
    """Allow what rounding does to a product such as A'WA, whose entries may have cancelled."""
    (rows, columns), values = matrix
    signed = Matrix(folded(matrix.entries), np.sign(columns - rows) * values)
    (i, j), gaps = summed(signed)
    sizes = summed(Matrix(signed.entries, np.abs(values))).values
    roots = np.zeros(size)
    roots[rows[rows == columns]] = np.sqrt(np.abs(values[rows == columns]))
    allowed = 1e3 * np.maximum(sizes, roots[i] * roots[j]) + 10 * np.abs(values).max()
    k = first_true(np.abs(gaps) > (1e-8 if is_single else 1e-15) * allowed)
    if k is not None:
        raise BadEntry(
            f"{name} is not symmetric: the entries at ({i[k]}, {j[k]}) and ({j[k]}, {i[k]}) "
            f"differ by {spell(abs(gaps[k]))}."
        )
