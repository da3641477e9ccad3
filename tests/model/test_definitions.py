"""The routines around E04RLF: their IFAIL tables, and the two life cycles."""

from ctypes import c_int, c_void_p

import numpy as np
import pytest

from support.library import INF, Handle, lib
from support.problems import HS71

NAN = np.nan
GOOD = {
    "ref": ([1, 2, 3],),
    "rff": ([1], [1], [1], [2], [1]),
    "rgf": ([1, 3],),
    "rhf": ([0] * 3, [1] * 3),
    "rjf": ([0], [1], [1], [2], [1]),
    "rkf": ([0], [1], [1], [2]),
}
EVERYTHING = "Overview, Objective, Simple bounds, Linear constraints detailed, Hessians"

# fmt: off
REFUSALS = [
    (lambda h: h.ref([1, 2]), 4, "NVAR = 2, but the problem has n = 3"),
    (lambda h: h.ref(None, -1), 4, "NVAR = -1"),
    (lambda h: h.ref([1, NAN, 3]), 8, "CVEC(2) = NaN"),
    (lambda h: h.rff(nnzc=-1), 6, "NNZC = -1"),
    (lambda h: h.rff([2, 1], [1, 1], nnzh=-2), 6, "NNZH = -2"),
    (lambda h: h.rff([2, 2], [1, 1]), 7, "IDXC(1) = 2 and IDXC(2) = 2"),
    (lambda h: h.rff([1, 4], [1, 1], [0], [0], [0]), 7, "IDXC(2) = 4"),
    (lambda h: h.rff([], [], [0], [1], [1]), 8, "IROWH(1) = 0"),
    (lambda h: h.rff([], [], [1], [4], [1]), 8, "ICOLH(1) = 4"),
    (lambda h: h.rff([], [], [2], [1], [1]), 8, "upper triangle"),
    (lambda h: h.rff([], [], [1, 1], [2, 2], [1, 1]), 8, "row 1, column 2 is repeated"),
    (lambda h: h.rff([1], [np.inf]), 8, "C(1) = Infinity"),
    (lambda h: h.rff([], [], [1], [1], [NAN]), 8, "H(1) = NaN"),
    (lambda h: h.rgf([], -1), 6, "NNZFD = -1"),
    (lambda h: h.rgf([1, 3, 2]), 7, "IDXFD(2) = 3 and IDXFD(3) = 2"),
    (lambda h: h.rgf([0, 1]), 7, "IDXFD(1) = 0, but it must lie between 1 and 3"),
    (lambda h: h.rhf([0], [1]), 4, "NVAR = 1"),
    (lambda h: h.rhf([0, 2, 0], [1, 1, 1]), 10, "BL(2) = 2.0 and BU(2) = 1.0"),
    (lambda h: h.rhf([0, 0, INF], [1, 1, INF]), 10, "BL(3) = 1E+20"),
    (lambda h: h.rhf([-INF] * 3, [-INF] * 3), 10, "BU(1) = -1E+20"),
    (lambda h: h.rhf([0, NAN, 0], [1] * 3), 10, "BL(2) = NaN"),
    (lambda h: h.rhf([0] * 3, [1, 1, NAN]), 10, "BU(3) = NaN"),
    (lambda h: h.rjf(*GOOD["rjf"], idlc=1, nclin=-1), 4, "IDLC = 1"),
    (lambda h: h.rjf(*GOOD["rjf"], nclin=-1), 6, "NCLIN = -1"),
    (lambda h: h.rjf(*GOOD["rjf"], nnzb=0), 6, "NNZB = 0"),
    (lambda h: h.rjf([2], [1], [2], [1], [1]), 8, "IROWB(1) = 2"),
    (lambda h: h.rjf([0], [1], [1], [4], [1]), 8, "ICOLB(1) = 4"),
    (lambda h: h.rjf([0], [1], [1, 1], [2, 2], [1, 1]), 8, "row 1, column 2 is repeated"),
    (lambda h: h.rjf([0], [1], [1, 1], [1, 2], [1, NAN]), 8, "B(2) = NaN"),
    (lambda h: h.rjf([2], [1], [1], [1], [1]), 10, "BL(1) = 2.0"),
    (lambda h: h.rkf(*GOOD["rkf"], ncnln=-1), 6, "NCNLN = -1"),
    (lambda h: h.rkf(*GOOD["rkf"], nnzgd=0), 6, "NNZGD = 0"),
    (lambda h: h.rkf([0], [1], [2], [1]), 8, "IROWGD(1) = 2, but a row index must lie between 1 and 1"),  # noqa: E501
    (lambda h: h.rkf([0], [1], [1], [0]), 8, "ICOLGD(1) = 0"),
    (lambda h: h.rkf([0], [1], [1, 1], [3, 3]), 8, "row 1, column 3 is repeated"),
    (lambda h: h.rkf([0], [NAN], [1], [1]), 10, "BU(1) = NaN"),
]
# fmt: on


