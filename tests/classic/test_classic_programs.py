"""The published examples, from fixed-form Fortran without the module, and other real hosts."""

import re

import pytest

from support.programs import EXAMPLES, python, run

both_widths = pytest.mark.parametrize("int64", [False, True])


@both_widths
def test_e04ucf_and_its_printed_layout(build, int64):
    output = run([build(EXAMPLES / "hs71_e04ucf.f", int64=int64)], env={})
    expected = [
        " *** E04UCF",
        " Linear constraints.....         1       Variables..............         4",
        " Nonlinear feasibility..  1.05E-08       Optimality tolerance...  3.26E-12",
        "   1.000000E+00   5.000000E+00   5.000000E+00   1.000000E+00",
        " To solve problem we need  IWORK(      17),  WORK(     185).",
        " The constraint gradients seem to be ok.",
        " The objective gradients seem to be ok.",
        "  Maj  Mnr    Step Merit Function Norm Gz  Violtn Cond Hz",
        " Varbl State     Value       Lower Bound   Upper Bound    Lagr Mult   Slack",
        " V   1    LL    1.00000       1.00000       5.00000       1.088           .",
        " V   2    FR    4.74300       1.00000       5.00000           .      0.2570",
        " V   3    FR    3.82115       1.00000       5.00000           .       1.179",
        " V   4    FR    1.37941       1.00000       5.00000           .      0.3794",
        " L   1    FR    10.9436          None       20.0000           .       9.056",
        " Exit E04UCF - Optimal solution found.",
        " Final objective value =    17.01402",
        " ISTATE  1  0  0  0  0  2  1",
    ]
    assert [line for line in output.splitlines() if line in expected] == expected
    assert " N   1    UL    40.0000          None       40.0000     -0.1615    " in output
    assert " N   2    LL    25.0000       25.0000          None      0.5523    " in output
    assert re.search(r"\n    0 +\d 0.0E\+00   1.7\d+E\+01 7.1E-01 1.2E\+01 1.0E\+00\n", output)


@both_widths
def test_least_squares_and_easy_routines(build, int64):
    output = run([build("classic_examples.f", "-fno-automatic", int64=int64)], env={})
    fit = " 0.419953 1.28485 0.01422983 0 0 0 1 0.033358 0.4900 1.0000"
    quartic = "  1.0000 -0.0852  0.4093  1.0000  2.4338"
    assert output.splitlines() == [
        *[fit] * 5,
        f"{quartic}  0.000  0.000  0.000  0.000 -2  1  2 -2  2",
        f"{quartic}  0.295  0.000  0.000  5.907 -2  1  2 -2  2",
        f"{quartic}  0.295  0.000  0.000  5.907  0  0  0  0  0",
    ]


@both_widths
@pytest.mark.parametrize("flags", [(), ("-fsanitize=address",)], ids=["plain", "asan"])
def test_threads_nested_solves_and_null_arrays(build, int64, flags):
    program = build("classic_threads.c", "-pthread", "-rdynamic", *flags, int64=int64)
    assert run([program], env={}).split() == ["201.0000", "202.0000", "203.0000", "204.0000"]


def test_a_program_for_the_suite_loads_nothing_of_this_solver():
    script = """
from support.problems import HS71
assert HS71.solve("each").ifail == 0
modules = [name for name in sys.modules if "_classic" in name]
print(modules, "daqp" in open("/proc/self/maps").read())"""
    assert python(script) == "[] False\n"


def test_exception_in_a_python_callback_is_no_success():
    script = """
from support.classic import ucf
sys.unraisablehook = lambda raised: None
result = ucf(lambda x: (x @ x if x[0] == 3 else 1 / 0, 2 * x), [3])
print(result.ifail, "ZeroDivisionError" in result.message)"""
    assert python(script) == "-99 True\n"
