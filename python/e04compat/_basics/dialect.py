"""How a caller counts and what it calls its arguments, so that messages speak its language."""

from collections.abc import Mapping

LAGRANGIAN = -1
OBJECTIVE = 0  # Nonlinear constraints are the functions 1, 2, ...


class Dialect:
    """An index base, and the caller's names for the Fortran arguments."""

    __slots__ = ("base", "names")

    def __init__(self, base: int, names: Mapping[str, str]) -> None:
        self.base = base
        self.names = names

    def name(self, argument: str) -> str:
        """Name an argument or a routine."""
        return self.names.get(argument, argument)

    def element(self, array: str, position: int) -> str:
        """Name the element at a zero-based position."""
        name = self.name(array)
        return f"{name}({position + 1})" if self.base else f"{name}[{position}]"

    def function(self, number: int) -> str:
        """Name the function that a Hessian belongs to."""
        words = {LAGRANGIAN: "the Lagrangian", OBJECTIVE: "the objective"}.get(
            number, f"nonlinear constraint {number - 1 + self.base}"
        )
        return f"{words} (IDF = {number})" if self.base else words


FORTRAN = Dialect(1, {})
