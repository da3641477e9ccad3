"""The benchmark's output: Markdown tables."""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple


class Row(NamedTuple):
    """One figure beside its reference."""

    name: str
    ours: float
    reference: float
    unit: str = ""

    def __str__(self) -> str:
        ratio = self.ours / self.reference
        figures = (
            f"{float(f'{value:.3g}'):g} {self.unit}" for value in (self.ours, self.reference)
        )
        digits = ".2f" if ratio >= 0.1 else ".2g"
        return f"| {self.name} | {' | '.join(figures)} | {ratio:{digits}} |"


def with_heading(section: Callable[[int], Iterator[Row]]) -> Callable[[int], Iterator[str]]:
    """Make a table of a section's rows."""

    @functools.wraps(section)
    def lines(rounds: int) -> Iterator[str]:
        yield "| Measure | e04compat | Reference | Ratio |\n|---|--:|--:|--:|"
        yield from map(str, section(rounds))

    return lines
