"""The quadratic constraints x'Qx/2 + r'x + s <= 0."""

from typing import NamedTuple

import numpy as np

from .._basics import arrays
from .._basics.arrays import Bounds, Indices, Integers, Reals
from .._basics.errors import BadCount, BadIndex, BadSelection, Mismatch
from .entries import Matrix, checked
from .gram import gram_triangle
from .objective import Function, Objective
from .rows import Rows
from .rules import Rules
from .variables import Variables

AS_OBJECTIVE, AS_NEW_ROW = -1, 0


class Terms(NamedTuple):
    """A quadratic function as given. With `factor_rows` the matrix is F, where Q = F'F."""

    constant: float
    linear_count: int
    indices: Indices
    coefficients: Reals
    entry_count: int
    rows: Indices
    columns: Indices
    values: Reals
    factor_rows: int | None = None


class QuadraticRows(Rows):
    """Each is a function without its constant, and an upper bound of minus that constant."""

    kind = "quadratic constraint"

    def __init__(self, rules: Rules, variables: Variables, objective: Objective) -> None:
        super().__init__(rules)
        self.functions: list[Function] = []
        self._variables, self._objective = variables, objective

    def set(self, number: int, terms: Terms) -> int:
        """Make the terms the objective, a new row, or the row of this one-based number."""
        rules = self._rules
        if not AS_OBJECTIVE <= number <= self.count:
            raise (Mismatch if number > 0 else BadSelection)(
                f"IDQC = {number}, but it must be -1 for the objective, 0 for a new constraint, "
                f"or the number of one of the {self.count} quadratic constraints."
            )
        function = self._checked(terms)
        if number == AS_OBJECTIVE:
            self._objective.replace(function)
            return number
        upper = 0.0 - arrays.coefficient(rules.dialect, "S", terms.constant)
        if number == AS_NEW_ROW:
            rules.check_row_count("The number of new constraints", 1)
            self.functions.append(function)
            self._append(Bounds(np.array([-np.inf]), np.array([upper])))
            rules.row_count += 1
        else:
            rules.entry_count -= _size(self.functions[number - 1])
            self.functions[number - 1], self._rebounded[number - 1] = function, (-np.inf, upper)
        rules.entry_count += _size(function)
        return number or self.count

    def _checked(self, terms: Terms) -> Function:
        rules, dialect, variables = self._rules, self._rules.dialect, self._variables
        letter, shape = "Q", variables.triangle("Q")
        if terms.factor_rows is not None:
            arrays.check_count(dialect, "MF", terms.factor_rows, 1)
            letter, shape = "F", variables.rectangle("F", "MF", terms.factor_rows)
        rules.check_entry_count("NNZR", terms.linear_count, 0)
        rules.check_entry_count(f"NNZ{letter}", terms.entry_count, 0)
        if not terms.linear_count and not terms.entry_count:
            names = f"{dialect.name('NNZR')} and {dialect.name(f'NNZ{letter}')}"
            raise BadCount(f"{names} are both 0, but the function must have a term.")
        indices = arrays.indices_within(
            dialect, "IDXR", terms.indices, terms.linear_count, variables.count, BadIndex
        )
        order = self._order_of_distinct(indices)
        entries = checked(shape, terms.entry_count, terms.rows, terms.columns)
        linear = arrays.coefficients(dialect, "R", terms.coefficients, terms.linear_count)
        matrix = Matrix(
            entries, arrays.coefficients(dialect, letter, terms.values, terms.entry_count)
        )
        if letter == "F":
            matrix = gram_triangle(matrix)
        vector = indices[order], linear[order]
        return Function("quadratic" if terms.entry_count else "linear", *vector, *matrix)

    def _order_of_distinct(self, indices: Integers) -> Integers:
        order, dialect = np.argsort(indices, kind="stable"), self._rules.dialect
        k = arrays.first_true(np.diff(indices[order]) == 0)
        if k is not None:
            one, other = (dialect.element("IDXR", position) for position in order[k : k + 2])
            index = indices[order[k]] + dialect.base
            raise BadIndex(
                f"{one} and {other} are both {index}, but an index must not be repeated."
            )
        return order


def _size(function: Function) -> int:
    return len(function.indices) + len(function.hessian_values)
