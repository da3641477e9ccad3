"""Numbered things that have bounds: the variables, and each kind of constraint."""

import numpy as np

from .._basics import arrays
from .._basics.arrays import NO_REALS, Bounds, Indices
from .._basics.errors import BadEntry
from .rules import Rules

_NO_BOUNDS = Bounds(NO_REALS, NO_REALS)


class Rows:
    """Edits are only noted, and merged when the bounds are read, so that each stays cheap."""

    kind = ""  # What one of them is called.

    def __init__(self, rules: Rules, count: int = 0) -> None:
        self.count = count
        self.disabled: set[int] = set()
        self._rules = rules
        self._bound_blocks: list[Bounds] = []  # Of the first rows. Any others are free.
        self._rebounded: dict[int, tuple[float, float]] = {}

    @property
    def bounds(self) -> Bounds:
        """The bounds of every row. The arrays are never changed once they have been read."""
        blocks = self._bound_blocks
        if missing := self.count - sum(len(block.lower) for block in blocks):
            blocks = [*blocks, Bounds(np.full(missing, -np.inf), np.full(missing, np.inf))]
        if len(blocks) < 2 and not self._rebounded:
            return blocks[0] if blocks else _NO_BOUNDS
        whole = Bounds(*map(np.concatenate, zip(*blocks, strict=True)))
        for row, (lower, upper) in self._rebounded.items():
            whole.lower[row], whole.upper[row] = lower, upper
        self._bound_blocks, self._rebounded = [whole], {}
        return whole

    def set_bound(self, index: int, lower: float, upper: float) -> None:
        """Set both bounds of one row."""
        row = arrays.index_within(self._rules.dialect, "IDX", index, self.count)
        self._rebounded[row] = self._rules.bound(lower, upper)

    def switch(self, count: int, indices: Indices, is_on: bool) -> None:
        """Enable or disable some rows."""
        dialect = self._rules.dialect
        rows = arrays.indices_within(dialect, "IDX", indices, count, self.count, BadEntry).tolist()
        (self.disabled.difference_update if is_on else self.disabled.update)(rows)

    def _append(self, bounds: Bounds) -> None:
        self._bound_blocks.append(bounds)
        self.count += len(bounds.lower)

    def _replace_all(self, bounds: Bounds) -> None:
        self._bound_blocks, self._rebounded, self.count = [bounds], {}, len(bounds.lower)
