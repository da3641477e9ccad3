"""E04RLF's rules."""

import random

import numpy as np
import pytest

from support.library import Handle
from support.programs import run

TABLE = {
    "null": (1, "HANDLE is null"),
    "garbage": (1, "HANDLE names no problem"),
    "freed": (1, "HANDLE names no problem"),
    "nothing nonlinear": (2, "no nonlinear objective and no nonlinear constraints"),
    "solved": (2, "A solver has been called"),
    "objective not nonlinear": (2, "(IDF = 0), but the objective is not nonlinear"),
    "twice": (3, "(IDF = 2) is already declared"),
    "lagrangian after one": (3, "single functions already have Hessian patterns"),
    "one after lagrangian": (3, "The Lagrangian already has"),
    "lagrangian twice": (3, "The Lagrangian already has"),
    "no entries": (6, "NNZH = 0"),
    "idf too small": (7, "IDF = -2, but it must lie between -1 and 2"),
    "idf too large": (7, "IDF = 3, but it must lie between -1 and 2"),
    "row zero": (8, "IROWH(2) = 0, but a row index must lie between 1 and 3"),
    "row n+1": (8, "IROWH(1) = 4"),
    "row lowest": (8, "IROWH(1) = -2147483648"),
    "row highest": (8, "IROWH(1) = 2147483647"),
    "column zero": (8, "ICOLH(1) = 0, but a column index must lie between 1 and 3"),
    "column n+1": (8, "ICOLH(3) = 4"),
    "column lowest": (8, "ICOLH(1) = -2147483648"),
    "column highest": (8, "ICOLH(1) = 2147483647"),
    "lower triangle": (8, "IROWH(2) = 3 and ICOLH(2) = 2, but only the upper triangle"),
    "repeat": (8, "row 2, column 3 is repeated"),
    "any order": (0, ""),
    "objective": (0, ""),
    "lagrangian": (0, ""),
}


def test_every_row_of_the_table_from_fortran(build):
    cases = [text.splitlines() for text in run([build("e04rlf_table.f90")], env={}).split("# ")[1:]]
    assert {name for name, *_ in cases} == set(TABLE)
    for name, *message, code in cases:
        ifail, words = TABLE[name]
        assert int(code) == ifail, name
        assert words in " ".join(line[4:] for line in message)
        trailer = [
            f" ** ABNORMAL EXIT from e04compat routine E04RLF: IFAIL ={ifail:6}",
            " ** soft failure - control returned",
        ]
        assert message[-2:] == (trailer if ifail else [])


class Rules:
    """The life cycle in its simplest terms. Each method returns the IFAIL that it expects."""

    def __init__(self, n, editable):
        self.n, self.editable = n, editable
        self.objective, self.constraints, self.patterns, self.solved = None, 0, set(), False

    def once(self, condition):
        return bool(condition) and not self.editable

    def set_objective(self, kind):
        if self.once(self.solved or (kind == "nonlinear" and self.patterns)):
            return 2
        if self.once(self.objective):
            return 3
        if "nonlinear" in (kind, self.objective):
            self.patterns -= {-1, 0}
        self.objective = kind
        return 0

    def set_constraints(self, count):
        if self.once(self.solved or self.patterns & {-1, 0}):
            return 2
        if self.once(self.constraints):
            return 3
        self.constraints, self.patterns = count, self.patterns & {0}
        return 0

    def declare(self, idf, entries):
        is_nonlinear = self.objective == "nonlinear"
        displaced = self.patterns if idf == -1 else self.patterns & {-1, idf}
        errors = {
            2: self.once(self.solved) or (not is_nonlinear and (idf == 0 or not self.constraints)),
            3: self.once(displaced),
            6: not entries,
            7: not -1 <= idf <= self.constraints,
            8: len({(i, j) for i, j in entries if 1 <= i <= j <= self.n}) < len(entries),
        }
        ifail = min((code for code, applies in errors.items() if applies), default=0)
        if not ifail:
            self.patterns = self.patterns - displaced | {idf}
        return ifail

    def solve(self):
        needed = set(range(self.objective != "nonlinear", self.constraints + 1))
        if self.patterns and -1 not in self.patterns and needed - self.patterns:
            return 6
        self.solved = True
        return 0


