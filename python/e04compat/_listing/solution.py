"""The tables of Print Solution."""

from collections.abc import Iterator

import numpy as np

from .._basics.ending import Solution
from .._model.model import Model


def solution_lines(model: Model, solution: Solution, with_multipliers: bool) -> Iterator[str]:
    """Yield the variables and, if asked, each block of multipliers."""
    base = model.dialect.base
    free = np.full(model.variable_count, np.inf)
    lower, upper = model.bounds or (-free, free)
    yield from _heading("Primal variables", "Lower bound", "Value", "Upper bound")
    for index, row in enumerate(zip(lower, solution.x, upper, strict=True), base):
        yield _row(index, *row)
    if not with_multipliers:
        return
    pairs = iter(solution.multipliers.reshape(-1, 2))
    for title, bounds in (
        ("Box bounds", model.bounds),
        ("Linear constraints", model.linear.joined().bounds),
        ("Nonlinear constraints", model.nonlinear.bounds),
    ):
        if bounds and len(bounds.lower):
            labels = ("Lower bound", "Multiplier", "Upper bound", "Multiplier")
            yield from _heading(f"{title} dual variables", *labels)
            for index, (low, high, pair) in enumerate(zip(*bounds, pairs, strict=False), base):
                yield _row(index, low, pair[0], high, pair[1])


def _heading(title: str, *labels: str) -> tuple[str, ...]:
    return "", f" {title}:", f" {'idx':>9}" + "".join(f"{label:>16}" for label in labels)


def _row(index: int, *values: float) -> str:
    return f" {index:9}" + "".join(f"{value:16.6E}" for value in values).replace("INF", "inf")
