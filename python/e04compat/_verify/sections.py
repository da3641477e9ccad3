"""The checks that a problem calls for, in the order of the report."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from .._basics.arrays import Reals
from .._basics.dialect import LAGRANGIAN, OBJECTIVE, Dialect
from .._evaluation.flatten import FlatProblem
from .._evaluation.plan import EXACT, Plan
from .._model.entries import Entries
from . import slips
from .claim import Claim
from .hessians import Gradients, hessian_findings
from .report import MOST_FINDINGS, Finding, Report, Section
from .sampling import Function, Point, Sampler, Unevaluable
from .search import find_faults


def verify(flat: FlatProblem, plan: Plan, dialect: Dialect, start: Reals) -> Report:
    """Check every derivative and pattern that a solve would use."""
    sections: list[Section] = []
    sampler = Sampler(flat)
    with np.errstate(all="ignore"):
        try:
            sections.extend(
                _Checks(sampler, plan, dialect.base, sampler.point_near(start)).sections()
            )
        except Unevaluable as error:
            title = "The remaining derivatives" if sections else "Derivatives"
            sections.append(Section(title, obstacle=str(error)))
    flat.nlp.fault.occurred = False
    return Report(sections, dialect)


def _section(
    title: str, found: Iterable[Finding], explain: Callable[[list[Finding]], tuple[str, ...]]
) -> Section:
    """Take distinct findings up to the cap, which also ends the search for more."""
    distinct: dict[tuple[int | None, int, int], Finding] = {}
    for finding in found:
        distinct.setdefault((finding.idf, finding.row, finding.column), finding)
        if len(distinct) == MOST_FINDINGS:
            break
    findings = sorted(distinct.values(), key=lambda finding: finding[1:4])
    return Section(title, tuple(findings), explain(findings))


class _Checks:
    def __init__(self, sampler: Sampler, plan: Plan, base: int, point: Point) -> None:
        self.base = base
        self.sampler = sampler
        self.point = point
        self.flat, self.plan = sampler.flat, plan
        self.patterns = sampler.flat.patterns
        self.has_values = self.plan.hessian_mode == EXACT
        objective = self.plan.objective if self.plan.calls_objective else None
        self.gradient_entries = objective and Entries(0 * objective.indices, objective.indices)

    def sections(self) -> Iterator[Section]:
        sampler = self.sampler
        if self.gradient_entries:
            yield self._first_derivatives(
                "gradient", sampler.objective, sampler.gradient, self.gradient_entries
            )
        if self.flat.nonlinear_count:
            yield self._first_derivatives(
                "Jacobian", sampler.constraints, sampler.jacobian, self.flat.nonlinear_entries
            )
        if LAGRANGIAN in self.plan.functions:
            yield from self._lagrangian()
        elif self.plan.functions:
            yield from self._single_functions()

    def _first_derivatives(
        self, kind: str, function: Function, derivative: Function, entries: Entries
    ) -> Section:
        values = derivative(self.point.x)
        claim = Claim(function, self.point, entries, values, np.zeros(len(values)))
        found = (
            Finding(kind, None, row, column, k, 0.0 if k is None else float(values[k]), estimate)
            for row, column, k, estimate in find_faults(claim, self.sampler, None)
        )
        title = "Gradient of the objective" if kind == "gradient" else "Jacobian of the constraints"
        section = _section(title, found, lambda f: slips.recognise(f, values, slips.WRONG_SIGN))
        return self._qualified(section, self.point.hidden[kind != "gradient"], claim.undecided)

    def _qualified(self, section: Section, is_hidden: bool, undecided: list[int]) -> Section:
        """Keep a section that found nothing from saying OK, if it could not have told."""
        if section.findings or not (is_hidden or undecided):
            return section
        if is_hidden:
            cause = "Near the start a function changes too little to show through its rounding."
        else:
            column = min(undecided) + self.base
            cause = f"Along variable {column} a function is too rough to be differenced."
        return section._replace(obstacle=cause)

    def _hessian(
        self,
        title: str,
        gradients: Gradients,
        part: slice,
        values: Reals | None,
        wrong_sign: str = slips.WRONG_SIGN,
    ) -> Section:
        undecided: list[int] = []
        found = hessian_findings(self.sampler, self.point, gradients, part, values, undecided)
        if values is None:
            return _section(f"{title}, pattern only", found, lambda findings: ())
        section = _section(title, found, lambda f: slips.recognise(f, values[part], wrong_sign))
        return self._qualified(section, False, undecided)

    def _values(self, sigma: float, multipliers: Reals) -> Reals | None:
        return self.sampler.hessians(self.point.x, sigma, multipliers) if self.has_values else None

    def _single_functions(self) -> Iterator[Section]:
        unused = slips.UNUSED_WEIGHT
        values = self._values(unused, np.full(self.flat.nonlinear_count, unused))
        split = 0
        if self.gradient_entries:
            split = int(self.patterns.starts[1])
            rows, columns = self.gradient_entries
            gradients = Gradients(self.sampler.gradient, rows + OBJECTIVE, columns)
            yield self._hessian("Hessian of the objective", gradients, slice(0, split), values)
        if self.flat.nonlinear_count:
            rows, columns = self.flat.nonlinear_entries
            gradients = Gradients(self.sampler.jacobian, rows + 1, columns)
            yield self._hessian(
                "Hessians of the constraints", gradients, slice(split, None), values
            )

    def _lagrangian(self) -> Iterator[Section]:
        """Check the objective's and the constraints' terms apart, lest one drown the other."""
        whole, title = slice(0, None), "Hessian of the Lagrangian"
        is_single = self.flat.nonlinear_count == 1  # Then the values shown are easy to check.
        weights = np.ones(1) if is_single else self.sampler.constraint_weights(self.point)
        unweighted = self._values(0, 0 * weights)
        objective_term = constraint_term = None
        sections = []
        ignores_sigma = False
        if self.gradient_entries:
            rows, columns = self.gradient_entries
            objective_term = self._values(1, 0 * weights)
            gradients = Gradients(self.sampler.gradient, rows + LAGRANGIAN, columns)
            name = f"{title} at SIGMA = 1, LAMBDA = 0"
            sections.append(self._hessian(name, gradients, whole, objective_term))
            if objective_term is not None and unweighted is not None:
                ignores_sigma = bool(unweighted.any() and (unweighted == objective_term).all())
        if self.flat.nonlinear_count:
            owners, columns = self.flat.nonlinear_entries
            constraint_term = self._values(0, weights)
            if ignores_sigma and constraint_term is not None and unweighted is not None:
                constraint_term -= unweighted
            gradients = Gradients(
                lambda x: weights[owners] * self.sampler.jacobian(x),
                np.full(len(owners), LAGRANGIAN),
                columns,
            )
            name = f"{title} at SIGMA = 0, LAMBDA {'= 1' if is_single else 'random'}"
            sections.append(
                self._hessian(name, gradients, whole, constraint_term, slips.LAMBDA_SIGN)
            )
        yield from sections
        is_right = all(f.is_missing for section in sections for f in section.findings)
        if self.has_values and (is_right or ignores_sigma):
            terms = [
                term if term is not None else 0.0 for term in (objective_term, constraint_term)
            ]
            cause = slips.SIGMA_IGNORED if ignores_sigma else slips.NOT_LINEAR
            yield self._mixture(f"{title} at SIGMA = 0.6, LAMBDA negative", weights, terms, cause)

    def _mixture(
        self, title: str, weights: Reals, terms: list[Reals | float], cause: str
    ) -> Section:
        """Check that the two terms, each right alone, are weighted and added as they should be."""
        given = self.sampler.hessians(self.point.x, 0.6, -0.7 * weights)
        expected = np.broadcast_to(0.6 * terms[0] - 0.7 * terms[1], given.shape)
        sizes = np.abs(terms[0]) + np.abs(terms[1]) + np.abs(given)
        rows, columns = self.patterns.entries
        found = (
            Finding("Hessian", LAGRANGIAN, int(rows[k]), int(columns[k]), int(k), *map(float, pair))
            for k in np.flatnonzero(np.abs(given - expected) > 1e-5 * sizes + 1e-12 * sizes.max())
            for pair in [(given[k], expected[k])]
        )
        return _section(title, found, lambda findings: (cause,) if findings else ())
