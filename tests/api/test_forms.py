"""A form that can mean only one thing gives the result of the clean form."""

import copy
import multiprocessing.pool
import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import rosen, rosen_der, rosen_hess

from e04compat import Error, Problem

QUIET = {"Print Level": 0}
START = [1.3, 0.7, 0.8, 1.9, 1.2]
CENTRE = np.array([2, 2, 0.5])


def in_halves(matrix):
    """Store each entry twice, as assembly from elements does."""
    rows, columns = np.nonzero(matrix)
    places = np.tile(rows, 2), np.tile(columns, 2)
    return sparse.coo_array((np.tile(matrix[rows, columns] / 2, 2), places), matrix.shape)


STORAGES = [np.array, sparse.csr_array, sparse.csc_matrix, in_halves]
TRIANGLES = [np.triu, np.tril, np.array]
VECTORS = [
    lambda v: np.array(v)[:, None],
    lambda v: np.array(v)[None],
    lambda v: sparse.csr_matrix(np.array([v])).todense(),
    lambda v: sparse.coo_array(np.array(v)),
    lambda v: sparse.csc_array(np.array(v)[:, None]),
]


def rosenbrock(pattern, hessian):
    problem = Problem(5, QUIET)
    problem.set_objective(rosen, rosen_der)
    problem.set_hessian(pattern, hessian, of="objective")
    return problem


def projection(form=np.array, scalar=float, pattern=((1, 1, 1),), jacobian=None):
    problem = Problem(3, QUIET)
    problem.set_objective(
        lambda x: scalar(((x - CENTRE) ** 2).sum()), lambda x: form(2 * (x - CENTRE))
    )
    problem.set_bounds(form([0.0, 0, 0]), scalar(9))
    problem.add_linear_constraints(form([1.0, -1, 0]), scalar(0.1))
    jacobian = jacobian or (lambda x: form(2 * x))
    problem.set_constraints(lambda x: scalar(x @ x), jacobian, pattern, None, scalar(2))
    return problem.solve(form([1.0, 1, 0]))


@pytest.mark.parametrize("form", VECTORS)
def test_vectors_and_scalars(form):
    result = projection(form, lambda value: np.full((1, 1), value))
    assert (result.success, result.x.tolist()) == (True, projection().x.tolist())


def test_none_is_an_absent_bound():
    problem = Problem(3, QUIET)
    problem.set_quadratic_objective(np.eye(3), [5, 5, -5])
    problem.set_bounds([None, -1, None], None)
    assert problem.solve(0).x == pytest.approx([-5, -1, 5], abs=1e-5)


@pytest.mark.parametrize("storage", STORAGES)
def test_jacobian_entry_outside_the_pattern(storage):
    with pytest.raises(Error, match="at row 0, column 2, which is outside its pattern"):
        projection(pattern=[[1, 1, 0]], jacobian=lambda x: storage(2 * x[None]))


def test_values_for_a_pattern_with_repeats_add_up():
    result = projection(pattern=in_halves(np.ones((1, 3))), jacobian=lambda x: np.r_[x, x])
    assert result.x.tolist() == projection().x.tolist()


def test_hessian_entry_outside_the_pattern_warns_once():
    with pytest.warns(RuntimeWarning, match="at row 0, column 1, which is outside") as caught:
        rosenbrock(np.eye(5), rosen_hess).solve(START)
    assert len(caught) == 1


