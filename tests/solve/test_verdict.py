"""IFAIL, RINFO and STATS describe the X that is returned."""

import collections
import re
from pathlib import Path

import numpy as np
import pytest
from casadi import exp

from support.library import INF, Handle, Refuse
from support.problems import HOCK_SCHITTKOWSKI, HS71, ROUTES, Case, zero

STEEP_START = Case("steep", [20], None, lambda a: exp(a) - a)


def measures(case, x, u):
    """Compute RINFO(1:4) from the formulae."""
    m = len(case.constraints)
    values = np.r_[x, case.functions["confun"](x)[:m]]
    lower, upper = (np.r_[case.bounds[k], [row[2 * k] for row in case.constraints]] for k in (0, 1))
    gaps = np.c_[values - lower, upper - values]
    products = np.abs(u.reshape(-1, 2) * gaps)[lower < upper]
    violation = max(0, -gaps.min())
    return case.functions["objfun"](x), violation, case.stationarity(x, u), products.max()


def test_clipping_does_not_break_an_equality():
    handle = Handle(2)
    assert handle.ref([1, 0]) == handle.rhf([-INF, 0], [INF, 1]) == 0
    assert handle.rjf([0], [0], [1, 1], [1, 2], [1, -1e6]) == 0
    result = handle.stf([1, 0.5])
    y, z = result.x
    assert (result.ifail, y, result.rinfo[0]) == (0, pytest.approx(0, abs=1e-5), y)
    assert result.rinfo[1] == abs(y - 1e6 * z) < 1e-8


def test_steep_cost_at_a_large_bound():
    result = Case("wall", [2e4], None, lambda a: 1e6 * (a - 1e4), [], 1e4).solve("each")
    assert (result.ifail, result.x[0], result.rinfo[0]) == (0, 1e4, 0)


@pytest.mark.parametrize(("start", "route"), [*((20, route) for route in ROUTES), (40, "each")])
def test_scaling_at_a_steep_start_hides_no_slope(start, route):
    result = Case("steep", [start], None, STEEP_START.objective).solve(route)
    assert (result.ifail, result.x[0]) == (0, pytest.approx(0, abs=1e-4))


def test_steep_variable_does_not_hide_a_gentle_one():
    case = Case("two", [1, 3], None, lambda a, b: 1e9 * a + exp(b) - b, [], [0, -INF])
    result = case.solve("each")
    assert (result.ifail, result.x.tolist()) == (0, pytest.approx([0, 0], abs=1e-4))


@pytest.mark.parametrize("tolerance", [1e-6, 1e-12])
@pytest.mark.parametrize("task", ["Minimize", "Feasible Point"])
def test_nearly_feasible_is_not_solved(tolerance, task):
    case = Case("gap", [1], None, lambda a: a * a, [zero(lambda a: a * a + 9e-5)])
    result = case.solve("each", f"Stop Tolerance 1 = {tolerance}", f"Task = {task}")
    assert (result.ifail in (22, 50, 51), result.rinfo[1]) == (True, result.x[0] ** 2 + 9e-5)


def test_residual_at_rounding_level_is_a_success():
    result = Case("stiff", [3e3], None, lambda a: 1e13 * (a * a - 2) ** 2).solve("each")
    assert (result.ifail, result.x[0]) == (0, pytest.approx(2**0.5, rel=1e-15))
    assert result.rinfo[2] > 1e-3


def test_log_and_monitor_see_one_run():
    seen = []
    result = STEEP_START.solve("each", level=2, mon=lambda *a: seen.append(a[3][0]))
    count = int(result.stats[0])
    rows = [int(number) for number in re.findall(r"(?m)^ +(\d+) +\d\.\d{7}e", result.log)]
    assert seen == rows == list(range(count + 1))
    assert re.findall(r"This is Ipopt|Iterations.*|EXIT.*", result.log) == [
        "This is Ipopt",
        f"Iterations....: {count}",
        "EXIT: Optimal Solution Found.",
    ]
    assert float(re.findall(r"Objective\.+: +(\S+)", result.log)[0]) == result.rinfo[0]


def test_going_on_obeys_the_limit_and_the_monitor():
    def mon(x, u, rinfo, stats):
        if stats[0] == 21:
            raise Refuse

    limited = STEEP_START.solve("each", "Outer Iteration Limit = 21")
    stopped = STEEP_START.solve("each", mon=mon)
    assert [(r.ifail, r.stats[0]) for r in (limited, stopped)] == [(22, 21), (20, 21)]


