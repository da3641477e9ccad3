"""`e04compat.minimize`, a method for `scipy.optimize.minimize`."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import optimize, sparse

from .._basics.arrays import Bounds, Reals
from . import convert
from .errors import BadValue, Error, refusals_as_errors
from .problem import Problem
from .results import Iterate, Result
from .scipy_functions import Outgrown, Smooth, Structure, with_zeros

_LIMIT, _TOLERANCE = "Outer Iteration Limit", "Stop Tolerance 1"
_DEFAULTS = {"Print Level": 0, _LIMIT: 3000}
_UNKNOWN_OPTION, _BY_MONITOR = 11, 20
_STOPPED = "`callback` raised `StopIteration`, or returned true."


@contextmanager
def _errors_as_value_errors() -> Iterator[None]:
    try:
        with refusals_as_errors():
            yield
    except Error as error:
        raise BadValue(error.ifail, error.message) from None


@_errors_as_value_errors()
def minimize(
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> Any:
    """Minimise as `scipy.optimize.minimize(fun, x0, method=e04compat.minimize, ...)` asks.

    `options` takes `maxiter`, `disp`, `verbose`, `tol`, `gtol` and `ftol`, and every option of
    e04compat by its name. The result's `status` is E04STF's IFAIL.
    """
    start = convert.real_array("x0", x0).ravel()
    args = args if isinstance(args, tuple) else (args,)
    problem, box = Problem(len(start), _DEFAULTS), _box(bounds, len(start))
    _set_options(problem, options)
    problem.set_bounds(*box)
    objective = _objective(fun, jac, hess, hessp, args, box)
    problem.set_objective(objective.values, objective.jacobian)
    rows = _Rows(problem, constraints, start, box)
    has_hessian = callable(hess) or isinstance(hess, str) or (hess is None and callable(hessp))

    def hessian(x: Reals, sigma: float, weights: Reals) -> Any:
        terms = [objective.hessian(x, np.array([sigma])), *rows.hessians(x, weights)]
        matrix = sum(terms[1:], terms[0])
        return matrix if sparse.issparse(matrix) else np.asarray(matrix)

    curvature = Structure(hessian(start, 1, np.ones(rows.count))) if has_hessian else None
    progress, limit = _Progress(callback, start), int(problem.get_option(_LIMIT))
    result: Result | None = None
    while result is None:
        rows.declare(problem)
        if curvature:
            problem.set_hessian(curvature.pattern, lambda *at: curvature.check(hessian(*at)))
        try:
            result = problem.solve(progress.x, progress)
        except Outgrown:
            problem.set_option(_LIMIT, limit - progress.iterations)
        except Error as error:
            if error.result is None:
                raise
            result = error.result
    return optimize.OptimizeResult(
        x=result.x,
        fun=result.objective,
        jac=convert.returned("jac", objective.jacobian(result.x), len(start)),
        success=result.success,
        status=result.ifail,
        message=_STOPPED if result.ifail == _BY_MONITOR else result.message,
        nit=progress.iterations,
        nfev=objective.calls,
        njev=objective.jacobian_calls,
        nhev=objective.hessian_calls,
        maxcv=result.rinfo[1],
        constr_violation=result.rinfo[1],
        optimality=result.rinfo[2],
        v=[*rows.multipliers(result), *([] if bounds is None else [-result.bound_multipliers])],
    )


def _box(bounds: Any, count: int) -> Bounds:
    if bounds is None or (not isinstance(bounds, optimize.Bounds) and not len(bounds)):
        return Bounds(*convert.bounds(None, None, count))
    if isinstance(bounds, optimize.Bounds):
        return Bounds(*convert.bounds(np.squeeze(bounds.lb), np.squeeze(bounds.ub), count))
    sides = ([np.asarray(pair[k]).item() for pair in bounds] for k in (0, 1))
    lower, upper = (side * count if len(side) == 1 else side for side in sides)
    return Bounds(*convert.bounds(lower, upper, count))


def _set_options(problem: Problem, options: dict[str, Any]) -> None:
    for name, value in sorted(options.items(), key=lambda option: option[0] != "tol"):
        if value is None:
            continue
        if name in ("disp", "verbose"):
            if value:
                problem.set_option("Print Level", min(int(value), 2))
        elif name in ("tol", "gtol", "ftol"):
            problem.set_option(_TOLERANCE, max(value, 1e-15))
        else:
            try:
                problem.set_option(_LIMIT if name == "maxiter" else name, value)
            except Error as error:
                if error.ifail != _UNKNOWN_OPTION:
                    raise
                warnings.warn(f"Unknown solver options: {name}", optimize.OptimizeWarning, 5)


def _objective(fun: Any, jac: Any, hess: Any, hessp: Any, args: Any, box: Bounds) -> Smooth:
    def weighted(x: Reals, sigma: Reals) -> Any:
        if callable(hess):
            matrix = hess(x, *args)
            return sigma[0] * (matrix if hasattr(matrix, "shape") else np.asarray(matrix))
        return sigma[0] * np.array([np.ravel(hessp(x, unit, *args)) for unit in np.eye(len(x))])

    hessian = weighted if callable(hess) or (hess is None and callable(hessp)) else None
    if jac is True:  # SciPy's own minimize has dealt with this, but a direct call has not.
        return Smooth(lambda *at: fun(*at)[0], lambda *at: fun(*at)[1], hessian, args, box)
    return Smooth(fun, jac, hessian, args, box)


class _Rows:
    """SciPy's constraints. Linear ones go to the problem at once, and the others are stacked."""

    def __init__(self, problem: Problem, constraints: Any, start: Reals, box: Bounds) -> None:
        is_many = isinstance(constraints, list | tuple | np.ndarray)
        self._functions: list[Smooth] = []
        self._bounds: list[tuple[Reals, Reals]] = []
        self._sizes: list[tuple[bool, int]] = []  # Whether each is linear, and its length.
        for given in constraints if is_many else [] if constraints is None else [constraints]:
            if isinstance(given, optimize.LinearConstraint):
                problem.add_linear_constraints(given.A, np.squeeze(given.lb), np.squeeze(given.ub))
                self._sizes.append((True, given.A.shape[0]))
                continue
            function, lower, upper = _nonlinear(given, box)
            count = len(function.values(start))
            self._functions.append(function)
            self._bounds.append(convert.bounds(np.squeeze(lower), np.squeeze(upper), count))
            self._sizes.append((False, count))
        self._ends = np.cumsum([0, *(len(lower) for lower, _ in self._bounds)])
        self.count = int(self._ends[-1])
        self._structure = Structure(self._jacobian(start)) if self.count else None

    def declare(self, problem: Problem) -> None:
        if structure := self._structure:
            problem.set_constraints(
                lambda x: np.concatenate([function.values(x) for function in self._functions]),
                lambda x: structure.check(self._jacobian(x)),
                structure.pattern,
                *map(np.concatenate, zip(*self._bounds, strict=True)),
            )

    def hessians(self, x: Reals, weights: Reals) -> Iterator[Any]:
        for function, own in zip(self._functions, np.split(weights, self._ends)[1:], strict=False):
            yield function.hessian(x, own)

    def multipliers(self, result: Result) -> Iterator[Reals]:
        """Yield each constraint's, with the signs of trust-constr."""
        left = {True: -result.linear_multipliers, False: -result.nonlinear_multipliers}
        for is_linear, count in self._sizes:
            own, left[is_linear] = np.split(left[is_linear], [count])
            yield own

    def _jacobian(self, x: Reals) -> Any:
        blocks = [function.jacobian(x) for function in self._functions]
        if any(map(sparse.issparse, blocks)):
            return sparse.vstack(list(map(with_zeros, blocks)))
        return np.vstack(blocks)


