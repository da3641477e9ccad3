"""`Problem`'s single edits and quadratic constraints."""

import pickle

import numpy as np
import pytest
from scipy import sparse

import e04compat


@pytest.fixture
def disc():
    """Go as far as possible along (1, 1) within a circle of radius 2."""
    problem = e04compat.Problem(0, {"Print Level": 0, "Stop Tolerance 1": 1e-9})
    for j in problem.add_variables(2):
        problem.set_objective_coefficient(j, -1)
    assert problem.add_quadratic_constraint(2 * np.eye(2), constant=-4) == 0
    return problem


def test_edits_between_warm_solves(disc):
    result = disc.solve([0, 0])
    assert result.x == pytest.approx([2**0.5] * 2)
    assert result.quadratic_multipliers == pytest.approx([-(8**-0.5)])
    (row,) = disc.add_linear_constraints([1, 0], upper=5)
    disc.set_bound("linear", row, upper=1)
    result = disc.solve(result)
    assert result.x == pytest.approx([1, 3**0.5])
    disc.set_linear_coefficient(row, 1, 2)
    disc.set_quadratic_constraint(0, sparse.eye(2), [0, 0], -0.5, factored=True)
    result = disc.solve(result)
    assert result.x == pytest.approx([1, 0], abs=1e-6)
    disc.disable("variable", 0)
    disc.disable("linear", [row])
    result = pickle.loads(pickle.dumps(disc)).solve(result)
    assert result.x == pytest.approx([np.nan, 1], nan_ok=True)
    assert np.isnan([result.bound_multipliers[0], *result.linear_multipliers]).all()
    disc.enable("variable", [0])
    assert disc.solve(result).x == pytest.approx([0.5**0.5] * 2)


@pytest.mark.parametrize("shape", [(40, 5), (3, 30)])
@pytest.mark.parametrize("density", [0.1, 1])
def test_factored_objective(shape, density):
    factor, solutions = sparse.random(*shape, density, random_state=0), []
    for matrix, factored in ((factor, True), (factor.T @ factor, False)):
        problem = e04compat.Problem(shape[1], {"Print Level": 0})
        problem.set_bounds(-1, 1)
        problem.set_quadratic_objective(matrix, -0.1, factored=factored)
        solutions.append(problem.solve(np.zeros(shape[1])).x)
    assert solutions[0] == pytest.approx(solutions[1], abs=1e-8)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("kind = 'rows'", lambda p: p.disable("rows", 0)),
        (
            r"index\[1\] = 2, but it must lie between 0 and 1",
            lambda p: p.enable("variable", [0, 2]),
        ),
        ("kind = 'quadratic'", lambda p: p.set_bound("quadratic", 0, 0, 1)),
        ("lower = 2.0 and upper = 1.0", lambda p: p.set_bound("variable", 0, 2, 1)),
        ("Call add_linear_constraints", lambda p: p.set_linear_coefficient(0, 0, 1)),
        ("index = -1", lambda p: p.set_quadratic_constraint(-1, np.eye(2))),
        ("not symmetric", lambda p: p.add_quadratic_constraint([[1, 2], [3, 1]])),
        ("count = 0", lambda p: p.add_variables(0)),
    ],
)
def test_refusals_speak_python(disc, cause, call):
    with pytest.raises(e04compat.Error, match=cause):
        call(disc)