@pytest.mark.parametrize("case", HOCK_SCHITTKOWSKI, ids=str)
def test_stats_count_the_calls(case):
    calls = collections.Counter()
    counted = {
        name: lambda *given, name=name: (calls.update([name]), case.functions[name](*given))[1]
        for name in ("hess", "objgrd", "objfun", "confun", "congrd")
    }
    result = case.solve("lagrangian", **counted)
    assert result.stats[[3, 4, 18, 19, 20]].tolist() == [calls[name] for name in counted]
    assert calls["objgrd"] <= result.stats[0] + 3  # The scaling, iteration 0, and the verdict.


@pytest.mark.parametrize("seed", range(40))
def test_figures_of_badly_scaled_problems(seed):
    random = np.random.default_rng(seed)
    units, (cost, *weights) = 10 ** random.uniform(-4, 4, 3), 10 ** random.uniform(-4, 8, 3)
    target, slopes = random.uniform(-2, 2, (2, 3))

    def scaled(x):
        return [part / unit for part, unit in zip(x, units, strict=True)]

    def objective(*x):
        return cost * sum(exp(y - t) - y for y, t in zip(scaled(x), target, strict=True))

    rows = [
        (-INF, lambda *x: weights[0] * sum(y * y for y in scaled(x)), weights[0]),
        zero(lambda *x: weights[1] * sum(map(lambda y, s: y * s, scaled(x), slopes))),
    ]
    case = Case("scaled", 9 * units, None, objective, rows, -0.3 * units, 10 * units)
    result = case.solve("lagrangian", "Outer Iteration Limit = 500")
    expected = measures(case, result.x, result.u)
    rounding = 1e-13 * np.array([cost, max(weights), cost / units.min(), cost])
    assert (np.abs(result.rinfo[:4] - expected) <= 1e-6 * np.abs(expected) + 100 * rounding).all()
    assert result.rinfo[4] == result.rinfo[1:4].max()
    if result.ifail == 0:
        values = case.functions["confun"](result.x)
        assert values[0] - weights[0] <= 1e-5 * max(1, weights[0])
        assert abs(values[1]) <= 1e-5
    else:
        assert result.ifail in (24, 50), result.message


@pytest.mark.parametrize("factor", [0.1, -1])
def test_objective_scaling_keeps_the_task(factor):
    handle = Handle(1, "Task = Maximize", f"Ipopt obj_scaling_factor = {factor}")
    assert handle.ref([1]) == handle.rhf([0], [2]) == 0
    result = handle.stf([1], 2)
    assert (result.ifail, *result.x, *result.u) == pytest.approx((0, 2, 0, 1), abs=1e-4)


@pytest.mark.parametrize(
    ("route", "ours", "passed"),
    [
        ("each", "Task = Minimize", "obj_scaling_factor = -1"),
        ("each", "Hessian Mode = Exact", "hessian_approximation = limited-memory"),
        ("none", "Hessian Mode = Approximate", "hessian_approximation = exact"),
        ("each", "Matrix Ordering = AMD", "mumps_pivot_order = 5"),
    ],
)
@pytest.mark.parametrize("is_in_file", [False, True])
def test_contradiction_is_refused(route, ours, passed, is_in_file):
    Path("own.opt").write_text(f"# Ipopt's own format\n{passed.replace('=', '')}\n")
    result = HS71.solve(
        route, ours, f"Ipopt {'option_file_name = own.opt' if is_in_file else passed}"
    )
    assert (result.ifail, result.message.split(".")[0]) == (
        23,
        f"Ipopt {passed} contradicts {ours}",
    )


@pytest.mark.parametrize(
    "passed",
    [
        "suppress_all_output = yes",
        "honor_original_bounds = no",
        "bound_relax_factor = 0.1",
        "skip_finalize_solution_call = yes",
        "nlp_upper_bound_inf = 3",
        "obj_scaling_factor = 1e-9",
    ],
)
def test_no_setting_spoils_the_answer(passed):
    result = HS71.solve("each", f"Ipopt {passed}", level=2)
    assert (result.ifail, result.rinfo[0]) == (0, pytest.approx(HS71.optimum, rel=1e-5))
    assert result.rinfo[:4] == pytest.approx(measures(HS71, result.x, result.u), abs=1e-12)


@pytest.mark.parametrize(
    ("ours", "passed", "words"),
    [("Default", 2, "Ipopt max_iter = 2"), (5, 2, "Ipopt max_iter = 2"), (2, 5, "Limit = 2")],
)
def test_message_names_the_limit_that_was_reached(ours, passed, words):
    result = HS71.solve("each", f"Outer Iteration Limit = {ours}", f"Ipopt max_iter = {passed}")
    assert (result.ifail, result.stats[0], words in result.message) == (22, 2, True)
