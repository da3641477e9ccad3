"""The rows whose coefficients the model holds, as entries of the Jacobian."""

from typing import NamedTuple

import numpy as np

from .._basics.arrays import Bounds, Flags, Integers, summed_into
from .._model.entries import Entries, Matrix, entries_of, keys_of
from .._model.linear import LinearRows
from .._model.objective import Function


class Products(NamedTuple):
    """As `struct products`."""

    terms: Matrix
    owners: Integers
    by_row: Integers
    by_column: Integers


def with_quadratic_rows(
    linear: Matrix, first_row: int, functions: list[Function]
) -> tuple[Matrix, Products]:
    """Add an entry for each variable of each function, with its linear coefficient."""
    rows = np.arange(first_row, first_row + len(functions), dtype=np.int32)
    terms = Matrix.joined(Matrix(f.hessian, f.hessian_values) for f in functions)
    owners = np.repeat(rows, [len(f.hessian_values) for f in functions])
    linear_owners = np.repeat(rows, [len(f.indices) for f in functions])
    keys = keys_of(
        np.concatenate((owners, owners, linear_owners)),
        np.concatenate((*terms.entries, *(f.indices for f in functions))),
    )
    distinct, slots = np.unique(keys, return_inverse=True)
    count, coefficients = len(owners), np.concatenate([f.coefficients for f in functions])
    added = Matrix(
        entries_of(distinct), summed_into(slots[2 * count :], coefficients, len(distinct))
    )
    slots = (slots + len(linear.values)).astype(np.int32)
    products = Products(terms, owners, slots[:count], slots[count : 2 * count])
    return Matrix.joined((linear, added)), products


def with_an_entry(matrix: Matrix) -> Matrix:
    """Give an empty matrix one zero, since a solver may want an entry."""
    corner = np.zeros(1, np.int32)
    return matrix if len(matrix.values) else Matrix(Entries(corner, corner), np.zeros(1))


def without_idle_rows(linear: LinearRows, is_disabled: Flags | None) -> Bounds:
    """Free the empty rows that zero satisfies, which would make the solver's systems singular."""
    lower, upper = linear.bounds
    if not len(lower):
        return linear.bounds
    is_idle = (lower <= 0) & (upper >= 0)
    (rows, columns), values = linear.matrix
    counts = values != 0 if is_disabled is None else (values != 0) & ~is_disabled[columns]
    is_idle[rows[counts]] = False
    return Bounds(np.where(is_idle, -np.inf, lower), np.where(is_idle, np.inf, upper))
