"""What the parts of one problem have in common."""

from .._basics import arrays
from .._basics.arrays import Bounds, Reals
from .._basics.dialect import Dialect
from .._options.table import INFINITE_BOUND_SIZE
from .._options.values import Options
from .lifecycle import Editable


class Rules:
    """The caller's dialect and Mark, and the checks that span the parts."""

    def __init__(self, life_cycle: Editable, dialect: Dialect, options: Options) -> None:
        self.life_cycle = life_cycle
        self.dialect = dialect
        self.row_count = self.entry_count = 0  # Of all the constraints together.
        self._options = options

    def bounds(self, lower: Reals, upper: Reals, count: int) -> Bounds:
        """Check bounds, and interpret them by the Infinite Bound Size of this moment."""
        return arrays.bounds(self.dialect, lower, upper, count, self._options[INFINITE_BOUND_SIZE])

    def bound(self, lower: float, upper: float) -> tuple[float, float]:
        """Do the same for one pair."""
        return arrays.bound(self.dialect, lower, upper, self._options[INFINITE_BOUND_SIZE])

    def check_row_count(self, name: str, count: int, replaced: int = 0) -> None:
        """Check a number of new constraints, which must fit beside the others."""
        arrays.check_count(self.dialect, name, count, 0, self.row_count - replaced)

    def check_entry_count(self, name: str, count: int, least: int, replaced: int = 0) -> None:
        """Check a number of new matrix entries likewise."""
        arrays.check_count(self.dialect, name, count, least, self.entry_count - replaced)
