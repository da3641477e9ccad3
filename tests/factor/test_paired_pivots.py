"""Systems whose constraints and states all have zero diagonals, as in optimal control."""

import math

import numpy as np
import pytest
from scipy import sparse

from support.systems import ALONE, iteration_rows, quadratic, solved


def steering(order, steps):
    """Move a chain of integrators from rest at 0 to rest at 1, by the trapezoidal rule.

    Each time has its states and then its control. Returns the rows, their sides and the weights
    that integrate the control.
    """
    change, mean = (sparse.diags(d, [0, 1], (steps, steps + 1)) for d in ([-1.0, 1], [0.5, 0.5]))
    states, rates = (sparse.eye(order, order + 1, k) for k in (0, 1))
    motion = sparse.kron(change, states) - sparse.kron(mean / steps, rates)
    ends = sparse.kron(sparse.eye(steps + 1).tocsr()[[0, steps]], states)
    rows = sparse.vstack([motion, ends]).tocsr()
    rows.eliminate_zeros()
    sides = np.zeros(rows.shape[0])
    sides[-order] = 1
    return rows, sides, np.kron(np.ones(steps) @ mean / steps, np.eye(order + 1)[-1])


@pytest.mark.parametrize("order", [3, 4])
def test_least_effort_is_found_in_one_step_without_mumps(order):
    """At order 4, MUMPS alone takes the system for singular and ends 0.5% too low."""
    rows, sides, weights = steering(order, 3000)
    result, systems, _ = solved(*quadratic(sparse.diags(2 * weights), 0, rows, sides, np.inf))
    least = (2 * order - 1) * (math.factorial(2 * order - 2) / math.factorial(order - 1)) ** 2
    assert (result.ifail, result.iterations, list(systems)) == (0, 1, ["QDLDL"])
    assert result.objective == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_pairs_are_found_in_any_order_and_scale(seed):
    random, (rows, sides, weights) = np.random.default_rng(seed), steering(3, 300)
    down, across = (random.permutation(count) for count in rows.shape)
    units = 10 ** random.uniform(-1, 1, across.size) * random.choice([-1, 1], across.size)
    rows = rows[down][:, across] @ sparse.diags(units)
    hessian = sparse.diags(2 * weights[across] * units**2)
    result, systems, _ = solved(*quadratic(hessian, 0, rows, sides[down], np.inf))
    assert (result.ifail, result.iterations, list(systems)) == (0, 1, ["QDLDL"])
    assert result.objective == pytest.approx(720, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_pairs_keep_the_inertia(seed):
    """At a few times, effort is rewarded. A wrong inertia would change the regularisations."""
    random, (rows, sides, weights) = np.random.default_rng(seed), steering(3, 300)
    hessian = sparse.diags(weights * random.choice([-1, 1], weights.size, p=[0.1, 0.9]))
    box, early = np.where(weights > 0, 100, np.inf), {"Outer Iteration Limit": 12}
    (_, systems, log), (_, _, alone) = (
        solved(*quadratic(hessian, 0, rows, sides, box), early | more) for more in ({}, ALONE)
    )
    assert list(systems) == ["QDLDL"]
    assert iteration_rows(log) == iteration_rows(alone)
    assert any(shift != "-" for _, shift in iteration_rows(log))
