"""Every IFAIL of E04STF, and what the callbacks can do to a solve."""

import itertools
import time

import numpy as np
import pytest
from casadi import sqrt

from support.library import INF, Handle, Refuse
from support.problems import HS71, ROSENBROCK, ROUTES, Case, zero
from support.programs import run

EVALUATIONS = ["objfun", "objgrd", "confun", "congrd", "hess"]


def spoilt(name, when, how):
    """Return HS71's callback, made to fail on the calls whose numbers `when` accepts."""
    calls = []

    def callback(*arguments):
        calls.append(arguments[0])
        values = np.array(HS71.functions[name](*arguments), ndmin=1)
        if when(len(calls)):
            if how == "inform":
                raise Refuse
            values[-1] = how
        return values

    callback.calls = calls
    return callback


def test_1_freed_handle():
    handle = HS71.define("each")
    handle.call("e04rzf")
    assert handle.stf(HS71.start).ifail == 1


def test_2_solve_inside_its_own_solve():
    handle, codes = HS71.define("each"), []

    def mon(*_):
        calls = handle.stf(HS71.start).ifail, handle.zmf("Task = Max"), handle.zpf(b"Begin\nEnd")
        codes.append((*calls, handle.rlf(-1, [1], [1]), handle.ref([1] * 4), handle.znf("Task")))

    assert handle.stf(HS71.start, mon=mon, **HS71.functions).ifail == 0
    assert set(codes) == {(2, 2, 2, 2, 2, 0)}


def test_handle_freed_during_its_solve():
    handle = HS71.define("each")
    result = handle.stf(HS71.start, mon=lambda *_: handle.call("e04rzf"), **HS71.functions)
    assert (result.ifail, result.rinfo[0]) == (0, pytest.approx(HS71.optimum))


@pytest.mark.parametrize(
    ("arguments", "ifail", "words"),
    [
        ({"nvar": 3}, 4, "NVAR = 3, but the problem has n = 4"),
        ({"nvar": 3, "nnzu": 5}, 4, "NVAR"),
        ({"nnzu": 8}, 5, "NNZU = 8, but it must be 0 or 12"),
        ({"nnzu": -1}, 5, "NNZU = -1"),
        *(({name: None}, 7, name.upper()) for name in EVALUATIONS),
        ({"x0": [1, np.nan, 1, 1]}, 25, "X(2) = NaN"),
    ],
)
def test_refused_call_locks_nothing(arguments, ifail, words):
    handle = HS71.define("each")
    result = handle.stf(**{"x0": HS71.start, **HS71.functions, **arguments})
    assert (result.ifail, words in result.message) == (ifail, True)
    assert (result.rinfo == -7).all()
    assert handle.rjf([0], [INF], [1], [1], [1]) == 0


@pytest.mark.parametrize(
    ("declared", "mode", "words"),
    [
        ([1, 2], "Auto", "the objective (IDF = 0)"),
        ([0, 1], "Auto", "nonlinear constraint 2"),
        ([0, 2], "Approximate", "nonlinear constraint 1"),
        ([], "Exact", "Hessian Mode = Exact"),
        ([], "Finite Differences", "Hessian Mode = Finite Differences"),
    ],
)
def test_6_incomplete_patterns(declared, mode, words):
    handle = HS71.define("none", f"Hessian Mode = {mode}")
    for idf in declared:
        assert handle.rlf(idf, [1], [1]) == 0
    result = handle.stf(HS71.start, **HS71.functions)
    assert (result.ifail, words in result.message) == (6, True)


def test_7_dummy_behind_a_wrapper(c_host):
    output = run([c_host, "wrapped-dummy"], env={})
    assert "CONGRD is needed, but it called a dummy" in output
    assert "IFAIL =     7" in output


def test_20_monitor_sees_each_iteration_and_stops():
    seen = []

    def mon(x, u, rinfo, stats):
        seen.append((x, u, rinfo, stats))
        if stats[0] == 4:
            raise Refuse

    result = HS71.solve("each", mon=mon)
    assert (result.ifail, result.stats[0]) == (20, 4)
    assert [stats[0] for *_, stats in seen] == [0, 1, 2, 3, 4]
    for x, _, rinfo, _ in seen:
        assert rinfo[0] == pytest.approx(HS71.functions["objfun"](x))
    assert (result.x.tolist(), result.u.tolist()) == (seen[-1][0].tolist(), seen[-1][1].tolist())
    assert len({tuple(u) for _, u, *_ in seen}) == 5


def test_22_iteration_limit_leaves_the_last_point():
    seen = []
    result = HS71.solve("each", "Outer Iteration Limit = 3", mon=lambda x, *_: seen.append(x))
    assert (result.ifail, result.stats[0]) == (22, 3)
    assert result.x.tolist() == seen[-1].tolist() != seen[-2].tolist()
    assert "Outer Iteration Limit = 3" in result.message


def test_23_time_limit():
    result = HS71.solve("each", "Time Limit = 0.01", level=1, mon=lambda *_: time.sleep(0.02))
    assert (result.ifail, result.stats[0]) == (23, 0)
    assert result.rinfo[0] == pytest.approx(HS71.functions["objfun"](result.x))
    assert [line for line in result.log.splitlines() if "EXIT" in line] == [
        f"EXIT: {result.message}"
    ]


