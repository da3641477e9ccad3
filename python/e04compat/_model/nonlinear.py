"""The nonlinear constraints: their bounds, and the pattern of their Jacobian."""

from .._basics.arrays import Indices, Reals
from .entries import NO_ENTRIES, checked
from .hessians import Hessians
from .rows import Rows
from .rules import Rules
from .variables import Variables


class NonlinearRows(Rows):
    """They are always declared all at once."""

    kind = "nonlinear constraint"

    def __init__(self, rules: Rules, variables: Variables, hessians: Hessians) -> None:
        super().__init__(rules)
        self.entries = NO_ENTRIES
        self._variables, self._hessians = variables, hessians

    def set(
        self,
        row_count: int,
        lower: Reals,
        upper: Reals,
        count: int,
        rows: Indices,
        columns: Indices,
    ) -> None:
        """Declare them, in place of any there were."""
        rules, entries = self._rules, NO_ENTRIES
        rules.life_cycle.new_constraint_functions(self._hessians.patterns)
        if self.count:
            rules.life_cycle.redefining("nonlinear constraints")
        rules.check_row_count("NCNLN", row_count, replaced=self.count)
        if row_count:
            rules.check_entry_count("NNZGD", count, 1, replaced=len(self.entries.rows))
            shape = self._variables.rectangle("GD", "NCNLN", row_count)
            entries = checked(shape, count, rows, columns)
        bounds = rules.bounds(lower, upper, row_count)
        rules.row_count += row_count - self.count
        rules.entry_count += len(entries.rows) - len(self.entries.rows)
        self._replace_all(bounds)
        self.entries, self.disabled = entries, set()
        self._hessians.on_new_constraints(row_count)
