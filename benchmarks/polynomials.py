"""Problems with polynomial functions, differentiated here and written out for polynomial.c."""

from pathlib import Path
from typing import Any

import numpy as np

OBJECTIVE, NONE = -1, 1e20
_TERM = np.dtype(
    [("coefficient", "f8"), ("place", "i4"), ("row", "i4"), ("degree", "i4"), ("variables", "5i4")]
)


class Polynomials:
    """An objective and constraints, each a sum of monomials."""

    def __init__(self, start: Any, lower: Any = -NONE, upper: Any = NONE) -> None:
        self._variables = np.broadcast_arrays(np.ravel(start), lower, upper)
        self._bounds = np.empty((2, 0))
        self._terms = [np.empty(0, _TERM)]

    def rows(self, count: int, lower: Any, upper: Any) -> Any:
        """Add constraints, and return their numbers."""
        new = [np.broadcast_to(side, count) for side in (lower, upper)]
        self._bounds = np.hstack((self._bounds, new))
        return np.arange(count) + self._bounds.shape[1] - count

    def add(self, row: Any, coefficient: Any, *variables: Any) -> None:
        """Add coefficient * the product of the variables to a row. The arguments broadcast."""
        row, coefficient, *factors = map(
            np.ravel, np.broadcast_arrays(row, coefficient, *variables)
        )
        terms = np.zeros(len(row), _TERM)
        terms["row"], terms["coefficient"], terms["degree"] = row, coefficient, len(factors)
        for k, factor in enumerate(factors):
            terms["variables"][:, k] = factor
        self._terms.append(terms)

    def add_square(self, weight: Any, *parts: tuple[Any, ...]) -> None:
        """Add weight * (a sum of monomials) ** 2 to the objective."""
        for a, *first in parts:
            for b, *second in parts:
                self.add(OBJECTIVE, weight * a * b, *first, *second)

    def write(self, path: Path) -> None:
        """Write the bounds, the patterns, and the terms of the five routines."""
        terms = np.concatenate(self._terms)
        first, by = _differentiated(terms)
        first["place"] = by
        second, again = _differentiated(first)
        is_upper = second["place"] <= again
        second, again = second[is_upper], again[is_upper]
        jacobian = first[first["row"] >= 0]
        patterns = []
        for part, entries in (
            (jacobian, (jacobian["row"], jacobian["place"])),
            (second, (second["place"], again)),
        ):
            pattern, places = np.unique(entries, axis=1, return_inverse=True)
            patterns += list(pattern.astype("i4") + 1)
            part["place"] = places.ravel()
        terms["place"] = terms["row"].clip(0)
        is_row = terms["row"] >= 0
        sums = terms[~is_row], first[first["row"] < 0], terms[is_row], jacobian, second
        reals = [np.array(side, float) for side in (*self._variables, *self._bounds)]
        with path.open("wb") as file:
            for array in (*reals, *patterns, *sums):
                file.write(np.int32(len(array)).tobytes() + array.tobytes())


def _differentiated(terms: Any) -> tuple[Any, Any]:
    """Return the terms of every partial derivative, and the variable that each is taken by."""
    parts, variables = [], []
    for k in range(4):
        part = terms[terms["degree"] > k]
        variables.append(part["variables"][:, k].copy())
        part["variables"][:, k:-1] = part["variables"][:, k + 1 :].copy()
        part["degree"] -= 1
        parts.append(part)
    return np.concatenate(parts), np.concatenate(variables)
