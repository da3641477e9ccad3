"""Verify Derivatives = Yes."""

import re

import numpy as np
import pytest
from casadi import exp, sin

from support.library import Refuse
from support.networks import Network
from support.problems import BADLY_SCALED, HOCK_SCHITTKOWSKI, HS71, Case
from support.programs import run

VERIFY = "Verify Derivatives = Yes", "Outer Iteration Limit = 0"


def report_in(log):
    return re.search(r"(?s) Derivative check.*?\n\n", log)[0]


def report(case, route, *options, **changed):
    return report_in(case.solve(route, *VERIFY, *options, level=1, **changed).log)


def changed_hess(change):
    """Return HS71's HESS, with `change(values, is_off_diagonal)` applied."""

    def hess(x, idf, *weights):
        rows, columns, _ = HS71.hessians[idf]
        return change(HS71.functions["hess"](x, idf, *weights), rows != columns)

    return hess


@pytest.mark.parametrize("mode", ["Exact", "Finite Differences"])
@pytest.mark.parametrize("route", ["lagrangian", "each"])
@pytest.mark.parametrize("case", HOCK_SCHITTKOWSKI + BADLY_SCALED, ids=str)
def test_no_false_alarm(case, route, mode):
    sections = report(case, route, f"Hessian Mode = {mode}").strip().splitlines()[1:]
    assert len(sections) >= 2
    assert [line for line in sections if not line.endswith(": OK")] == []


@pytest.mark.parametrize(
    ("route", "idf"), [("lagrangian", -1), ("each", 0), ("each", 1), ("each", 2)]
)
def test_wrong_hessian_value_is_named(route, idf):
    def hess(x, asked, *weights):
        values = HS71.functions["hess"](x, asked, *weights)
        values[2] *= 1.25 if asked == idf else 1
        return values

    pattern = (
        r"IDF = (\S+), row (\d), column (\d), HX\((\d+)\): wrong value, given (\S+), \w+ (\S+)"
    )
    found = np.array(re.findall(pattern, report(HS71, route, hess=hess)), float)
    rows, columns, _ = HS71.hessians[idf]
    assert np.unique(found[:, :4], axis=0).tolist() == [[idf, rows[2], columns[2], 3]]
    assert found[:, 4] == pytest.approx(1.25 * found[:, 5], rel=1e-5)


def test_wrong_first_derivatives_are_named():
    objgrd, congrd = HS71.functions["objgrd"], HS71.functions["congrd"]
    text = report(
        HS71,
        "none",
        objgrd=lambda x: objgrd(x) + np.eye(4)[1],
        congrd=lambda x: congrd(x) * (1 - 2 * np.eye(8)[5]),
    )
    row, column = (side[5] for side in HS71.jacobian[:2])
    assert re.findall(r"(?m)^ +(.*): wrong value", text) == [
        "column 2, FDX(2)",
        f"row {row}, column {column}, GDX(6)",
    ]


def test_entries_missing_from_the_gradient_and_the_jacobian(later_mark):
    handle = HS71.define("none", *VERIFY)
    rows, columns, congrd = HS71.jacobian
    assert handle.rgf([1, 2, 4]) == handle.rkf([25, 40], [1e20, 40], rows[1:], columns[1:]) == 0
    functions = HS71.functions | {
        "objgrd": lambda x: HS71.functions["objgrd"](x)[[0, 1, 3]],
        "congrd": lambda x: congrd(x)[1:],
    }
    missing = re.findall(r"(?m)^ +(.*): missing", handle.logged(1, HS71.start, **functions).log)
    assert missing == ["column 3", f"row {rows[0]}, column {columns[0]}"]


@pytest.mark.parametrize("route", ["lagrangian", "each"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda values, off: np.roll(values, 1), "another order than the pattern"),
        (lambda values, off: values * np.where(off, 2, 1), "off-diagonal values are doubled"),
        (lambda values, off: values * np.where(off, 0.5, 1), "off-diagonal values are halved"),
    ],
    ids=["order", "doubled", "halved"],
)
def test_slip_in_the_values(route, change, cause):
    causes = re.findall(r"Likely cause: (.*)", report(HS71, route, hess=changed_hess(change)))
    assert {cause in line for line in causes} == {True}


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        (lambda sigma, multipliers: (sigma, -multipliers), "the sign on LAMBDA is wrong"),
        (lambda sigma, multipliers: (1, multipliers), "SIGMA is ignored"),
        (lambda sigma, multipliers: (sigma**2, multipliers), "not SIGMA times one part"),
    ],
    ids=["lambda", "sigma", "squared"],
)
def test_slip_in_the_weights(weights, cause):
    def hess(x, idf, *given):
        return HS71.functions["hess"](x, idf, *weights(*given))

    causes = re.findall(r"Likely cause: (.*)", report(HS71, "lagrangian", hess=hess))
    assert {cause in line for line in causes} == {True}


def test_weight_on_a_single_functions_hessian():
    def hess(x, idf, sigma, multipliers):
        return np.r_[sigma, multipliers][idf] * HS71.functions["hess"](x, idf)

    assert "only the Lagrangian takes SIGMA and LAMBDA" in report(HS71, "each", hess=hess)


