"""Optima, multipliers and awkward shapes."""

import numpy as np
import pytest

from support.library import INF, Handle
from support.problems import HOCK_SCHITTKOWSKI, HS71, ROUTES, Case
from support.programs import run

HS73 = next(case for case in HOCK_SCHITTKOWSKI if case.name == "HS73")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("case", HOCK_SCHITTKOWSKI, ids=str)
def test_published_optimum(case, route):
    result = case.solve(route, "Stop Tolerance 1 = 1e-8", "Outer Iteration Limit = 500")
    assert result.ifail == 0, result.message
    assert result.rinfo[0] == pytest.approx(case.optimum, rel=1e-7, abs=1e-7)
    assert case.stationarity(result.x, result.u) < 1e-5
    assert (result.u >= 0).all()
    assert (result.stats[3] > 0) == (route != "none")


def test_published_figures_of_hs73():
    result = HS73.solve("each", "Stop Tolerance 1 = 2.5e-8")
    # The published point has 20.9999998 in the row that must be at least 21, whose multiplier
    # is 0.41054. The published RINFO measures against the relaxed bound, and ours against 21.
    assert result.rinfo[1] == result.rinfo[4] == pytest.approx(2e-7, rel=0.05)
    assert result.rinfo[2] == pytest.approx(6.7e-12, rel=0.02)
    assert result.rinfo[3] == pytest.approx(0.41054 * result.rinfo[1], rel=1e-4)
    assert result.stats[[0, 3, 4, 18, 19, 20]].tolist() == [8, 8, 9, 9, 9, 9]
    assert result.stats[7] > 0


def test_exactly_32_elements_are_written():
    result = HS71.solve("lagrangian")
    for array in (result.rinfo, result.stats):
        assert (array[:32] != -7).all()
        assert (array[32:] == -7).all()


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("kind", ["bound", "linear", "nonlinear"])
def test_multipliers_of_each_kind_of_row(kind, sense):
    """Pull each variable towards a target, against one kind of row. The answer is by hand."""
    lower, upper = [1, -INF, 1, -3, 2, -2, -1], [INF, -1, 3, -1, 2, -2, 1]
    n, index = len(lower), list(range(1, len(lower) + 1))
    handle = Handle(n, "Stop Tolerance 1 = 1e-10", f"Task = {'Min' if sense > 0 else 'Max'}")
    assert handle.rff(rows=index, columns=index, h=[sense] * n) == 0
    functions, seen = {}, []
    if kind == "bound":
        assert handle.rhf(lower, upper) == 0
    elif kind == "linear":
        assert handle.rjf(lower, upper, index, index, [1] * n) == 0
    else:
        assert handle.rkf(lower, upper, index, index) == 0
        assert handle.rlf(-1, [1], [1]) == 0
        functions = {"confun": lambda x: x, "congrd": lambda x: 1, "hess": lambda *_: 0}
    result = handle.stf([0.5] * n, 2 * n, mon=lambda x, u, *_: seen.append(u), **functions)
    assert result.ifail == 0
    assert result.x == pytest.approx([1, -1, 1, -1, 2, -2, 0], abs=1e-6)
    assert result.rinfo[0] == pytest.approx(6 * sense, abs=1e-6)
    assert result.u == pytest.approx([1, 0, 0, 1, 1, 0, 0, 1, 2, 0, 0, 2, 0, 0], abs=1e-6)
    assert result.u[[1, 2, 9, 10]].tolist() == [0, 0, 0, 0]
    assert seen[-1] == pytest.approx(result.u, abs=1e-7)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("sense", [1, -1])
def test_fixed_variable_beside_constraints(route, sense):
    case = Case(
        "fixed",
        HS71.start,
        None,
        lambda *x: sense * HS71.objective(*x),
        HS71.constraints,
        [1, 1, 3.5, 1],
        [5, 5, 3.5, 5],
    )
    result = case.solve(route, f"Task = {'Min' if sense > 0 else 'Max'}", "Stop Tolerance 1 = 1e-8")
    assert result.ifail == 0
    assert result.x[2] == 3.5
    assert result.u[4:6].max() > 0.1
    assert case.stationarity(result.x, result.u, sense) < 1e-6