@pytest.mark.parametrize(("call", "ifail", "words"), REFUSALS, ids=[row[2] for row in REFUSALS])
def test_refusal_names_its_cause_and_changes_nothing(call, ifail, words):
    handle = Handle(3)
    before = handle.show(EVERYTHING)
    assert call(handle) == ifail
    assert words in handle.message
    assert handle.show(EVERYTHING) == before


@pytest.mark.parametrize("n", [0, -1])
def test_e04raf_needs_a_variable(n):
    handle = Handle(n)
    assert (handle.created, handle.pointer.value) == (6, None)
    assert f"NVAR = {n}" in handle.message


@pytest.mark.parametrize("routine", GOOD)
def test_mark_26_life_cycle(routine):
    handle = Handle(3)
    define = getattr(handle, routine)
    assert (define(*GOOD[routine]), define(*GOOD[routine])) == (0, 3)
    assert "E04COMPAT_MARK=27.1" in handle.message

    handle = Handle(3)
    define = getattr(handle, routine)
    assert (handle.stf([0] * 3).ifail, define(*GOOD[routine])) == (0, 2)
    assert "E04COMPAT_MARK=27.1" in handle.message
    assert handle.zmf("Task = Max") == 0
    assert (handle.call("e04rzf"), handle.pointer.value, define(*GOOD[routine])) == (0, None, 1)


def test_linear_parts_may_follow_the_lagrangian():
    handle = Handle(3)
    assert (handle.rkf(*GOOD["rkf"]), handle.rlf(-1, [1], [1])) == (0, 0)
    assert [getattr(handle, name)(*GOOD[name]) for name in ("ref", "rhf", "rjf")] == [0, 0, 0]
    assert (handle.idlc.value, "Lagrangian" in handle.show("Hessians")) == (1, True)


def test_no_rows_define_nothing_and_read_nothing():
    handle = Handle(3)
    assert handle.rjf(None, None, None, None, None, nclin=0, nnzb=-5) == 0
    assert handle.rkf(None, None, None, None, ncnln=0, nnzgd=5) == 0
    assert (handle.rjf(*GOOD["rjf"]), handle.rkf(*GOOD["rkf"])) == (0, 0)


def test_e04rzf():
    handle = Handle(1)
    stale = handle.pointer.value
    assert (handle.call("e04rzf"), handle.call("e04rzf")) == (0, 0)
    assert Handle(1).pointer.value != stale
    handle.pointer = c_void_p(stale)
    assert (handle.call("e04rzf"), handle.pointer.value) == (1, stale)


def test_arrays_are_copied():
    handle, c = Handle(100), np.ones(100)
    pointer = c.ctypes.data_as(lib.e04ref_.argtypes[2])
    assert (handle.call("e04ref", c_int(100), pointer), handle.rhf([1] * 100, [2] * 100)) == (0, 0)
    c[:] = -1
    assert handle.stf(c).rinfo[0] == pytest.approx(100, abs=1e-3)


