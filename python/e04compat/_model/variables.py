"""The variables and their bounds."""

from .._basics.arrays import INDEX_LIMIT, Reals, check_count
from .._basics.errors import BadCount, Mismatch
from .entries import Shape
from .rows import Rows
from .rules import Rules


class Variables(Rows):
    """Nothing here grows with their number until the bounds are given or read."""

    kind = "variable"

    def __init__(self, rules: Rules, count: int) -> None:
        life_cycle = rules.life_cycle
        if not life_cycle.fewest_variables <= count <= INDEX_LIMIT:
            raise BadCount(
                f"{rules.dialect.name('NVAR')} = {count}, but it must lie between "
                f"{life_cycle.fewest_variables} and {INDEX_LIMIT}."
                f"{life_cycle.hint if count == 0 else ''}"
            )
        super().__init__(rules, count)
        self.are_bounded = False

    def check_count(self, count: int) -> None:
        """Refuse a number of variables other than the problem's."""
        if count != self.count:
            raise Mismatch(
                f"{self._rules.dialect.name('NVAR')} = {count}, "
                f"but the problem has n = {self.count} variables."
            )

    def set_bounds(self, count: int, lower: Reals, upper: Reals) -> None:
        """Bound them all."""
        if self.are_bounded:
            self._rules.life_cycle.redefining("bounds on its variables")
        self.check_count(count)
        self._replace_all(self._rules.bounds(lower, upper, count))
        self.are_bounded = True

    def set_bound(self, index: int, lower: float, upper: float) -> None:
        super().set_bound(index, lower, upper)
        self.are_bounded = True

    def add(self, count: int) -> int:
        """Append free variables, and return how many there now are."""
        check_count(self._rules.dialect, "NADD", count, 1, self.count)
        self.count += count
        return self.count

    def triangle(self, suffix: str) -> Shape:
        """Return the shape of an upper triangle, given as IROW<suffix> and ICOL<suffix>."""
        return Shape(self._rules.dialect, suffix, "n", self.count, self.count, is_triangle=True)

    def rectangle(self, suffix: str, row_count_name: str, row_count: int) -> Shape:
        """Return the shape of a matrix with a column for each variable."""
        return Shape(self._rules.dialect, suffix, row_count_name, row_count, self.count)
