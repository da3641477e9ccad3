"""The Hessian that reaches Ipopt, read back from its log at Print Level 5."""

import re

import numpy as np
import pytest

from support.library import Handle


def random_symmetric(random, n):
    """Return a dense symmetric matrix, and its upper triangle's entries in a shuffled order."""
    upper = np.triu(random.uniform(-1, 1, (n, n)) * (random.random((n, n)) < 0.4))
    upper[0, random.integers(n)] = 0.5
    rows, columns = random.permutation(np.argwhere(upper)).T
    return upper + np.triu(upper, 1).T, rows, columns


def last_hessian(log, n):
    matrix, entry = np.zeros((n, n)), r"W\[ *(\d+), *(\d+)\]= *(\S+)"
    for i, j, value in re.findall(entry, log.rpartition('SymTMatrix "W"')[2]):
        matrix[int(i) - 1, int(j) - 1] += float(value)
    assert not np.triu(matrix, 1).any()
    return matrix + np.tril(matrix, -1).T


@pytest.mark.parametrize("mode", ["Exact", "Finite Differences"])
@pytest.mark.parametrize("objective", ["nonlinear", "quadratic", "linear"])
@pytest.mark.parametrize("route", ["lagrangian", "each"])
@pytest.mark.parametrize("seed", range(3))
def test_matrix_equals_dense_reference(seed, route, objective, mode):
    random, n, m = np.random.default_rng(seed), 7, 3
    parts = [random_symmetric(random, n) for _ in range(m + 1)]
    q = np.array([part[0] for part in parts]) * [[[objective != "linear"]], *[[[1]]] * m]
    slopes = random.uniform(-1, 1, (m, n))
    handle = Handle(n, "Outer Iteration Limit = 2", f"Hessian Mode = {mode}")
    _, rows, columns = parts[0]
    define = {
        "nonlinear": lambda: handle.rgf(range(1, n + 1)),
        "quadratic": lambda: handle.rff([], [], rows + 1, columns + 1, q[0][rows, columns]),
        "linear": lambda: handle.ref([1] * n),
    }
    assert define[objective]() == 0
    assert handle.rjf([1], [1], [1, 1], [1, 2], [1, 1]) == 0
    assert handle.rkf([1] * m, [1] * m, *np.indices((m, n)).reshape(2, -1) + 1) == 0
    patterns = {idf: parts[idf][1:] for idf in range(objective != "nonlinear", m + 1)}
    if route == "lagrangian":
        union = np.unique(np.hstack([np.array(p) for p in patterns.values()]), axis=1)
        patterns = {-1: tuple(random.permutation(union, axis=1))}
    for idf, (rows, columns) in patterns.items():
        assert handle.rlf(idf, rows + 1, columns + 1) == 0

    def hess(x, idf, sigma, weights):
        return (np.tensordot([sigma, *weights], q, 1) if idf < 0 else q[idf])[patterns[idf]]

    seen = []
    result = handle.logged(
        5,
        random.uniform(0.5, 1, n),
        2 * (m + 1),
        objfun=lambda x: x @ q[0] @ x / 2,
        objgrd=lambda x: q[0] @ x,
        confun=lambda x: q[1:] @ x @ x / 2 + slopes @ x,
        congrd=lambda x: (q[1:] @ x + slopes).ravel(),
        hess=hess if mode == "Exact" else None,
        mon=lambda x, u, *_: seen.append(u[3::2] - u[2::2]),
    )
    assert (result.ifail, np.abs(seen[1]).min() > 0) == (22, True)
    reference = np.tensordot([1, *seen[1]], q, 1)
    assert last_hessian(result.log, n) == pytest.approx(
        reference, abs=1e-12 if mode == "Exact" else 1e-5
    )


@pytest.mark.parametrize("idf", [None, -1, 0])
def test_coupled_convex_quadratic_takes_one_iteration(idf):
    random, n = np.random.default_rng(5), 12
    q = random_symmetric(random, n)[0] + 4 * np.eye(n)
    rows, columns = random.permutation(np.argwhere(np.triu(q))).T
    handle = Handle(n)
    if idf is None:
        assert handle.rff(range(1, n + 1), [-1] * n, rows + 1, columns + 1, q[rows, columns]) == 0
    else:
        assert (handle.rgf(range(1, n + 1)), handle.rlf(idf, rows + 1, columns + 1)) == (0, 0)
    result = handle.stf(
        np.zeros(n),
        objfun=lambda x: x @ q @ x / 2 - x.sum(),
        objgrd=lambda x: q @ x - 1,
        hess=lambda x, idf, sigma, _: (sigma if idf else 1) * q[rows, columns],
    )
    assert (result.ifail, result.stats[0]) == (0, 1)
    assert result.x == pytest.approx(np.linalg.solve(q, np.ones(n)))