@pytest.mark.parametrize(
    ("mark", "second"), [("", 3), ("26.2", 3), ("27", 3), ("27.0", 3), ("27.1", 0), (" 31 ", 0)]
)
def test_mark_switch(mark, second, monkeypatch):
    monkeypatch.setenv("E04COMPAT_MARK", mark)
    handle = Handle(1)
    assert (handle.ref([1]), handle.ref([2])) == (0, second)


@pytest.mark.parametrize("mark", ["latest", "25", "27,1"])
def test_unreadable_mark(mark, monkeypatch):
    monkeypatch.setenv("E04COMPAT_MARK", mark)
    handle = Handle(1)
    assert (handle.created, f"E04COMPAT_MARK = '{mark}'" in handle.message) == (-99, True)


@pytest.mark.usefixtures("later_mark")
class TestLaterMarks:
    def test_edit_and_solve_again(self):
        handle = Handle(2, "Stop Tolerance 1 = 1e-9")

        def solution():
            result = handle.stf([0, 0])
            assert result.ifail == 0
            return pytest.approx(result.x.tolist(), abs=1e-6)

        assert (handle.ref([1, 1]), handle.rhf([1, 1], [5, 5]), solution()) == (0, 0, [1, 1])
        assert (handle.ref([-1, -2]), solution()) == (0, [5, 5])
        assert (handle.rhf([0, 0], [4, 4]), solution()) == (0, [4, 4])
        assert (handle.rjf([-INF], [3], [1], [1], [1]), handle.idlc.value) == (0, 1)
        assert (handle.rjf([-INF] * 2, [9, 2], [1, 2], [1, 2], [1, 1]), handle.idlc.value) == (0, 3)
        assert solution() == [3, 2]
        assert (handle.rjf([-INF], [5], [1, 1], [1, 2], [1, 1], idlc=1), handle.idlc.value) == (
            0,
            1,
        )
        assert (handle.rjf([-INF], [4], [1], [2], [1], idlc=3), solution()) == (0, [1, 4])

    @pytest.mark.parametrize(("idlc", "nclin", "ifail"), [(-1, 1, 4), (2, 1, 4), (1, 0, 6)])
    def test_idlc(self, idlc, nclin, ifail):
        handle = Handle(3)
        assert handle.rjf(*GOOD["rjf"]) == 0
        assert (handle.rjf(*GOOD["rjf"], idlc=idlc, nclin=nclin), handle.idlc.value) == (
            ifail,
            idlc,
        )

    @pytest.mark.parametrize(
        "remove", [lambda h: h.ref([0] * 4), lambda h: h.rff(), lambda h: h.rgf([])]
    )
    def test_empty_objective_removes_it_and_its_pattern(self, remove):
        handle = HS71.define("each")
        assert remove(handle) == 0
        text = handle.show("Overview, Hessians")
        assert "Objective function:      not defined yet" in text
        assert ("IDF = 0" in text, "IDF = 1" in text) == (False, True)

    def test_no_constraints_removes_them(self):
        handle = HS71.define("lagrangian")
        assert handle.rkf([], [], [], []) == 0
        result = handle.stf(HS71.start, 8, **HS71.functions)
        assert (result.ifail, result.rinfo[0]) == (0, pytest.approx(4))
        assert handle.get("Hessian Mode") == "APPROXIMATE"

    def test_no_variables(self):
        handle = Handle(0)
        assert (handle.created, handle.ref([]), handle.stf([]).ifail) == (0, 0, 2)

    def test_overview_has_more_lines(self):
        labels = [line.split(":")[0].strip() for line in Handle(1).show("Overview").splitlines()]
        assert labels[-3:] == ["Cone constraints", "Quadratic constraints", "Matrix constraints"]