def _nonlinear(given: Any, box: Bounds) -> tuple[Smooth, Any, Any]:
    if isinstance(given, optimize.NonlinearConstraint):
        sparsity = given.finite_diff_jac_sparsity
        return Smooth(given.fun, given.jac, given.hess, (), box, sparsity), given.lb, given.ub
    kind = str(given.get("type")).lower() if isinstance(given, dict) else None
    if kind not in ("eq", "ineq") or not callable(given.get("fun")):
        raise ValueError(
            "A constraint must be a LinearConstraint, a NonlinearConstraint, or a dict with "
            f'"fun" and a "type" of "eq" or "ineq", not {given!r}.'
        )
    function = Smooth(given["fun"], given.get("jac"), None, tuple(given.get("args", ())), box)
    return function, 0, 0 if kind == "eq" else np.inf


class _Progress:
    """A monitor that counts the iterations, and calls a callback in whichever style it has."""

    def __init__(self, callback: Callable[..., Any] | None, start: Reals) -> None:
        self.x, self.iterations, self._callback = start, 0, callback
        try:
            parameters = list(inspect.signature(callback).parameters.values()) if callback else []
        except ValueError:  # Some built-in functions have no signature.
            parameters = []
        self._takes_result = [one.name for one in parameters] == ["intermediate_result"]
        required = [p for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL]
        self._takes_both = len(required) == 2

    def __call__(self, iterate: Iterate) -> bool:
        if not iterate.iteration:
            return False
        self.x, self.iterations = iterate.x, self.iterations + 1
        if self._callback is None:
            return False
        state = optimize.OptimizeResult(
            x=self.x.copy(),
            fun=iterate.objective,
            nit=self.iterations,
            constr_violation=iterate.primal_infeasibility,
            optimality=iterate.dual_infeasibility,
        )
        try:
            if self._takes_both:
                return bool(self._callback(state.x, state))
            if self._takes_result:
                self._callback(intermediate_result=state)
            else:
                self._callback(state.x)
        except StopIteration:
            return True
        return False
