"""e04compat.minimize as a method of SciPy's."""

import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen, rosen_der
from scipy.sparse.linalg import aslinearoperator

import e04compat
from support.problems import HS71

HS71_X = pytest.approx([1, 4.7429996, 3.8211500, 1.3794083], abs=1e-5)


def minimize(*arguments, **keywords):
    return optimize.minimize(*arguments, method=e04compat.minimize, **keywords)


@pytest.mark.parametrize(
    "derivatives",
    [
        {},
        {"jac": "2-point"},
        {"jac": lambda x, k: k * rosen_der(x)},
        {"jac": True},
        {"jac": True, "hess": "2-point"},
        {"jac": True, "hess": optimize.BFGS()},
        {"jac": True, "hess": lambda x, k: k * optimize.rosen_hess(x)},
        {"jac": True, "hess": lambda x, k: sparse.csr_array(k * optimize.rosen_hess(x))},
        {"jac": True, "hess": lambda x, k: aslinearoperator(k * optimize.rosen_hess(x))},
        {"jac": True, "hessp": lambda x, p, k: k * optimize.rosen_hess_prod(x, p)},
    ],
)
def test_each_way_to_give_derivatives(derivatives):
    def fun(x, k):
        return (k * rosen(x), k * rosen_der(x)) if derivatives.get("jac") is True else k * rosen(x)

    result = minimize(fun, [-1.2, 1], args=2.0, **derivatives)
    assert isinstance(result, optimize.OptimizeResult)
    assert (result.success, result.status, result.x) == (True, 0, pytest.approx(1, abs=1e-5))
    assert (result.fun, result.jac) == (2 * rosen(result.x), pytest.approx(0, abs=1e-5))
    is_exact = derivatives.get("hess", derivatives.get("hessp"))
    assert (result.nhev > 0) == (callable(is_exact) or is_exact == "2-point")


@pytest.mark.parametrize("bounds", [Bounds(1, 5), [(1, 5)] * 4, [(1, None)] * 4])
@pytest.mark.parametrize(
    "constraints",
    [
        [
            {"type": "ineq", "fun": lambda x, least: x.prod() - least, "args": (25,)},
            {"type": "eq", "fun": lambda x: x @ x - 40, "jac": lambda x: 2 * x},
        ],
        NonlinearConstraint(lambda x: [x.prod(), x @ x], [25, 40], [np.inf, 40]),
        (
            NonlinearConstraint(np.prod, 25, np.inf),
            LinearConstraint(sparse.csr_array(np.ones((1, 4))), ub=20),
            NonlinearConstraint(lambda x: x @ x, 40, 40, lambda x: sparse.csr_array([2 * x])),
        ),
    ],
)
@pytest.mark.parametrize("hess", [None, "3-point"])
def test_each_way_to_give_constraints(constraints, bounds, hess):
    def fun(x):
        assert x.min() >= 1
        return HS71.functions["objfun"](x)

    result = minimize(fun, HS71.start, bounds=bounds, constraints=constraints, hess=hess)
    assert (result.success, result.x, result.maxcv < 1e-6) == (True, HS71_X, True)
    assert result.v[0][0] == pytest.approx(-0.552294, abs=1e-4)


def test_sparse_structure_that_grows():
    """At the start the Jacobian stores one entry, and the Hessian of the constraint none."""
    centre, start = np.linspace(1, 2, 500), np.eye(500)[0]
    ball = NonlinearConstraint(
        lambda x: (x**4).sum(),
        -np.inf,
        1,
        lambda x: sparse.csr_array([4 * x**3]),
        lambda x, v: sparse.csr_array(np.diag(12 * v[0] * x**2)),
    )
    result = minimize(
        lambda x: ((x - centre) ** 2).sum(),
        start,
        jac=lambda x: 2 * (x - centre),
        hess=lambda x: 2 * sparse.eye_array(500),
        constraints=ball,
    )
    assert (result.success, (result.x**4).sum()) == (True, pytest.approx(1, abs=1e-5))
    assert result.jac + result.v[0] * 4 * result.x**3 == pytest.approx(0, abs=1e-5)


def test_callbacks_in_each_style():
    points, states = [], []

    def stop(intermediate_result):
        states.append(intermediate_result)
        raise StopIteration

    result = minimize(rosen, [0, 0], callback=points.append)
    assert (len(points), points[-1].tolist()) == (result.nit, result.x.tolist())
    stopped = minimize(rosen, [0, 0], callback=stop)
    assert (stopped.success, stopped.nit, states[0].fun) == (False, 1, stopped.fun)
    assert minimize(rosen, [0, 0], callback=lambda x, state: state.nit == 3).nit == 3


def test_options(capsys):
    loose, tight = (minimize(rosen, [0, 0], jac=rosen_der, tol=tol) for tol in (1e-1, 1e-10))
    assert tight.optimality < 1e-10 < loose.optimality
    assert capsys.readouterr().out == ""
    short = minimize(rosen, [0, 0], options={"maxiter": 2, "disp": True, "Stats Time": True})
    assert (short.success, short.status, short.nit) == (False, 22, 2)
    assert "Timing Statistics" in capsys.readouterr().out
    with pytest.warns(optimize.OptimizeWarning, match="Unknown solver options: maxitre"):
        minimize(rosen, [0, 0], options={"maxitre": 2})


def test_infeasible_problem_is_a_result_and_bad_input_an_exception():
    result = minimize(rosen, [0, 0], bounds=Bounds(0, 1), constraints=LinearConstraint([1, 1], 3))
    assert (result.success, result.status) == (False, 51)
    with pytest.raises(ValueError, match="A constraint must be"):
        minimize(rosen, [0, 0], constraints={"type": "equal", "fun": sum})
    with pytest.raises(ValueError, match=r"lower\[1\] = 2\.0"):
        minimize(rosen, [0, 0], bounds=[(0, 1), (2, 1)])