def test_23_too_few_degrees_of_freedom():
    rows = [zero(lambda a: a * a - 1), zero(lambda a: a**3 - 1)]
    result = Case("tight", [2], None, lambda a: a * a, rows).solve("each")
    assert (result.ifail, "degrees of freedom" in result.message) == (23, True)


def test_23_no_step_can_be_computed():
    result = ROSENBROCK.solve("each", hess=lambda *_: -1e30)
    assert (result.ifail, result.message[:25]) == (23, "No step could be computed")


def test_24_tiny_step():
    case = Case("stiff", [3], None, lambda a: 1e18 * (a * a - 2) ** 2)
    result = case.solve("each", "Stop Tolerance 1 = 1e-15")
    assert (result.ifail, result.x[0]) == (24, pytest.approx(2**0.5))


@pytest.mark.parametrize("how", ["inform", np.nan, np.inf])
@pytest.mark.parametrize("name", EVALUATIONS)
@pytest.mark.parametrize("first", [1, 4])
def test_25_routine_that_keeps_failing(name, how, first):
    callback, seen = spoilt(name, lambda call: call >= first, how), [np.array(HS71.start, float)]
    result = HS71.solve("lagrangian", mon=lambda x, *_: seen.append(x), **{name: callback})
    assert result.ifail == 25
    assert name.upper() in result.message
    assert ("INFORM = -1" if how == "inform" else "NaN or infinity") in result.message
    assert any(
        np.allclose(result.x, x, atol=0.05 * (first == 1)) for x in (seen[-1], callback.calls[-1])
    )
    if name in ("congrd", "hess"):
        # HS71 starts on its bounds, where a Jacobian that fails only costs the scaling.
        assert len(callback.calls) == first + (name == "congrd" and first == 1)


@pytest.mark.parametrize("how", ["inform", np.nan, -np.inf])
@pytest.mark.parametrize("name", ["objfun", "objgrd", "confun"])
def test_another_point_is_tried_after_a_failed_value(name, how):
    result = HS71.solve("each", **{name: spoilt(name, lambda call: call in (4, 5), how)})
    assert (result.ifail, result.rinfo[0]) == (0, pytest.approx(HS71.optimum))


def test_50_acceptable_level():
    noise = itertools.cycle([3e-7, -3e-7])
    result = ROSENBROCK.solve(
        "each",
        "Stop Tolerance 1 = 1e-9",
        objgrd=lambda x: ROSENBROCK.functions["objgrd"](x) + next(noise),
    )
    assert (result.ifail, result.x.tolist()) == (50, pytest.approx([1, 1], abs=1e-4))


def test_51_infeasible():
    row = (-INF, lambda a, b: a * a + b * b, -1)
    assert Case("empty", [1, 1], None, lambda a, b: a + b, [row]).solve("each").ifail == 51


@pytest.mark.parametrize("task", ["Minimize", "Maximize"])
def test_54_unbounded(task):
    handle = Handle(2, f"Task = {task}")
    assert (handle.ref([1, 1]), handle.rjf([0], [0], [1, 1], [1, 2], [1, -1])) == (0, 0)
    result = handle.stf([0, 0])
    assert result.ifail == 54
    assert result.x[0] * (1 if task == "Maximize" else -1) > 1e15


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("start", [[0, 0], [-50, 1e6]])
def test_start_on_or_beyond_a_singular_bound(start, route):
    row = (1, lambda a, b: sqrt(a) + b, INF)
    case = Case("root", start, None, lambda a, b: a + b, [row], [0, -5], [INF, 5])
    seen = []
    watched = {
        name: lambda x, *rest, name=name: (seen.append(x), case.functions[name](x, *rest))[1]
        for name in EVALUATIONS
    }
    result = case.solve(route, **watched)
    assert (result.ifail, result.x.tolist()) == (0, pytest.approx([0.25, 0.5], abs=1e-4))
    assert (np.clip(seen, [-1e-7, -5.000001], [INF, 5.000001]) == seen).all()


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("mode", ["Auto", "Finite Differences"])
def test_infinite_derivatives_by_a_fixed_variable(route, mode):
    row = (2, lambda a, b: sqrt(a) * b + b * b, INF)
    case = Case("pinned", [0, 3], None, lambda a, b: sqrt(a) + b * b, [row], [0, 0], [0, 9])
    result = case.solve(route, f"Hessian Mode = {'Auto' if route == 'none' else mode}")
    assert (result.ifail, result.x.tolist()) == (0, pytest.approx([0, 2**0.5]))


def test_region_without_a_gradient_is_stepped_around():
    def objgrd(x):
        if x[0] < 0:
            raise Refuse
        return case.functions["objgrd"](x)

    case = Case("overshoot", [1.7], None, lambda a: sqrt(1 + (a - 0.8) ** 2) + 0.1 * a)
    iterations = []
    result = case.solve("each", objgrd=objgrd, mon=lambda *a: iterations.append(a[3][0]))
    assert (result.ifail, result.x[0]) == (0, pytest.approx(0.8 - 0.1 / 0.99**0.5))
    assert iterations == list(range(int(result.stats[0]) + 1))