@pytest.mark.parametrize("mode", ["Exact", "Finite Differences"])
def test_missing_entry_among_100000_variables_within_200_gradients(build, mode):
    def call(verify):
        settings = f"Verify Derivatives = {verify}", VERIFY[1], f"Hessian Mode = {mode}"
        return run([build("chain.f90"), "coupled", *settings], env={})

    checked, plain = call("Yes"), call("No")
    assert re.findall(r"(?m)^ +(IDF.*)", checked) == [
        "IDF = 0, row 31416, column 77777: missing from the pattern, estimated 5.000000E-01"
    ]
    print(f"{checked.split()[-1]} gradient calls in {mode} mode")
    assert int(checked.split()[-1]) - int(plain.split()[-1]) <= 200


def test_start_at_zero_hides_nothing():
    case = Case("flat", [0, 0, 0], None, lambda a, b, c: (a * b * c) ** 2)
    assert report(case, "each", hess=lambda *_: 0).count("wrong value") == 6


def test_stays_within_the_bounds_and_is_repeatable():
    case = Case("box", [0, 3, 2, 1], None, HS71.objective, [], [0, 1, 2, 1], [1e-3, 3, 2, 1e20])

    def visited():
        points = []

        def objgrd(x):
            points.append(x)
            return case.functions["objgrd"](x)

        case.solve("each", *VERIFY, level=1, objgrd=objgrd)
        return np.array(points)

    points = visited()
    assert len(points) > 12
    assert ((points >= case.lower) & (points <= case.upper)).all()
    assert np.array_equal(points, visited())


def test_report_precedes_the_solve_and_changes_nothing():
    plain, checked = (HS71.solve("each", *options, level=2) for options in ((), VERIFY[:1]))
    assert checked.log.index("Derivative check") < checked.log.index("This is Ipopt")
    assert "Derivative check" not in plain.log
    assert (checked.x.tolist(), checked.stats[0]) == (plain.x.tolist(), plain.stats[0])
    assert HS71.solve("each", VERIFY[0], level=0).log == ""


def test_routine_that_refuses_is_reported_not_blamed():
    def hess(*_):
        raise Refuse

    assert "not checked. HESS, for the objective" in report(HS71, "each", hess=hess)


def test_report_is_capped():
    network = Network(0, 5000)
    found = network.problem(spoil=lambda values: 3 * values).check_derivatives(np.ones(network.n))
    assert (len(found.findings), "stopped after the first 20" in str(found)) == (20, True)
    assert network.gradient_calls < 1000


@pytest.mark.parametrize("fault", ["none", "missing", "missing, no values", 1.01, 2, -1, 0])
def test_seeded_faults_are_all_found(fault):
    """The figures in docs/hessians.md."""
    for seed in range(40):
        random = np.random.default_rng(seed)
        network = Network(seed, int(10 ** random.uniform(0.7, 3.3)))
        k = random.integers(len(network.rows))
        is_chosen = np.arange(len(network.rows)) == k
        expected = [(network.rows[k], network.columns[k], None if isinstance(fault, str) else k)]
        if fault == "none":
            problem, expected = network.problem(), []
        elif fault == "missing":
            problem = network.problem(~is_chosen)
        elif fault == "missing, no values":
            problem = network.problem(~is_chosen, spoil=None)
        else:
            problem = network.problem(spoil=np.where(is_chosen, fault, 1).__mul__)
        found = problem.check_derivatives(random.normal(size=network.n) * (seed % 2)).findings
        assert [(f.row, f.column, f.position) for f in found] == expected, seed


@pytest.mark.parametrize(
    ("cases", "least"), [(HOCK_SCHITTKOWSKI, 1), (BADLY_SCALED, 0.75)], ids=["HS", "badly scaled"]
)
def test_each_entry_in_turn_one_percent_wrong(cases, least):
    found = []
    for case in cases:
        hess, nearby = case.functions["hess"], 1.03 * np.array(case.start) + 0.01
        for idf in range(len(case.constraints) + 1):
            for k in np.flatnonzero(hess(nearby, idf)):

                def wrong(x, asked, *_, hess=hess, idf=idf, k=k):
                    values = hess(x, asked)
                    return values * (1 + 0.01 * (asked == idf) * (np.arange(len(values)) == k))

                named = re.findall(r"IDF = (\d).*HX\((\d+)\)", report(case, "each", hess=wrong))
                assert named in ([], [(str(idf), str(k + 1))])
                found.append(bool(named))
    print(f"{sum(found)} of {len(found)} found")
    assert np.mean(found) >= least


@pytest.mark.parametrize("centre", [6, 656, 65600])
@pytest.mark.parametrize("factor", [1, -1, 0])
def test_narrow_peak_far_from_zero(centre, factor):
    def objective(height, middle, width):
        return sum(
            (height * exp(-(((t - middle) / width) ** 2)) - 3 * np.exp(-((t - centre - 0.3) ** 2)))
            ** 2
            for t in centre + np.linspace(-6, 6, 40)
        )

    case = Case("peak", [2, centre, 0.7], None, objective)
    text = report(case, "none", objgrd=lambda x: factor * case.functions["objgrd"](x))
    assert ("objective: OK" if factor == 1 else "objective: 3 to mend") in text


@pytest.mark.parametrize(
    ("objective", "cause"),
    [
        (lambda a: 1e20 + a * a, "changes too little to show through its rounding"),
        (lambda a: sin(1e13 * a), "Along variable 1 a function is too rough"),
    ],
)
def test_not_ok_where_it_could_not_tell(objective, cause):
    case = Case("blind", [1], None, objective)
    text = report(case, "none", objgrd=lambda x: -case.functions["objgrd"](x))
    assert ("objective: not checked" in text, cause in text) == (True, True)
