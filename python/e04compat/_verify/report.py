"""What a check of derivatives found."""

from collections.abc import Iterator
from typing import NamedTuple

from .._basics.dialect import Dialect

MOST_FINDINGS = 20  # In one section.

_ARRAYS = {"gradient": "FDX", "Jacobian": "GDX", "Hessian": "HX"}


class Finding(NamedTuple):
    """A wrong value, or an entry that is missing from its pattern. Indices are zero-based."""

    derivative: str  # "gradient", "Jacobian" or "Hessian"
    idf: int | None  # For a Hessian: -1 the Lagrangian, 0 the objective, k + 1 constraint k.
    row: int
    column: int
    position: int | None  # Among the values returned; None if the entry is missing.
    given: float
    estimate: float

    @property
    def is_missing(self) -> bool:
        """Whether the pattern lacks this entry."""
        return self.position is None


class Section(NamedTuple):
    """The check of one derivative."""

    title: str
    findings: tuple[Finding, ...] = ()
    slips: tuple[str, ...] = ()
    obstacle: str = ""  # Why it could not be checked, if so.


class Report:
    """The outcome of checking derivatives. `str` gives the text that a solve prints."""

    def __init__(self, sections: list[Section], dialect: Dialect) -> None:
        self._sections = sections
        self._dialect = dialect
        self.findings = tuple(finding for section in sections for finding in section.findings)
        self.slips = tuple(dict.fromkeys(slip for section in sections for slip in section.slips))

    @property
    def ok(self) -> bool:
        """Whether everything could be checked, and nothing was found."""
        return not self.findings and not any(section.obstacle for section in self._sections)

    def lines(self) -> Iterator[str]:
        """Yield the report's text."""
        yield " Derivative check, at a point near the start"
        if not self._sections:
            yield "   Nothing to check: no function is nonlinear."
        for title, findings, slips, obstacle in self._sections:
            if obstacle:
                yield f"   {title}: not checked. {obstacle}"
            elif len(findings) < MOST_FINDINGS:
                yield f"   {title}: {len(findings) or 'OK'}{' to mend' if findings else ''}"
            else:
                yield f"   {title}: stopped after the first {len(findings)} to mend"
            yield from (f"     {self._describe(finding)}" for finding in findings)
            yield from (f"     Likely cause: {slip}." for slip in slips)
        kinds = {finding.derivative for finding in self.findings}
        if "Hessian" in kinds and len(kinds) > 1:
            yield "   Hessians are judged by the first derivatives, so mend those first."

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _describe(self, finding: Finding) -> str:
        dialect = self._dialect
        place = f"column {finding.column + dialect.base}"
        if finding.derivative != "gradient":
            place = f"row {finding.row + dialect.base}, {place}"
        if finding.idf is not None:
            owner = f"IDF = {finding.idf}" if dialect.base else dialect.function(finding.idf)
            place = f"{owner}, {place}"
        estimate = f"estimated {finding.estimate:.6E}"
        if finding.position is None:
            return f"{place}: missing from the pattern, {estimate}"
        element = dialect.element(_ARRAYS[finding.derivative], finding.position)
        return f"{place}, {element}: wrong value, given {finding.given:.6E}, {estimate}"
