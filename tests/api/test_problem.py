"""e04compat.Problem."""

import io
import pickle
import signal

import numpy as np
import pytest
from scipy import sparse

from e04compat import Error, Problem
from support.networks import Network
from support.problems import HOCK_SCHITTKOWSKI, HS71, ROUTES
from support.programs import python

QUIET = {"Print Level": 0}


def problem_of(case, route="lagrangian", **changed):
    functions, problem = case.functions | changed, Problem(len(case.start), QUIET)
    problem.set_objective(functions["objfun"], functions["objgrd"])
    if case.bounds:
        problem.set_bounds(*case.bounds)
    if case.constraints:
        lower, _, upper = zip(*case.constraints, strict=True)
        pattern = tuple(side - 1 for side in case.jacobian[:2])
        problem.set_constraints(functions["confun"], functions["congrd"], pattern, lower, upper)
    each = range(len(case.constraints) + 1)
    for idf in {"lagrangian": [-1], "each": each, "none": []}[route]:
        problem.set_hessian(
            tuple(side - 1 for side in case.hessians[idf][:2]),
            lambda x, *weights, idf=idf: functions["hess"](x, idf, *weights),
            of={-1: "lagrangian", 0: "objective"}.get(idf, idf - 1),
        )
    return problem


@pytest.mark.parametrize("route", ROUTES)
def test_same_answer_as_e04stf_to_the_bit(route):
    result, expected = problem_of(HS71, route).solve(HS71.start), HS71.solve(route)
    assert (result.success, result.iterations) == (True, expected.stats[0])
    assert (result.x.tolist(), result.u.tolist()) == (expected.x.tolist(), expected.u.tolist())
    assert result.objective == expected.rinfo[0]


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array, sparse.coo_matrix, sparse.dia_array])
def test_whole_matrices_and_multipliers(kind):
    coupling, rows = np.array([[2.0, 1, 0], [1, 2, 0], [0, 0, 4]]), np.array([[1.0, 0, 1]])
    problem = Problem(3, QUIET | {"Stop Tolerance 1": 1e-10})
    problem.set_quadratic_objective(kind(coupling), c=-5)
    problem.set_bounds(upper=[9, 0.2, 9])
    problem.add_linear_constraints(kind(rows), upper=1)
    problem.set_constraints(
        lambda x: x @ x, lambda x: kind(2 * x[None]), kind(np.ones((1, 3))), upper=0.55
    )
    problem.set_hessian(kind(np.eye(3)), lambda x: kind(2 * np.eye(3)), of=0)
    result = problem.solve(np.zeros(3))
    parts = result.bound_multipliers, result.linear_multipliers, result.nonlinear_multipliers
    assert [part.min() < -0.1 for part in parts] == [True] * 3
    assert coupling @ result.x - 5 == pytest.approx(
        parts[0] + parts[1] @ rows + parts[2] * 2 * result.x
    )


def test_edit_and_solve_again():
    problem = Problem(2, QUIET)
    problem.set_linear_objective([1, 2])
    problem.set_bounds(-1, 3)
    assert problem.solve([0, 0]).x == pytest.approx([-1, -1], abs=1e-6)
    problem.set_option("task", "max")
    problem.add_linear_constraints([1, 1], upper=4)
    assert problem.solve([0, 0]).x == pytest.approx([1, 3], abs=1e-6)
    assert problem.get_option("Task") == "Maximize"


@pytest.mark.parametrize(
    ("call", "ifail", "words"),
    [
        (lambda p: Problem(-1), 6, "n = -1"),
        (lambda p: p.set_hessian(([0], [4])), 8, "columns[0] = 4, but a column index must lie"),
        (lambda p: p.set_hessian(([-1], [0])), 8, "between 0 and 3"),
        (lambda p: p.set_hessian(([0], [2**32])), 8, "columns[0] = 4294967296"),
        (lambda p: p.set_hessian(([1], [0])), 8, "upper triangle"),
        (lambda p: p.set_hessian(([0, 0], [1, 1])), 8, "positions 0 and 1"),
        (lambda p: p.set_hessian(([0.5], [1])), 8, "vector of integers"),
        (lambda p: p.set_hessian(([0], [1, 2])), 4, "1 rows but 2 columns"),
        (lambda p: p.set_hessian(np.eye(3)), 4, "shape (3, 3)"),
        (lambda p: p.set_hessian(np.eye(4), of=2), 7, "of = 2"),
        (lambda p: p.set_hessian(np.eye(4), 3), 7, "values must be callable"),
        (lambda p: p.set_objective(sum, None), 7, "gradient must be callable"),
        (lambda p: p.set_quadratic_objective(np.arange(1, 17).reshape(4, 4)), 8, "not symmetric"),
        (lambda p: p.set_bounds([0, 0, np.nan, 0]), 10, "lower[2] = NaN"),
        (lambda p: p.set_bounds([0, 0]), 4, "shape (2,)"),
        (lambda p: p.set_bounds("low"), 8, "lower must hold real numbers"),
        (lambda p: p.set_linear_objective([1j, 0, 0, 0]), 8, "c must hold real numbers"),
        (lambda p: p.set_option("Print Levl", 1), 11, 'Did you mean "Print Level"'),
        (lambda p: p.hessian_pattern(0), 2, "No pattern is declared"),
        (lambda p: p.solve([1, 1]), 4, "x0 has shape (2,)"),
        (lambda p: p.solve([1, 1, 1, np.inf]), 25, "x0[3] = Infinity"),
    ],
)
def test_error_carries_ifail_and_changes_nothing(call, ifail, words):
    problem = problem_of(HS71)
    with pytest.raises(Error) as caught:
        call(problem)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.ifail, words in str(error)) == (ifail, True), error
    assert problem.solve(HS71.start).x.tolist() == HS71.solve("lagrangian").x.tolist()


