"""POUNCE, an interior point solver in Rust, on the same compiled functions through ctypes."""

from types import SimpleNamespace

import pounce

import programs
from workloads import Functions, Workload

_SECONDS_ALLOWED = 20.0


def pounce_seconds(workload: Workload) -> float:
    """Return the time of the solves, or NaN if one does not succeed."""
    f = Functions(workload)
    routines = SimpleNamespace(
        objective=f.objective,
        gradient=f.gradient,
        constraints=f.constraints,
        jacobian=f.jacobian,
        jacobianstructure=lambda: f.jacobian_pattern,
        hessian=lambda x, multipliers, sigma: f.hessian(x, sigma, multipliers),
        hessianstructure=lambda: f.hessian_pattern[::-1],
    )

    def solves() -> bool:
        problem = pounce.Problem(f.n, f.m, routines, *f.bounds, *f.row_bounds)
        problem.add_option("print_level", 0)
        problem.add_option("max_wall_time", _SECONDS_ALLOWED)
        return bool(problem.solve(f.start)[1]["status"] == 0)

    succeeded, seconds = programs.timed(lambda: all(solves() for _ in range(workload.repeats)))
    return seconds if succeeded else float("nan")
