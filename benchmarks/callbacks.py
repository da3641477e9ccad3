"""Python callbacks through e04compat, SciPy's trust-constr and CasADi's Ipopt interface.

All three get the same Python functions, which wrap the compiled workloads.
"""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

import casadi
import numpy as np
from scipy import optimize, sparse

import e04compat
import programs
from table import Row, with_heading
from workloads import DENSE, ELLIPTIC, HS71, OSCILLATOR, Functions, Workload

_WORKLOADS = (
    Workload("HS71", HS71, 0),
    Workload("2-D control, 1,800 variables", ELLIPTIC, 30),
    Workload("1-D control, 600 constraints", OSCILLATOR, 300),
    Workload("Dense, 200 variables", DENSE, 200),
)
_TOLERANCE, _MOST_ITERATIONS = 1e-8, 3000


def _ours(f: Functions) -> float:
    limits = {"Stop Tolerance 1": _TOLERANCE, "Outer Iteration Limit": _MOST_ITERATIONS}
    problem = e04compat.Problem(f.n, {"Print Level": 0, **limits})
    problem.set_objective(f.objective, f.gradient)
    problem.set_bounds(*f.bounds)
    problem.set_constraints(f.constraints, f.jacobian, f.jacobian_pattern, *f.row_bounds)
    problem.set_hessian(f.hessian_pattern, f.hessian)
    return problem.solve(f.start).objective


def _scipy(f: Functions) -> float:
    def hessian(x: Any, sigma: float, multipliers: Any) -> Any:
        upper = sparse.csr_array((f.hessian(x, sigma, multipliers), f.hessian_pattern), (f.n, f.n))
        return upper + sparse.triu(upper, 1).T

    def jacobian(x: Any) -> Any:
        return sparse.csr_array((f.jacobian(x), f.jacobian_pattern), (f.m, f.n))

    rows = optimize.NonlinearConstraint(
        f.constraints, *f.row_bounds, jacobian, lambda x, weights: hessian(x, 0.0, weights)
    )
    result = optimize.minimize(
        f.objective,
        f.start,
        method="trust-constr",
        jac=f.gradient,
        hess=lambda x: hessian(x, 1.0, np.zeros(f.m)),
        bounds=optimize.Bounds(*f.bounds),
        constraints=rows,
        options={"gtol": _TOLERANCE, "maxiter": _MOST_ITERATIONS},
    )
    return float(result.fun)


class _Callback(casadi.Callback):  # type: ignore[misc]
    """A Python function as CasADi's, by its fastest route: buffers instead of matrices."""

    def __init__(self, function: Callable[..., Any], sizes: list[int], *output: Any) -> None:
        super().__init__()
        self._function, self._sizes = function, sizes
        shape, (rows, columns) = output
        self._order = np.lexsort((rows, columns))
        self._sparsity = casadi.Sparsity.triplet(*shape, rows.tolist(), columns.tolist())
        self.construct("callback", {})

    def get_n_in(self) -> int:
        return len(self._sizes)

    def get_sparsity_in(self, k: int) -> Any:
        return casadi.Sparsity.dense(self._sizes[k])

    def get_sparsity_out(self, _: int) -> Any:
        return self._sparsity

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, given: list[Any], results: list[Any]) -> int:
        values = self._function(*map(np.frombuffer, given))
        np.frombuffer(results[0])[:] = np.atleast_1d(values)[self._order]
        return 0


def _casadi(f: Functions) -> float:
    def vector(function: Callable[..., Any], size: int) -> Any:
        return _Callback(function, [f.n], (size, 1), (np.arange(size), np.zeros(size, int)))

    cost, slope, rows = vector(f.objective, 1), vector(f.gradient, f.n), vector(f.constraints, f.m)
    jacobian = _Callback(f.jacobian, [f.n], (f.m, f.n), f.jacobian_pattern)
    hessian = _Callback(f.hessian, [f.n, 1, f.m], (f.n, f.n), f.hessian_pattern)
    x, p, sigma, weights = (casadi.MX.sym("v", size) for size in (f.n, 0, 1, f.m))
    options = {
        "grad_f": casadi.Function("grad_f", [x, p], [cost(x), slope(x)]),
        "jac_g": casadi.Function("jac_g", [x, p], [rows(x), jacobian(x)]),
        "hess_lag": casadi.Function("h", [x, p, sigma, weights], [hessian(x, sigma, weights)]),
        "ipopt": {"print_level": 0, "sb": "yes"},
        "no_nlp_grad": True,
        "calc_lam_p": False,
        "print_time": False,
    }
    solver = casadi.nlpsol("solver", "ipopt", {"x": x, "f": cost(x), "g": rows(x)}, options)
    limits = dict(zip(("lbx", "ubx", "lbg", "ubg"), f.bounds + f.row_bounds, strict=True))
    return float(solver(x0=f.start, **limits)["f"])


@with_heading
def python_callbacks(rounds: int) -> Iterator[Row]:
    """Python callbacks, set-up included."""
    for workload in _WORKLOADS:
        functions = Functions(workload)
        rivals = (
            functools.partial(programs.timed, solver, functions)
            for solver in (_ours, _casadi, _scipy)
        )
        (optimum, ours), *others = programs.best_of(rounds, *rivals)
        for name, (found, theirs) in zip(("CasADi", "trust-constr"), others, strict=True):
            note = "" if math.isclose(found, optimum, rel_tol=1e-3) else " (another objective)"
            yield Row(f"{workload.name}, against {name}{note}", 1e3 * ours, 1e3 * theirs, "ms")