def test_warning_is_a_result_and_failure_is_an_error():
    problem = problem_of(HS71)
    result = problem.solve(HS71.start, monitor=lambda iterate: iterate.iteration == 2)
    assert (result.success, result.ifail, result.iterations) == (False, 20, 2)
    problem.set_bounds(1, 2)
    with pytest.raises(Error, match="infeasible") as caught:
        problem.solve(HS71.start)
    assert (caught.value.ifail, caught.value.result.x) == (51, pytest.approx(2, abs=1e-4))


@pytest.mark.parametrize("action", ["solve", "check_derivatives"])
@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("name", ["objfun", "objgrd", "confun", "congrd", "hess"])
def test_exception_in_a_callback_is_raised_to_the_caller(name, error, action, capfd):
    calls = []

    def failing(*arguments):
        calls.append(None)
        if len(calls) == 3:
            raise error
        return HS71.functions[name](*arguments)

    problem = problem_of(HS71, **{name: failing})
    with pytest.raises(error) as caught:
        getattr(problem, action)(HS71.start)
    assert (len(calls), caught.traceback[-1].name, capfd.readouterr()) == (3, "failing", ("", ""))
    assert problem.solve(HS71.start).success


def test_ctrl_c_in_the_monitor():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            problem_of(HS71).solve(HS71.start, lambda _: signal.raise_signal(signal.SIGINT))
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"objfun": lambda x: None}, "lack a return statement"),
        ({"objgrd": lambda x: x[:3]}, r"The gradient has shape \(3,\)"),
        ({"congrd": lambda x: np.ones((4, 2))}, r"must have shape \(2, 4\)"),
    ],
)
def test_callback_that_returns_the_wrong_thing(changed, words):
    with pytest.raises(Error, match=words):
        problem_of(HS71, **changed).solve(HS71.start)


def test_log_goes_to_python_streams(capsys):
    problem, stream = problem_of(HS71), io.StringIO()
    problem.set_option("Print Level", 1)
    problem.set_option("Monitoring File", 9)
    problem.solve(HS71.start, units={9: stream})
    shown = capsys.readouterr().out
    assert ("EXIT: Optimal" in shown, "inf_pr" in shown) == (True, False)
    assert "inf_pr" in stream.getvalue()
    with pytest.raises(Error, match="unit 9"):
        problem.solve(HS71.start)


def entries(rows, columns):
    return sorted(zip(rows.tolist(), columns.tolist(), strict=True))


@pytest.mark.parametrize("case", HOCK_SCHITTKOWSKI, ids=str)
def test_detected_pattern_is_the_symbolic_one(case):
    found = problem_of(case, "none").detect_hessian_pattern(case.start)
    assert entries(found.irowh, found.icolh) == entries(*case.hessians[-1][:2])


@pytest.mark.parametrize(("of", "idf"), [("objective", 0), (0, 1), (1, 2)])
def test_detected_pattern_of_one_function(of, idf):
    found = problem_of(HS71, "none").detect_hessian_pattern(np.zeros(4), of)
    assert entries(found.irowh, found.icolh) == entries(*HS71.hessians[idf][:2])


@pytest.mark.parametrize("n", [1, 7, 300, 10_000])
def test_detection_takes_few_gradients(n):
    network = Network(n, n)
    found = network.problem().detect_hessian_pattern(np.zeros(n), "objective")
    assert entries(found.rows, found.columns) == entries(network.rows, network.columns)
    assert network.gradient_calls < 200 * n.bit_length()


def test_pattern_as_scipy_matrix_and_as_plot():
    network = Network(3, 12)
    problem = network.problem(slice(1, None))
    pattern = problem.hessian_pattern("objective")
    expected = np.zeros((12, 12))
    expected[network.rows[1:], network.columns[1:]] = 1
    assert np.array_equal(pattern.to_scipy().toarray(), expected)
    assert np.array_equal(
        pattern.to_scipy(symmetric=True).toarray(), np.maximum(expected, expected.T)
    )

    from matplotlib.figure import Figure

    axes = pattern.spy(problem.check_derivatives(np.ones(12)).findings, Figure().subplots())
    drawn = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert drawn == {
        "declared": np.c_[network.columns, network.rows][1:].tolist(),
        "missing": [[network.columns[0], network.rows[0]]],
    }


def test_scipy_and_matplotlib_are_optional():
    script = """
sys.modules["scipy"] = sys.modules["matplotlib"] = None
from support.networks import Network
problem = Network(0, 5).problem()
print(problem.solve([1] * 5).success)
pattern = problem.hessian_pattern("objective")
for method in (pattern.to_scipy, pattern.spy):
    try:
        method()
    except ImportError as error:
        print(error)"""
    assert python(script).splitlines() == [
        "True",
        "This needs scipy, which e04compat's extra [sparse] adds",
        "This needs matplotlib, which e04compat's extra [plot] adds",
    ]
