"""F'F for a sparse F, without SciPy."""

import numpy as np

from .._basics.arrays import INDEX_LIMIT, summed_into
from .._basics.errors import BadEntry, TooLarge
from .entries import Entries, Matrix, entries_of, keys_of

_BLOCK = 1 << 22  # Entries of F to make dense at a time.


def gram_triangle(factor: Matrix) -> Matrix:
    """Return the upper triangle of F'F, by rows."""
    order = np.argsort(keys_of(*factor.entries))
    _, rows, lengths = np.unique(factor.entries.rows[order], False, True, True)
    used, columns = np.unique(factor.entries.columns[order], return_inverse=True)
    compact = Matrix(Entries(rows, columns), factor.values[order])
    pair_count = int((lengths * (lengths + 1) // 2).sum())
    if min(pair_count, len(used) ** 2 // 2) > INDEX_LIMIT:
        raise TooLarge(f"F'F would have more than {INDEX_LIMIT} entries.")
    with np.errstate(all="ignore"):
        is_dense = pair_count > len(used) ** 2
        (i, j), values = _by_blocks(compact, len(used)) if is_dense else _by_pairs(compact)
    if not np.isfinite(values).all():
        raise BadEntry("An entry of F'F overflows.")
    return Matrix(Entries(used[i], used[j]), values)


def _by_pairs(factor: Matrix) -> Matrix:
    """Multiply each entry by itself, and by those after it in its row."""
    (rows, columns), values = factor
    places = np.arange(len(rows))
    partners = np.searchsorted(rows, rows, "right") - places
    first = np.repeat(places, partners)
    second = first + np.arange(len(first)) - np.repeat(partners.cumsum() - partners, partners)
    keys, slots = np.unique(keys_of(columns[first], columns[second]), return_inverse=True)
    return Matrix(entries_of(keys), summed_into(slots, values[first] * values[second]))


def _by_blocks(factor: Matrix, width: int) -> Matrix:
    (rows, columns), values = factor
    height, product = min(max(_BLOCK // width, 1), rows[-1] + 1), np.zeros((width, width))
    for top in range(0, rows[-1] + 1, height):
        part, block = slice(*np.searchsorted(rows, (top, top + height))), np.zeros((height, width))
        block[rows[part] - top, columns[part]] = values[part]
        product += block.T @ block
    entries = Entries(*np.triu(product).nonzero())
    return Matrix(entries, product[entries])
