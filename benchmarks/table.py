"""The benchmark's output: Markdown tables."""

from typing import NamedTuple

HEADING = "| Measure | e04compat | Reference | Ratio | Target |\n|---|--:|--:|--:|---|"


class Row(NamedTuple):
    """One figure beside its reference, and the most that their ratio should be."""

    name: str
    ours: float
    reference: float
    unit: str
    target: float | None

    def __str__(self) -> str:
        ratio = self.ours / self.reference
        verdict = ""
        if self.target:
            verdict = f"{self.target:.3g}{'' if round(ratio, 2) <= self.target else ', missed'}"
        figures = (
            f"{float(f'{value:.3g}'):g} {self.unit}" for value in (self.ours, self.reference)
        )
        digits = ".2f" if ratio >= 0.1 else ".2g"
        return f"| {self.name} | {' | '.join(figures)} | {ratio:{digits}} | {verdict} |"