def random_entries(choose, n):
    triangle = [(i, j) for i in range(1, n + 1) for j in range(i, n + 1)]
    entries = choose.sample(triangle, min(len(triangle), choose.choice([0, 1, 3, 3, 64, 65, 150])))
    if choose.random() < 0.5:
        entries.sort(key=choose.choice([lambda e: e, lambda e: e[::-1]]))
    if entries and choose.random() < 0.3:
        k = choose.randrange(len(entries))
        i, j = entries[k]
        entries.insert(k, choose.choice([(i, j), (0, j), (i, n + 1), (j + 1, j), (-(2**31), j)]))
    return entries


@pytest.mark.parametrize("mark", ["26", "27.1"])
def test_random_call_sequences_follow_the_rules(mark, monkeypatch):
    monkeypatch.setenv("E04COMPAT_MARK", mark)
    choose, seen = random.Random(2026), set()
    functions = dict.fromkeys(["objfun", "objgrd", "confun", "congrd", "hess"], lambda *_: 0)
    for _ in range(120):
        n = choose.choice([3, 20])
        handle, rules = Handle(n, "Outer Iteration Limit = 0"), Rules(n, mark != "26")
        for _ in range(12):
            before, action = handle.show("Overview, Hessians"), choose.random()
            if action < 0.08:
                got, expected = handle.ref([1] * n), rules.set_objective("linear")
            elif action < 0.25:
                got, expected = handle.rgf([1]), rules.set_objective("nonlinear")
            elif action < 0.42:
                m = choose.randint(1, 2)
                got, expected = handle.rkf([-1] * m, [1] * m, [m], [1]), rules.set_constraints(m)
            elif action < 0.47:
                got, expected = handle.stf([0] * n, **functions).ifail, rules.solve()
                got = 0 if got == 22 else got
            else:
                idf, entries = choose.randint(-2, 3), random_entries(choose, n)
                got = handle.rlf(idf, [i for i, _ in entries], [j for _, j in entries])
                expected = rules.declare(idf, entries)
                seen.add(got)
            assert got == expected, handle.message
            assert not got or handle.show("Overview, Hessians") == before
            assert handle.show("Hessians").count("Hessian of") == len(rules.patterns)
    assert seen == {0, 2, 6, 7, 8} | ({3} if mark == "26" else set())


@pytest.mark.parametrize("order", ["rows", "columns", "shuffled"])
@pytest.mark.parametrize("position", [1, 65535, 65536, 65537, 131072, 180299])
def test_faults_are_found_anywhere_in_a_long_pattern(order, position):
    rows, columns = np.array(np.triu_indices(600)) + 1
    index = {
        "rows": np.arange(len(rows)),
        "columns": np.lexsort((rows, columns)),
        "shuffled": np.random.default_rng(0).permutation(len(rows)),
    }[order]
    handle = Handle(600)
    assert handle.rgf([1]) == 0
    repeated, outside = index.copy(), columns[index]
    repeated[position], outside[position] = index[position - 1], 601
    assert handle.rlf(0, rows[repeated], columns[repeated]) == 8
    assert f"positions {position} and {position + 1} " in handle.message
    assert handle.rlf(0, rows[index], outside) == 8
    assert f"ICOLH({position + 1}) = 601" in handle.message
    assert handle.rlf(0, rows[index], columns[index]) == 0


def test_first_bad_entry_comes_before_any_repeat():
    handle = Handle(3)
    assert (handle.rgf([1]), handle.rlf(0, [1, 1, 3, 0], [1, 1, 2, 1])) == (0, 8)
    assert "IROWH(3) = 3 and ICOLH(3) = 2" in handle.message


def test_null_array_is_named():
    handle = Handle(3)
    assert (handle.rgf([1]), handle.rlf(0, [1], None)) == (0, -99)
    assert "ICOLH must hold 1 values, but its address is null" in handle.message
    assert handle.call("e04rlf", None, None, None, None) == -99
    assert "address of IDF is null" in handle.message