def test_square_system_gets_multipliers():
    circle, line = (2, lambda a, b: a * a + b * b, 2), (0, lambda a, b: a - b, 0)
    case = Case("square", [2, 3], None, lambda a, b: a * a + 3 * b, [circle, line])
    result = case.solve("lagrangian")
    assert (result.ifail, result.rinfo[0]) == (0, pytest.approx(4, abs=1e-5))
    assert case.stationarity(result.x, result.u) < 1e-5


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(("most", "ifail"), [(5, 0), (4, 51)])
def test_every_variable_fixed(most, ifail, sense):
    row = (-INF, lambda a, b: a * a + b * b, most)
    case = Case("all", [0, 0], None, lambda a, b: a * b, [row], [1, -2], [1, -2])
    result = case.solve("each", f"Task = {'Min' if sense > 0 else 'Max'}")
    assert (result.ifail, result.x.tolist(), result.rinfo[0]) == (ifail, [1, -2], -2)
    assert case.stationarity(result.x, result.u, sense) == 0


def test_no_objective_finds_a_feasible_point():
    handle = Handle(2)
    assert handle.rkf([4], [4], [1, 1], [1, 2]) == 0
    result = handle.stf([3, 1], 2, confun=lambda x: x @ x, congrd=lambda x: 2 * x)
    assert (result.ifail, result.rinfo[0], result.u.tolist()) == (0, 0, [0, 0])
    assert result.x @ result.x == pytest.approx(4, abs=1e-6)
    assert handle.get("Task") == "FEASIBLE POINT"


def test_nothing_but_variables():
    result = Handle(2).stf([3, 4])
    assert (result.ifail, result.x.tolist()) == (0, [3, 4])


def test_objective_with_no_variables_is_not_called():
    handle = Handle(1)
    assert (handle.rgf(None, 0), handle.rhf([2], [3])) == (0, 0)
    result = handle.stf([0])
    assert result.ifail == 0
    assert 2 <= result.x[0] <= 3


@pytest.mark.parametrize(("bounds", "ifail"), [((0, 0), 0), ((-1, 1), 0), ((1, 2), 51)])
@pytest.mark.parametrize("kind", ["linear", "nonlinear"])
def test_empty_constraint_row(kind, bounds, ifail):
    handle = Handle(2)
    assert handle.rff(rows=[1, 2], columns=[1, 2], h=[1, 1]) == 0
    rows = ([bounds[0], 2], [bounds[1], 2], [2, 2], [1, 2])
    assert (handle.rjf(*rows, [1, 1]) if kind == "linear" else handle.rkf(*rows)) == 0
    result = handle.stf([0, 5], 4, confun=lambda x: [0, x.sum()], congrd=lambda x: 1)
    assert result.ifail == ifail
    if not ifail:
        assert result.x == pytest.approx([1, 1], abs=1e-5)
        assert result.u == pytest.approx([0, 0, 1, 0], abs=1e-5)


def test_jacobian_with_no_entries(later_mark):
    handle = Handle(1)
    assert handle.rff([1], [-2], [1], [1], [1]) == 0
    assert handle.rjf([-1], [1], None, None, None, nnzb=0) == 0
    result = handle.stf([0], 2)
    assert (result.ifail, result.x[0]) == (0, pytest.approx(2))


def test_true_infinities_are_absent_bounds():
    handle = Handle(2)
    assert (handle.ref([1, -1]), handle.rhf([1, -np.inf], [np.inf, 2])) == (0, 0)
    result = handle.stf([0, 0], 4)
    assert result.x == pytest.approx([1, 2], abs=1e-6)
    assert result.u[1:3].tolist() == [0, 0]


@pytest.mark.parametrize("bound", [5e19, 1e25])
def test_huge_bound_counts_under_a_larger_infinite_bound_size(bound):
    handle = Handle(1, "Infinite Bound Size = 1e30", "Outer Iteration Limit = 1000")
    assert (handle.ref([1]), handle.rhf([bound], [1e30])) == (0, 0)
    result = handle.stf([0], 2)
    assert result.ifail == 0, result.message
    assert result.x[0] == pytest.approx(bound)
    assert result.u.tolist() == [pytest.approx(1), 0]


def test_x_ends_within_its_bounds():
    result = HS71.solve("lagrangian", "Stop Tolerance 1 = 1e-10")
    assert result.x.min() == 1


def test_solving_again_gives_the_same():
    handle = HS71.define("each")
    first, second = (handle.stf(HS71.start, HS71.nnzu, **HS71.functions) for _ in range(2))
    assert (first.x.tolist(), first.u.tolist()) == (second.x.tolist(), second.u.tolist())


def test_100000_variables_from_fortran(build):
    """An array of n by n bytes alone would take 10 GB, far beyond this address space."""
    command = f"ulimit -v 3000000; exec {build('chain.f90', '-O2')} solve"
    output = run(["/bin/sh", "-c", command], env={"OPENBLAS_NUM_THREADS": "1"}).split()
    assert (output[0], float(output[1])) == ("0", pytest.approx(0, abs=1e-8))
