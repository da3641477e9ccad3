"""The linear constraints."""

import numpy as np

from .._basics import arrays
from .._basics.arrays import NO_REALS, Indices, Reals
from .._basics.errors import BadCount, MissingPart
from .entries import NO_ENTRIES, Entries, Matrix, checked, keys_of
from .rows import Rows
from .rules import Rules
from .variables import Variables


class LinearRows(Rows):
    """Like the bounds, the matrix is put together only when it is read."""

    kind = "linear constraint"

    def __init__(self, rules: Rules, variables: Variables) -> None:
        super().__init__(rules)
        self._variables = variables
        self._blocks = [Matrix(NO_ENTRIES, NO_REALS)]
        self._written: dict[int, dict[int, float]] = {}  # By row and column, over the blocks.
        self._emptied: set[int] = set()  # Rows of which nothing in the blocks is left.

    def add(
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
        rules, life_cycle = self._rules, self._rules.life_cycle
        if self.count:
            life_cycle.redefining("linear constraints")
        if replaced_row:
            life_cycle.row_to_replace(replaced_row, self.count, row_count)
        rules.check_row_count("NCLIN", row_count)
        if not row_count:
            return self.count
        if count == 0 and life_cycle.fewest_linear_entries:
            raise BadCount(f"NNZB = 0, but it must be at least 1.{life_cycle.hint}")
        rules.check_entry_count("NNZB", count, life_cycle.fewest_linear_entries)
        entries = checked(self._variables.rectangle("B", "NCLIN", row_count), count, rows, columns)
        kept = arrays.coefficients(rules.dialect, "B", values, count)
        bounds = rules.bounds(lower, upper, row_count)
        rules.entry_count += count  # Until the next reading, what it replaces is counted too.
        if row := replaced_row:
            rules.entry_count -= len(self._written.get(row - 1, ()))
            self._written[row - 1] = dict(zip(entries.columns.tolist(), kept.tolist(), strict=True))
            self._emptied.add(row - 1)
            self._rebounded[row - 1] = bounds.lower[0], bounds.upper[0]
            return row
        entries.rows[:] += self.count
        self._blocks.append(Matrix(entries, kept))
        self._append(bounds)
        rules.row_count += row_count
        return self.count

    def set_coefficient(self, row: int, column: int, value: float) -> None:
        """Set one entry, which need not exist yet."""
        rules, dialect = self._rules, self._rules.dialect
        if not self.count:
            raise MissingPart(
                f"There are no linear constraints. Call {dialect.name('E04RJF')} first."
            )
        row = arrays.index_within(dialect, "IDLC", row, self.count)
        column = arrays.index_within(dialect, "ICOLBJ", column, self._variables.count)
        arrays.coefficient(dialect, "BIJ", value)
        written = self._written.setdefault(row, {})
        rules.entry_count += column not in written
        written[column] = value

    @property
    def matrix(self) -> Matrix:
        """All the rows' entries."""
        if len(self._blocks) > 1:
            self._blocks = [Matrix.joined(self._blocks)]
        if self._written:
            self._blocks = [self._overwritten(self._blocks[0])]
            self._written, self._emptied = {}, set()
        return self._blocks[0]

    def _overwritten(self, old: Matrix) -> Matrix:
        rows = self._written.values()
        entries = Entries(
            np.repeat(np.array(list(self._written), np.int32), list(map(len, rows))),
            np.array([column for row in rows for column in row], np.int32),
        )
        new = Matrix(entries, np.array([value for row in rows for value in row.values()], float))
        is_gone = np.isin(old.entries.rows, list(self._emptied))
        is_gone |= np.isin(keys_of(*old.entries), keys_of(*entries))
        self._rules.entry_count -= int(is_gone.sum())
        return Matrix.joined([old.part(~is_gone), new])
