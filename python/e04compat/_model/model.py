"""A problem under definition.

Every method makes all its checks, lowest error number first, before it changes anything.
Counts are passed beside their arrays because a Fortran caller's count can be wrong, and
its arrays must not be read until the count has passed.
"""

from _thread import allocate_lock
from collections.abc import Iterable

import numpy as np

from .._basics import arrays
from .._basics.arrays import INDEX_LIMIT, Bounds, Indices, Reals
from .._basics.dialect import LAGRANGIAN, OBJECTIVE, Dialect
from .._basics.errors import BadCount, BadIndex, Mismatch, WrongPhase
from .._options.table import HESSIAN_MODE, INFINITE_BOUND_SIZE
from .._options.values import Options, Setting
from .entries import Entries, Packed, Shape, pack, unpack
from .lifecycle import Editable
from .parts import NO_CONSTRAINTS, Constraints, LinearRows, Objective


class Model:
    """Variables, objective, constraints, Hessian patterns and options."""

    def __init__(
        self, variable_count: int, life_cycle: Editable, dialect: Dialect, print_unit: int
    ) -> None:
        if not life_cycle.fewest_variables <= variable_count <= INDEX_LIMIT:
            raise BadCount(
                f"{dialect.name('NVAR')} = {variable_count}, but it must lie between "
                f"{life_cycle.fewest_variables} and {INDEX_LIMIT}."
                f"{life_cycle.hint if variable_count == 0 else ''}"
            )
        self.variable_count = variable_count
        self.life_cycle = life_cycle
        self.dialect = dialect
        self.options = Options(print_unit)
        self.objective: Objective | None = None
        self.bounds: Bounds | None = None
        self.linear = LinearRows()
        self.nonlinear = NO_CONSTRAINTS
        self.nonlinear_count = 0
        self.patterns: dict[int, Packed] = {}  # By function number.
        self.is_running = False
        self.was_solved = False
        self.lock = allocate_lock()
        self._triangle = Shape(dialect, "H", "n", variable_count, variable_count)

    @property
    def has_nonlinear_objective(self) -> bool:
        """Whether the objective was declared nonlinear."""
        return self.objective is not None and self.objective.kind == "nonlinear"

    @property
    def multiplier_count(self) -> int:
        """The length of U: a pair for every row of the blocks that are present."""
        variables = self.variable_count if self.bounds is not None else 0
        return 2 * (variables + self.linear.count + self.nonlinear_count)

    def check_idle(self) -> None:
        """Refuse while a solver runs."""
        if self.is_running:
            raise WrongPhase("A solver is running on this problem.")

    def check_variable_count(self, count: int) -> None:
        """Refuse a number of variables other than the problem's."""
        if count != self.variable_count:
            raise Mismatch(
                f"{self.dialect.name('NVAR')} = {count}, "
                f"but the problem has n = {self.variable_count} variables."
            )

    def check_takes_hessian(self, function: int) -> None:
        """Refuse the Hessian of a function that is not nonlinear."""
        if self.has_nonlinear_objective or (self.nonlinear_count and function != OBJECTIVE):
            return
        name = self.dialect.name
        if not self.nonlinear_count:
            raise WrongPhase(
                "The problem has no nonlinear objective and no nonlinear constraints, so it has "
                f"no Hessian to declare. Call {name('E04RGF')} or {name('E04RKF')} first."
            )
        raise WrongPhase(
            f"A Hessian was given for {self.dialect.function(OBJECTIVE)}, but the objective is "
            f"not nonlinear. Only one declared with {name('E04RGF')} takes a pattern."
        )

    def set_linear_objective(self, count: int, coefficients: Reals) -> None:
        """Make the objective c'x, with c dense."""
        with self.lock:
            self._check_objective_open()
            self.check_variable_count(count)
            dense = arrays.coefficients(self.dialect, "CVEC", coefficients, count)
            indices = dense.nonzero()[0].astype(np.int32)
            self._replace_objective(Objective("linear", indices, dense[indices]))

    def set_quadratic_objective(
        self,
        linear_count: int,
        indices: Indices,
        coefficients: Reals,
        count: int,
        rows: Indices,
        columns: Indices,
        values: Reals,
    ) -> None:
        """Make the objective c'x + x'Hx/2, with c sparse and H given by its upper triangle."""
        dialect = self.dialect
        with self.lock:
            self._check_objective_open()
            arrays.check_count(dialect, "NNZC", linear_count, 0)
            arrays.check_count(dialect, "NNZH", count, 0, self._jacobian_entry_count())
            kept = arrays.increasing_indices(
                dialect, "IDXC", indices, linear_count, self.variable_count
            )
            hessian = unpack(pack(self._triangle, count, rows, columns), dialect.base)
            objective = Objective(
                "quadratic" if count else "linear",
                kept,
                arrays.coefficients(dialect, "C", coefficients, linear_count),
                hessian,
                arrays.coefficients(dialect, "H", values, count),
            )
            self._replace_objective(None if objective.is_zero else objective)

    def set_nonlinear_objective(self, count: int, indices: Indices) -> None:
        """Declare a nonlinear objective that depends on the given variables."""
        with self.lock:
            self._check_open()
            self.life_cycle.new_objective_function(self.patterns)
            self._check_objective_open()
            arrays.check_count(self.dialect, "NNZFD", count, 0)
            kept = arrays.increasing_indices(
                self.dialect, "IDXFD", indices, count, self.variable_count
            )
            self._replace_objective(Objective("nonlinear", kept))

    def set_bounds(self, count: int, lower: Reals, upper: Reals) -> None:
        """Bound the variables."""
        with self.lock:
            self._check_open()
            if self.bounds is not None:
                self.life_cycle.redefining("bounds on its variables")
            self.check_variable_count(count)
            self.bounds = self._bounds(lower, upper, count)

    def add_linear_constraints(
        self,
        row_count: int,
        lower: Reals,
        upper: Reals,
        count: int,
        rows: Indices,
        columns: Indices,
        values: Reals,
        replaced_row: int = 0,
    ) -> int:
        """Append rows or replace one, and return the one-based number of the last row given."""
        with self.lock:
            self._check_open()
            if self.linear.count:
                self.life_cycle.redefining("linear constraints")
            if replaced_row:
                self.life_cycle.row_to_replace(replaced_row, self.linear.count, row_count)
            held = self.linear.count + self.nonlinear_count
            arrays.check_count(self.dialect, "NCLIN", row_count, 0, held)
            if not row_count:
                return self.linear.count
            if count == 0 and self.life_cycle.fewest_linear_entries:
                raise BadCount(f"NNZB = 0, but it must be at least 1.{self.life_cycle.hint}")
            least, held = self.life_cycle.fewest_linear_entries, self._jacobian_entry_count()
            arrays.check_count(self.dialect, "NNZB", count, least, held)
            entries = self._entries("B", "NCLIN", row_count, count, rows, columns)
            kept = arrays.coefficients(self.dialect, "B", values, count)
            block = Constraints(self._bounds(lower, upper, row_count), entries, kept)
            if replaced_row:
                self.linear.replace(replaced_row - 1, block)
            else:
                self.linear.append(block)
            return replaced_row or self.linear.count

    def set_nonlinear_constraints(
        self,
        row_count: int,
        lower: Reals,
        upper: Reals,
        count: int,
        rows: Indices,
        columns: Indices,
    ) -> None:
        """Declare the nonlinear constraints and the pattern of their Jacobian."""
        with self.lock:
            self._check_open()
            self.life_cycle.new_constraint_functions(self.patterns)
            if self.nonlinear_count:
                self.life_cycle.redefining("nonlinear constraints")
            arrays.check_count(self.dialect, "NCNLN", row_count, 0, self.linear.count)
            block = NO_CONSTRAINTS
            if row_count:
                arrays.check_count(self.dialect, "NNZGD", count, 1, self.linear.entry_count)
                entries = self._entries("GD", "NCNLN", row_count, count, rows, columns)
                block = Constraints(self._bounds(lower, upper, row_count), entries)
            if row_count or self.nonlinear_count:
                self.patterns = {k: kept for k, kept in self.patterns.items() if k == OBJECTIVE}
            self.nonlinear, self.nonlinear_count = block, row_count

    def declare_hessian(self, function: int, count: int, rows: Indices, columns: Indices) -> None:
        """Declare where the upper triangle of a function's Hessian can be nonzero."""
        # This may be called a million times, so a check is entered only if it could refuse.
        with self.lock:
            if self.was_solved or self.is_running:
                self._check_open()
            if function == OBJECTIVE or not self.nonlinear_count:
                self.check_takes_hessian(function)
            patterns = self.patterns
            switches_route = LAGRANGIAN in patterns or (function == LAGRANGIAN and patterns)
            if switches_route or function in patterns:
                self.life_cycle.displacing_pattern(function, patterns)
            if not 0 < count <= INDEX_LIMIT:
                arrays.check_count(self.dialect, "NNZH", count, 1)
            if not LAGRANGIAN <= function <= self.nonlinear_count:
                raise BadIndex(
                    f"IDF = {function}, but it must lie between -1 and {self.nonlinear_count}, "
                    "the number of nonlinear constraints."
                )
            packed = pack(self._triangle, count, rows, columns)
            if switches_route:
                self.patterns = {function: packed}
            else:
                patterns[function] = packed

    def change_options(self, settings: Iterable[Setting]) -> None:
        """Apply settings that have been read and checked."""
        with self.lock:
            self.check_idle()
            self.options.apply(settings)

    def reported_options(self) -> Options:
        """Return the options as a caller reads them, with the choices made on its behalf."""
        if self.patterns and self.life_cycle.reports_exact_hessians_early:
            self.options.choices.setdefault(HESSIAN_MODE.name, "Exact")
        return self.options

    def _check_open(self) -> None:
        self.check_idle()
        if self.was_solved:
            self.life_cycle.after_solve()

    def _check_objective_open(self) -> None:
        self._check_open()
        if self.objective is not None:
            self.life_cycle.redefining("an objective")

    def _replace_objective(self, objective: Objective | None) -> None:
        if objective is not None and objective.is_zero and not self.life_cycle.keeps_zero_objective:
            objective = None
        if self.has_nonlinear_objective or (objective and objective.kind == "nonlinear"):
            self.patterns.pop(OBJECTIVE, None)
            self.patterns.pop(LAGRANGIAN, None)
        self.objective = objective

    def _jacobian_entry_count(self) -> int:
        return self.linear.entry_count + len(self.nonlinear.entries.rows)

    def _entries(
        self, suffix: str, name: str, row_count: int, count: int, rows: Indices, columns: Indices
    ) -> Entries:
        shape = Shape(self.dialect, suffix, name, row_count, self.variable_count)
        return unpack(pack(shape, count, rows, columns), self.dialect.base)

    def _bounds(self, lower: Reals, upper: Reals, count: int) -> Bounds:
        return arrays.bounds(self.dialect, lower, upper, count, self.options[INFINITE_BOUND_SIZE])
