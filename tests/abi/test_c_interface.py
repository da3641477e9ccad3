"""NAG's C interface, from C and from C++."""

from pathlib import Path

import pytest

from support.programs import COMMAND, EXAMPLES, HS73_REPORT, PROGRAMS, config, run

EXPECTED = """\
NE_PHASE:
  The problem has no nonlinear objective and no nonlinear constraints, so it has no Hessian to \
declare. Call e04rgc or e04rkc first.
NE_NOT_INCREASING:
  idxfd[0] = 2 and idxfd[1] = 1, but the indices must increase strictly.
null array: NE_BAD_PARAM -99
null string: NE_BAD_PARAM -99
objective: NE_NOERROR 0
again: NE_ALREADY_DEFINED 3
idf: NE_INT 7
NE_INVALID_CS:
  irowh[0] = 2 and icolh[0] = 1, but only the upper triangle may be given:
the row must not exceed the column.
NE_INVALID_OPTION:
  There is no option 'NVAR'.
open: NE_NOERROR 0
options: NE_NOERROR 0
closed twice: NE_NOT_CLOSE_FILEID 1
unwritable: NE_NOT_WRITE_FILE 3
77 1
MINIMIZE
MINIMIZ
cut: NW_TRUNCATED 41
 Multipliers sizes
   NNZU:                    0
NE_NULL_ARGUMENT:
  objgrd is NULLFN, but it is needed because the objective is nonlinear.
solve: NE_NOERROR 0
3.0000
monitor: NE_USER_STOP 20
quadratic: NE_NOERROR 0
0.6667
not linear: NE_SETUP_ERROR 3
18
handler: e04tjc 1
e04rwc: NE_HANDLE:
  handle is null: e04rac has not set it, or e04rzc has freed it.
"""


@pytest.mark.parametrize("int64", [False, True])
@pytest.mark.parametrize("language", ["c", "c++"])
def test_program_for_mark_26(build, language, int64):
    compiler = {"c": "gcc", "c++": "g++"}[language]
    program = build("c_face.c", "-pedantic", int64=int64, compiler=compiler)
    Path("options").write_text("Begin\nOuter Iteration Limit = 77\nEnd\n")
    assert run([program], env={}) == EXPECTED
    assert "EXIT: Optimal" in Path("log").read_text()
    stopped = run([program, "stop"], 1, env={})
    assert stopped == "e04rgc: NE_INT:\n  nnzfd = -1, but it must be at least 0.\n"


@pytest.mark.parametrize("int64", [False, True])
def test_hs73_has_the_published_digits(build, int64):
    program = build(EXAMPLES / "hs73_nag.c", int64=int64)
    assert run([program], env={}) == HS73_REPORT
    listing = run([COMMAND, "check", program])
    assert ["E04RLC", "provided"] in map(str.split, listing.splitlines())


@pytest.mark.parametrize("width", [[], ["--int64"]])
def test_through_layout(width):
    run([COMMAND, "layout", "nag", *width])
    run(["gcc", EXAMPLES / "hs73_nag.c", "-Inag/include", "nag/lib/libnagc_nag.a", "-lm"])
    assert run(["./a.out"], env={}) == HS73_REPORT


def test_each_header_stands_alone():
    for name in ("nag", "nage04", "nag_stdlib", "nagx04", "nagmk26"):
        source = f"#include <{name}.h>\nInteger n; NagError fail; Charlen length;\n"
        command = ["gcc", "-std=c89", "-Wall", "-Werror", "-fsyntax-only", "-xc", "-"]
        assert run([*command, *config("--cflags"), f"-I{PROGRAMS}"], input=source) == ""
