"""The Hessian patterns that E04RLF declares."""

from typing import NamedTuple

import numpy as np

from .._basics.arrays import Indices, Integers, check_count
from .._basics.dialect import LAGRANGIAN, OBJECTIVE
from .._basics.errors import BadFunction, WrongPhase
from .entries import NO_ENTRIES, Entries, Packed, entry_count, pack, unpack
from .rules import Rules
from .variables import Variables


class StackedPatterns(NamedTuple):
    """The Hessian patterns of consecutive functions, end to end."""

    first_function: int
    starts: Integers  # One more than there are patterns.
    entries: Entries

    @property
    def functions(self) -> Integers:
        """The function that each entry belongs to."""
        numbers = np.arange(self.first_function, self.first_function + len(self.starts) - 1)
        return np.repeat(numbers, np.diff(self.starts))


NO_PATTERNS = StackedPatterns(0, np.zeros(1, np.int64), NO_ENTRIES)


class Hessians:
    """A pattern for the Lagrangian, or some for single functions, by function number."""

    def __init__(self, rules: Rules, variables: Variables) -> None:
        self.patterns: dict[int, Packed] = {}
        self._rules, self._variables = rules, variables
        self._has_objective = False
        self._constraint_count = 0

    def declare(self, function: int, count: int, rows: Indices, columns: Indices) -> None:
        """Declare where the upper triangle of a function's Hessian can be nonzero."""
        self.check_takes_pattern(function)
        patterns = self.patterns
        switches_route = LAGRANGIAN in patterns or (function == LAGRANGIAN and patterns)
        if switches_route or function in patterns:
            self._rules.life_cycle.displacing_pattern(function, patterns)
        check_count(self._rules.dialect, "NNZH", count, 1)
        if not LAGRANGIAN <= function <= self._constraint_count:
            raise BadFunction(
                f"IDF = {function}, but it must lie between -1 and {self._constraint_count}, "
                "the number of nonlinear constraints."
            )
        packed = pack(self._variables.triangle("H"), count, rows, columns)
        if switches_route:
            patterns.clear()
        patterns[function] = packed

    def check_takes_pattern(self, function: int) -> None:
        """Refuse the Hessian of a function that is not nonlinear."""
        if self._has_objective or (self._constraint_count and function != OBJECTIVE):
            return
        dialect = self._rules.dialect
        name = dialect.name
        if not self._constraint_count:
            raise WrongPhase(
                "The problem has no nonlinear objective and no nonlinear constraints, so it has "
                f"no Hessian to declare. Call {name('E04RGF')} or {name('E04RKF')} first."
            )
        raise WrongPhase(
            f"A Hessian was given for {dialect.function(OBJECTIVE)}, but the objective is "
            f"not nonlinear. Only one declared with {name('E04RGF')} takes a pattern."
        )

    def on_new_objective(self, is_nonlinear: bool) -> None:
        """Drop the patterns that covered the old objective, or fail to cover the new."""
        if self._has_objective or is_nonlinear:
            self.patterns.pop(OBJECTIVE, None)
            self.patterns.pop(LAGRANGIAN, None)
        self._has_objective = is_nonlinear

    def on_new_constraints(self, count: int) -> None:
        """Do likewise for the nonlinear constraints."""
        if count or self._constraint_count:
            self.patterns = {k: kept for k, kept in self.patterns.items() if k == OBJECTIVE}
        self._constraint_count = count

    def entries(self, function: int) -> Entries:
        """Return one function's pattern."""
        return unpack(self.patterns[function], self._rules.dialect.base)

    def stacked(self, functions: range | list[int]) -> StackedPatterns:
        """Lay patterns end to end, without a numpy call for each."""
        if len(functions) == 1 and functions[0] in self.patterns:
            entries = self.entries(functions[0])
            return StackedPatterns(functions[0], np.array((0, len(entries.rows))), entries)
        patterns = [self.patterns.get(function, b"") for function in functions]
        indices = np.frombuffer(b"".join(patterns), np.int32)  # type: ignore[arg-type]
        indices = indices - np.int32(self._rules.dialect.base)
        counts = np.array([0, *map(entry_count, patterns)], np.int64)
        is_row = np.repeat(np.tile((True, False), len(patterns)), np.repeat(counts[1:], 2))
        entries = Entries(indices[is_row], indices[~is_row])
        return StackedPatterns(functions[0], counts.cumsum(), entries)
