"""The parts of a problem, as checked and zero-based."""

from typing import Literal, NamedTuple

import numpy as np

from .._basics.arrays import NO_INDICES, NO_REALS, Bounds, Integers, Reals
from .entries import Entries, Packed

NO_ENTRIES = Entries(NO_INDICES, NO_INDICES)


class Objective(NamedTuple):
    """c'x + x'Hx/2, or a function whose gradient is nonzero at `indices`."""

    kind: Literal["linear", "quadratic", "nonlinear"]
    indices: Integers
    coefficients: Reals = NO_REALS
    hessian: Entries = NO_ENTRIES
    hessian_values: Reals = NO_REALS

    @property
    def is_zero(self) -> bool:
        """Whether it depends on no variable."""
        return not len(self.indices) and not len(self.hessian_values)


class Constraints(NamedTuple):
    """Rows with bounds: the matrix B, or the pattern of a Jacobian."""

    bounds: Bounds
    entries: Entries
    values: Reals = NO_REALS


NO_CONSTRAINTS = Constraints(Bounds(NO_REALS, NO_REALS), NO_ENTRIES)


class LinearRows:
    """Linear constraints. Blocks are joined only when read, so that appending stays cheap."""

    def __init__(self) -> None:
        self.count = 0
        self.entry_count = 0
        self._blocks: list[Constraints] = []

    def append(self, block: Constraints) -> None:
        """Add rows, which the block numbers from zero."""
        entries = Entries(block.entries.rows + np.int32(self.count), block.entries.columns)
        self._blocks.append(Constraints(block.bounds, entries, block.values))
        self.count += len(block.bounds.lower)
        self.entry_count += len(block.values)

    def replace(self, row: int, block: Constraints) -> None:
        """Put a block of one row in the place of an existing row."""
        whole = self.joined()
        kept = whole.entries.rows != row
        bounds = Bounds(whole.bounds.lower.copy(), whole.bounds.upper.copy())
        bounds.lower[row], bounds.upper[row] = block.bounds.lower[0], block.bounds.upper[0]
        entries = Entries(
            np.concatenate((whole.entries.rows[kept], block.entries.rows + np.int32(row))),
            np.concatenate((whole.entries.columns[kept], block.entries.columns)),
        )
        values = np.concatenate((whole.values[kept], block.values))
        self._blocks = [Constraints(bounds, entries, values)]
        self.entry_count = len(values)

    def joined(self) -> Constraints:
        """Return all the rows as one block."""
        if len(self._blocks) > 1:
            fields = ((*block.bounds, *block.entries, block.values) for block in self._blocks)
            lower, upper, rows, columns, values = map(np.concatenate, zip(*fields, strict=True))
            self._blocks = [Constraints(Bounds(lower, upper), Entries(rows, columns), values)]
        return self._blocks[0] if self._blocks else NO_CONSTRAINTS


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


def stack(patterns: list[Packed], first_function: int, base: int) -> StackedPatterns:
    """Lay patterns end to end, without a numpy call for each."""
    indices = np.frombuffer(b"".join(patterns), np.int32) - np.int32(base)  # type: ignore[arg-type]
    if len(patterns) == 1:
        half = len(indices) // 2
        entries = Entries(indices[:half], indices[half:])
        return StackedPatterns(first_function, np.array((0, half), np.int64), entries)
    counts = np.array([0, *map(entry_count, patterns)], np.int64)
    is_row = np.repeat(np.tile((True, False), len(patterns)), np.repeat(counts[1:], 2))
    entries = Entries(indices[is_row], indices[~is_row])
    return StackedPatterns(first_function, counts.cumsum(), entries)


def entry_count(pattern: Packed) -> int:
    """Return the number of entries in a packed pattern."""
    return len(pattern) // (8 if isinstance(pattern, bytes) else 2)
