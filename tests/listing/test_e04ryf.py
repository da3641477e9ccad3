"""E04RYF's layout."""

import numpy as np
import pytest

from support.library import INF, Handle, unit_on
from support.problems import HS71


@pytest.fixture
def handle():
    handle = Handle(3)
    assert handle.rff([2], [-1.5], [1], [3], [20]) == 0
    assert handle.rhf([0, -INF, -2], [INF, 4, 2]) == 0
    assert handle.rjf([1], [1], [1], [3], [0.25]) == 0
    return handle


def test_blocks_in_the_order_asked_for(handle):
    keywords = " overview;SIMPLE  bounds, Objective,Linear constraints bounds;"
    keywords += "Linear constraints detailed, Matrix constraints, Multipliers sizes"
    assert handle.show(keywords).splitlines() == [
        " Overview",
        "   Status:                  Problem and option settings are editable.",
        "   No of variables:         3",
        "   Objective function:      quadratic",
        "   Simple bounds:           defined",
        "   Linear constraints:      1",
        "   Nonlinear constraints:   not defined yet",
        "   Matrix constraints:      not defined yet",
        " Simple bounds",
        "    0.000E+00 <= X_      1",
        "                 X_      2 <=  4.000E+00",
        "   -2.000E+00 <= X_      3 <=  2.000E+00",
        " Objective function",
        "   linear part",
        "   c(      2) = -1.50E+00,",
        "   quadratic part",
        "   H(      1,      3) =  2.00E+01,",
        " Linear constraints bounds",
        "    1.000E+00 <= B_      1 <=  1.000E+00",
        " Linear constraints detailed",
        "   B(      1,      3) =  2.50E-01,",
        " Matrix constraints",
        "   not defined yet",
        " Multipliers sizes",
        "   NNZU:                    8",
    ]


def test_overview_after_a_solve(handle):
    handle.stf([0, 0, 0])
    lines = handle.show("Overview").splitlines()
    assert lines[1] == "   Status:                  Solver finished, only options can be changed."
    assert lines[-1] == "   Matrix constraints:      not defined"


def test_options():
    handle = HS71.define("each", "Stop Tolerance 1 = 2.5e-8")
    assert handle.show("Options").splitlines() == [
        " Option settings",
        " Begin of Options",
        "     Outer Iteration Limit         =                 100     * d",
        "     Infinite Bound Size           =         1.00000E+20     * d",
        "     Print File                    =                   6     * d",
        "     Print Level                   =                   0     * U",
        "     Monitoring File               =                  -1     * d",
        "     Monitoring Level              =                   4     * d",
        "     Stats Time                    =                  No     * d",
        "     Stop Tolerance 1              =         2.50000E-08     * U",
        "     Task                          =            Minimize     * d",
        "     Hessian Mode                  =               Exact     * S",
        "     Verify Derivatives            =                  No     * d",
        "     Time Limit                    =         1.00000E+06     * d",
        "     Matrix Ordering               =                Auto     * d",
        " End of Options",
    ]


def test_nonlinear_parts():
    handle = Handle(3)
    assert (handle.rgf([3]), handle.rkf([1], [INF], [1], [2])) == (0, 0)
    text = handle.show("Objective, Nonlinear constraints bounds, Nonlinear constraints detailed")
    for line in ("   fdx(      3)", "    1.000E+00 <= G_      1", "   gdx(      1,      2)"):
        assert line in text.splitlines()


def test_hessians():
    handle = Handle(4)
    assert (handle.rgf([1]), handle.rlf(-1, [1, 2, 4, 1], [1, 2, 4, 3])) == (0, 0)
    assert handle.show("Hessians").splitlines() == [
        " Hessians",
        "   Hessian of the Lagrangian (IDF = -1)",
        "     Size:                  4 x 4, 4 entries in the upper triangle",
        "     Density:               40%",
        "     Bandwidth:             2",
        "     # . # .",
        "       # . .",
        "         . .",
        "           #",
    ]


def test_hessians_stay_short_however_many_there_are():
    m, handle = 300, Handle(2**31 - 1)
    assert handle.rkf(np.zeros(m), np.ones(m), [1], [1]) == 0
    for idf in range(1, m + 1):
        assert handle.rlf(idf, [idf], [2**31 - 1]) == 0
    lines = handle.show("Hessians").splitlines()
    assert (len(lines) <= 170, max(map(len, lines)) <= 120) == (True, True)
    assert "   All 300 together (1 to 1 entries each)" in lines


@pytest.mark.parametrize(
    ("unit", "keywords", "ifail", "words"),
    [
        (-1, "Overview", 6, "NOUT = -1"),
        (6, " , ", 7, "no keyword"),
        (6, "Overview, Objectve", 7, "Keyword 2 of CMDSTR, 'Objectve', is unknown. Did you mean"),
        (6, "x" * 100, 7, "is too long"),
    ],
)
def test_refusals_print_no_block(handle, capfd, unit, keywords, ifail, words):
    assert (handle.ryf(unit, keywords), words in handle.message) == (ifail, True)
    assert capfd.readouterr().out == ""


def test_unit_that_cannot_be_written(handle, tmp_path):
    (tmp_path / "input").touch()
    with unit_on(tmp_path / "input", 0) as unit:
        assert handle.ryf(unit, "Overview") == 199
