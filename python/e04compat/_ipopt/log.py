"""Ipopt's log on its way to a unit, edited so that several runs read as one."""

import re
from collections.abc import Callable, Iterable

_ROW = re.compile(r" *(\d+)(?=[r ] *-?\d\.\d{7}e)")
_NUMBERED = re.compile(r"(?<=Iteration)(:? +)(\d+)")
_MA27 = re.compile("ma27", re.IGNORECASE)  # What Ipopt takes our factorisations for.
_SUMMARY_BEGINS = ("Number of Iterations....:", "EXIT:")
# These describe Ipopt's relaxed and scaled point, and its last run alone.
_FIGURES = re.compile(
    r"Number of (Iterations|.* evaluations)| +\(scaled\)|Total seconds in IPOPT  |EXIT:|$"
    r"|(Objective|Dual inf|Constraint viol|Variable bound viol|Complementarity|Overall NLP)[\w .]*:"
)


class UnitLog:
    """Writes the iterations as they come, and holds each summary back."""

    def __init__(self, write: Callable[[Iterable[str]], None], is_factorised_here: bool) -> None:
        self._write = write
        self._is_factorised_here = is_factorised_here
        self._summary: list[str] = []
        self._blanks = 0
        self._earlier_iterations = 0
        self._is_repeating = False

    def go_on(self, earlier_iterations: int) -> None:
        """Expect another run, whose heading and first point have been shown already."""
        self._summary, self._blanks = [], 0
        self._earlier_iterations, self._is_repeating = earlier_iterations, True

    def take(self, line: str) -> None:
        """Take one of Ipopt's lines."""
        if self._is_factorised_here and _MA27.search(line):
            if line.startswith("This is Ipopt"):
                line = _MA27.sub("chosen by e04compat", line)
            elif "negevals" in line:
                line = line.partition(": ")[2]
            else:
                return
        if self._summary or line.startswith(_SUMMARY_BEGINS):
            self._summary.append(line)
        elif self._is_repeating:
            self._is_repeating = not _ROW.match(line)
        elif not line:
            self._blanks += 1
        else:
            self._write([*[""] * self._blanks, self._renumbered(line)])
            self._blanks = 0

    @property
    def details(self) -> list[str]:
        """What the last summary had beside its figures and its verdict: timings and arrays."""
        return [line for line in self._summary if not _FIGURES.match(line)]

    @property
    def verdict(self) -> str:
        """Ipopt's own words for how its last run ended."""
        return next((line[6:] for line in self._summary if line.startswith("EXIT: ")), "")

    def _renumbered(self, line: str) -> str:
        if not self._earlier_iterations:
            return line
        line = _NUMBERED.sub(lambda at: f"{at[1]}{int(at[2]) + self._earlier_iterations}", line)
        row = _ROW.match(line)
        return f"{int(row[1]) + self._earlier_iterations:4}{line[row.end() :]}" if row else line
