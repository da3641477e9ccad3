"""Lay a model out as the arrays of `struct nlp`."""

from typing import Any

import numpy as np

from .._basics.arrays import NO_INDICES, NO_REALS, Bounds, Flags, Integers, Reals
from .._model.entries import Entries, entries_of, keys_of
from .._model.model import Model
from .._model.parts import NO_ENTRIES, Constraints, StackedPatterns, stack
from .._native._engine import ffi
from .caller import Caller
from .plan import APPROXIMATE, DIFFERENCES, Plan, check_size

_C_TYPES = {"float64": "double[]", "int32": "int[]", "int64": "int64_t[]"}
_BY_DTYPE = {np.dtype(name): ffi.typeof(c_type) for name, c_type in _C_TYPES.items()}
_NO_PATTERNS = StackedPatterns(0, np.zeros(1, np.int64), NO_ENTRIES)


class FlatProblem:
    """A `struct nlp`, and the arrays that it points to."""

    def __init__(self, model: Model, plan: Plan, caller: Caller) -> None:
        self.model = model
        self.plan = plan
        self.caller = caller
        self._kept: list[Any] = []
        self.nlp = caller.nlp = ffi.new("struct nlp *", [caller.fields])
        self.nlp.variable_count = model.variable_count
        self.nlp.linear_count = model.linear.count
        self.nlp.nonlinear_count = model.nonlinear_count
        self.bounds = self._set_bounds()
        self.jacobian = self._set_jacobian()
        self.patterns = _NO_PATTERNS
        if plan.functions:
            packed = [model.patterns[function] for function in plan.functions]
            self.patterns = stack(packed, plan.functions.start, model.dialect.base)
        self._set_objective()
        self.hessian = self._set_hessian() if plan.hessian_mode != APPROXIMATE else NO_ENTRIES

    @property
    def variable_bounds(self) -> Bounds:
        """The bounds of the variables alone."""
        count = self.model.variable_count
        return Bounds(self.bounds.lower[:count], self.bounds.upper[:count])

    @property
    def is_free(self) -> Flags:
        """For each variable, whether its bounds leave it room to move."""
        lower, upper = self.variable_bounds
        return lower < upper

    def pin(self, array: np.ndarray[Any, Any]) -> Any:
        """Return a pointer to an array that stays valid as long as this object lives."""
        self._kept.append(ffi.from_buffer(_BY_DTYPE[array.dtype], array))
        return self._kept[-1]

    def _sparse(self, entries: Entries, values: Reals = NO_REALS) -> tuple[Any, ...]:
        return len(entries.columns), *map(self.pin, (*entries, values))

    def _set_bounds(self) -> Bounds:
        model = self.model
        variables = model.bounds
        if variables is None:
            free = np.full(model.variable_count, np.inf)
            variables = Bounds(-free, free)
        blocks = (variables, _without_idle_rows(model.linear.joined()), model.nonlinear.bounds)
        bounds = Bounds(*map(np.concatenate, zip(*blocks, strict=True)))
        self.nlp.lower, self.nlp.upper = map(self.pin, bounds)
        return bounds

    def _set_jacobian(self) -> Entries:
        linear, nonlinear = self.model.linear.joined(), self.model.nonlinear.entries
        entries, values = linear.entries, linear.values
        if self.model.linear.count and self.model.nonlinear_count:
            entries = Entries(
                np.concatenate((entries.rows, nonlinear.rows + np.int32(self.model.linear.count))),
                np.concatenate((entries.columns, nonlinear.columns)),
            )
        elif self.model.nonlinear_count:
            entries = nonlinear
        elif self.model.linear.count and not len(values):  # Ipopt refuses an empty Jacobian.
            entries, values = Entries(np.zeros(1, np.int32), np.zeros(1, np.int32)), np.zeros(1)
        self.nlp.jacobian = self._sparse(entries, values)
        self.nlp.linear_entry_count = len(values)
        self.nlp.nonlinear_entry_count = len(nonlinear.rows)
        return entries

    def _set_objective(self) -> None:
        objective = self.plan.objective
        # Whether a caller's Lagrangian includes a quadratic objective is anyone's guess. With
        # SIGMA = 0 it does not matter, and the stored matrix is added here.
        self.nlp.hides_sigma = objective is None or objective.kind == "quadratic"
        if objective is None:
            return
        vector = self._sparse(Entries(NO_INDICES, objective.indices), objective.coefficients)
        if objective.kind == "nonlinear":
            self.nlp.gradient = vector
            self.nlp.gradient_values = self.pin(np.empty(len(objective.indices)))
        else:
            self.nlp.linear_objective = vector
            self.nlp.quadratic_objective = self._sparse(objective.hessian, objective.hessian_values)

    def _set_hessian(self) -> Entries:
        """Merge the quadratic objective and every pattern into one matrix without repeats."""
        hessian, patterns = self.nlp.hessian, self.patterns
        quadratic = self.plan.objective.hessian if self.plan.objective else NO_ENTRIES
        hessian.pattern_count = len(patterns.starts) - 1
        hessian.first_function = patterns.first_function
        hessian.starts = self.pin(patterns.starts)
        if patterns.first_function < 0 and not len(quadratic.rows):
            matrix, slots = patterns.entries, None
        else:
            keys = np.concatenate((keys_of(*quadratic), keys_of(*patterns.entries)))
            distinct, inverse = np.unique(keys, return_inverse=True)
            matrix, slots = entries_of(distinct), inverse.astype(np.int32)
            hessian.quadratic_slots = self.pin(slots)
            slots = slots[len(quadratic.rows) :]
            hessian.slots = self.pin(slots)
            hessian.values = self.pin(np.empty(np.diff(patterns.starts).max(initial=1)))
        check_size(self.model, len(matrix.rows))
        hessian.matrix = self._sparse(matrix)
        if self.plan.hessian_mode == DIFFERENCES and self.plan.functions:
            self._set_differences(matrix, np.arange(len(matrix.rows)) if slots is None else slots)
        return matrix

    def _set_differences(self, matrix: Entries, pattern_slots: Integers) -> None:
        from .colouring import star_colouring

        count = self.model.variable_count
        slots = np.flatnonzero(np.bincount(pattern_slots)).astype(np.int32)
        colouring = star_colouring(Entries(matrix.rows[slots], matrix.columns[slots]), self.is_free)
        work = [np.empty(count) for _ in range(4)] + [np.empty(self.nlp.nonlinear_entry_count)]
        arrays = (colouring.colours, colouring.starts, slots[colouring.order], *colouring.readings)
        fields = [len(colouring.starts) - 1, *map(self.pin, (*arrays, *work))]
        self._kept.append(differences := ffi.new("struct differences *", fields))
        self.nlp.differences = differences


def _without_idle_rows(linear: Constraints) -> Bounds:
    """Free the empty rows that zero satisfies, which would make Ipopt's systems singular."""
    lower, upper = linear.bounds
    if not len(lower):
        return linear.bounds
    is_idle = (lower <= 0) & (upper >= 0)
    is_idle[linear.entries.rows[linear.values != 0]] = False
    return Bounds(np.where(is_idle, -np.inf, lower), np.where(is_idle, np.inf, upper))
