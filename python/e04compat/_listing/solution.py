"""The summary of a solve, and the tables of Print Solution."""

from collections.abc import Iterator

from .._evaluation.results import Solution
from .._model.model import Model


def summary_lines(
    solution: Solution, factorisations: str, details: list[str], verdict: str
) -> Iterator[str]:
    """Yield the figures of RINFO and STATS, then the solver's details, then the verdict."""
    found, counts = solution.measures, solution.counts
    yield from ("", f"Number of Iterations....: {counts.iterations}", "")
    for label, figure in (
        ("Objective", found.objective),
        ("Dual infeasibility", found.stationarity),
        ("Constraint violation", found.violation),
        ("Complementarity", found.complementarity),
        ("Overall NLP error", found.overall_error),
    ):
        yield f"{label:.<24}: {figure:24.16e}"
    yield ""
    for label, count in (
        ("objective function", counts.objectives),
        ("objective gradient", counts.gradients),
        ("constraint", counts.constraints),
        ("constraint Jacobian", counts.jacobians),
        ("Lagrangian Hessian", counts.hessians),
    ):
        yield f"{f'Number of {label} evaluations':<53}= {count}"
    yield f"{'Linear systems factorised':<53}= {factorisations}"
    yield f"{'Total seconds':<53}= {counts.seconds:.3f}"
    yield from (*details, "", *f"EXIT: {verdict}".splitlines())


def unchecked_lines(model: Model) -> Iterator[str]:
    """Yield what a check of derivatives has passed over."""
    for rows in (model.variables, model.nonlinear):
        if count := len(rows.disabled):
            yield f"   Left out as disabled: {count} {rows.kind}{'s' * (count > 1)}."


def solution_lines(model: Model, solution: Solution, with_multipliers: bool) -> Iterator[str]:
    """Yield the variables and, if asked, each block of multipliers."""
    base = model.dialect.base
    lower, upper = model.variables.bounds
    yield from _heading("Primal variables", "Lower bound", "Value", "Upper bound")
    for index, row in enumerate(zip(lower, solution.x, upper, strict=True), base):
        yield _row(index, *row)
    if not with_multipliers:
        return
    pairs = iter(solution.multipliers.reshape(-1, 2))
    for title, bounds in (
        ("Box bounds", model.variables.are_bounded and model.variables.bounds),
        ("Linear constraints", model.linear.bounds),
        ("Quadratic constraints", model.quadratic.bounds),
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
    return f" {index:9}" + "".join(f"{value:16.6E}" for value in values).replace(
        "INF", "inf"
    ).replace("NAN", "NaN")