def test_check_reports_what_the_pattern_lacks():
    report = rosenbrock(np.eye(5), rosen_hess).check_derivatives(START)
    assert [(f.row, f.column) for f in report.findings] == [(k, k + 1) for k in range(4)]


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("values", TRIANGLES)
@pytest.mark.parametrize("pattern", TRIANGLES)
def test_either_triangle_or_both(pattern, values, storage):
    full = np.ones((5, 5))
    problem = rosenbrock(storage(pattern(full)), lambda x: storage(values(rosen_hess(x))))
    result, clean = problem.solve(START), rosenbrock(full, rosen_hess).solve(START)
    assert (result.iterations, result.x) == (clean.iterations, pytest.approx(clean.x, abs=1e-12))


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("triangle", TRIANGLES)
def test_product_is_symmetric_despite_rounding(triangle, storage):
    random = np.random.default_rng(0)
    weights = 10 ** random.uniform(-2, 2, 60)
    a = np.linalg.qr(random.normal(size=(60, 30)))[0] / np.sqrt(weights)[:, None]
    matrix = a.T @ np.diag(weights) @ a + np.eye(30, k=1) / 4 + np.eye(30, k=-1) / 4
    assert not np.allclose(matrix, matrix.T, 1e-3, 0)
    problem = Problem(30, QUIET)
    problem.set_quadratic_objective(storage(triangle(matrix)), -1)
    assert matrix @ problem.solve(0).x == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("Verify Derivatives", np.True_, "Yes"),
        ("Outer Iteration Limit", 1e3, 1000),
        ("Outer Iteration Limit", np.float32(20), 20),
        ("Outer Iteration Limit", np.inf, 2**31 - 1),
        ("Time Limit", np.inf, np.finfo(float).max),
        ("Infinite Bound Size", np.inf, np.finfo(float).max),
        ("Ipopt max_iter", 1e3, "1000"),
    ],
)
def test_option_values(name, value, expected):
    problem = Problem(1, QUIET | {name: value})
    assert (problem.get_option(name), problem.solve(0).success) == (expected, True)


def test_fraction_is_no_count():
    with pytest.raises(Error, match="needs an integer"):
        Problem(1, {"Outer Iteration Limit": 2.5})


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
def test_copy_is_independent(clone):
    problem = rosenbrock(np.ones((5, 5)), rosen_hess)
    before, twin = problem.solve(START), clone(problem)
    assert twin.solve(START).x.tolist() == before.x.tolist()
    twin.set_bounds(upper=0.5)
    twin.set_option("Stop Tolerance 1", 1e-2)
    twin.set_hessian(np.eye(5), lambda x: np.ones(5), of="objective")
    assert problem.solve(START).x.tolist() == before.x.tolist()


@pytest.mark.parametrize(
    "pool", [multiprocessing.get_context("spawn").Pool, multiprocessing.pool.ThreadPool]
)
def test_pool_maps_solve_over_starts(pool):
    problem = rosenbrock(np.ones((5, 5)), rosen_hess)
    starts = np.random.default_rng(0).uniform(0, 2, (8, 5))
    with pool(2) as workers:
        results = workers.map(problem.solve, starts)
    assert [r.x.tolist() for r in results] == [problem.solve(x).x.tolist() for x in starts]


@pytest.mark.parametrize("task", ["Minimize", "Maximize"])
def test_warm_start_saves_iterations(task):
    """Project a moving point on the part of a ball that lies in a box."""
    sense, target = (1 if task == "Minimize" else -1), np.sin(np.arange(50))
    problem = Problem(50, QUIET | {"Task": task})
    problem.set_bounds(-0.3, 0.5)
    problem.set_constraints(lambda x: x @ x, lambda x: 2 * x, np.ones(50), upper=5)
    problem.set_hessian(np.eye(50), lambda x: np.full(50, 2), of=0)
    counts, previous = np.zeros(3, int), None
    for step in range(11):
        problem.set_quadratic_objective(sense * np.eye(50), -sense * (target + 0.002 * step))
        cold = problem.solve(0)
        if previous:
            near, warm = problem.solve(previous.x), problem.solve(previous)
            assert (warm.success, warm.x) == (True, pytest.approx(cold.x, abs=1e-3))
            counts += cold.iterations, near.iterations, warm.iterations
        previous = warm if previous else cold
    print("Iterations from zero, from the last x, and from the last result:", *counts)
    assert 2 * counts[2] < min(counts[:2])
