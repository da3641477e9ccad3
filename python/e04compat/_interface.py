"""The signature of every exported routine, written once.

The build draws the C header, the C entry points, the cffi declarations, the export
list and the Fortran module from this table, and `load` draws the ctypes types from it.
This module imports nothing from the package, because the build reads it on its own.
"""

import re
from typing import NamedTuple


class Argument(NamedTuple):
    """One Fortran dummy argument."""

    name: str
    kind: str  # integer, real, pointer, string or routine
    intent: str  # in, out or inout
    extent: str  # an array's length, a routine argument's dummy, or "" for a scalar


class Routine(NamedTuple):
    """One exported routine."""

    name: str
    long_name: str
    summary: str
    arguments: tuple[Argument, ...]
    result: str  # a function's kind (integer, real or logical), or ""


def _routine(name: str, long_name: str, summary: str, arguments: str, result: str = "") -> Routine:
    """Read arguments written as `[intent] kind name[(extent)]`, separated by commas."""
    found = re.findall(r"(?:(out|inout) )?(\w+) (\w+)(?:\((\S+)\))?(?:,|$)", arguments)
    parsed = (Argument(label, kind, intent or "in", size) for intent, kind, label, size in found)
    return Routine(name, long_name, summary, tuple(parsed), result)


def _on_handle(name: str, suffix: str, summary: str, arguments: str) -> Routine:
    whole = f"pointer handle, {arguments}, inout integer ifail"
    return _routine(name, f"nagf_opt_handle_{suffix}", summary, whole)


_USER = "inout integer iuser(*), inout real ruser(*), pointer cpuser"


def _dummy(name: str, role: str, arguments: str) -> Routine:
    whole = f"integer nvar, real x(nvar), {arguments}, {_USER}"
    return _routine(name, "", f"Stand in for {role}", whole)


# fmt: off
_DEFINITIONS = (
    _routine("e04raf", "nagf_opt_handle_init", "Create an empty problem",
             "out pointer handle, integer nvar, inout integer ifail"),
    _on_handle("e04ref", "set_linobj", "Define a linear objective",
               "integer nvar, real cvec(nvar)"),
    _on_handle("e04rff", "set_quadobj", "Define a quadratic objective",
               "integer nnzc, integer idxc(nnzc), real c(nnzc), "
               "integer nnzh, integer irowh(nnzh), integer icolh(nnzh), real h(nnzh)"),
    _on_handle("e04rgf", "set_nlnobj", "Declare a nonlinear objective",
               "integer nnzfd, integer idxfd(nnzfd)"),
    _on_handle("e04rhf", "set_simplebounds", "Define the bounds of the variables",
               "integer nvar, real bl(nvar), real bu(nvar)"),
    _on_handle("e04rjf", "set_linconstr", "Define linear constraints",
               "integer nclin, real bl(nclin), real bu(nclin), integer nnzb, "
               "integer irowb(nnzb), integer icolb(nnzb), real b(nnzb), inout integer idlc"),
    _on_handle("e04rkf", "set_nlnconstr", "Declare nonlinear constraints",
               "integer ncnln, real bl(ncnln), real bu(ncnln), "
               "integer nnzgd, integer irowgd(nnzgd), integer icolgd(nnzgd)"),
    _on_handle("e04rlf", "set_nlnhess", "Declare the sparsity of a Hessian",
               "integer idf, integer nnzh, integer irowh(nnzh), integer icolh(nnzh)"),
    _routine("e04rzf", "nagf_opt_handle_free", "Free a problem",
             "inout pointer handle, inout integer ifail"),
)

_PRINTING = (
    _on_handle("e04ryf", "print", "Print parts of the problem",
               "integer nout, string cmdstr"),
)

_SOLVING = (
    _on_handle("e04stf", "solve_ipopt", "Solve the problem",
               "routine objfun(e04stv), routine objgrd(e04stw), routine confun(e04stx), "
               "routine congrd(e04sty), routine hess(e04stz), routine mon(e04stu), "
               "integer nvar, inout real x(nvar), integer nnzu, inout real u(nnzu), "
               f"out real rinfo(32), out real stats(32), {_USER}"),
)

_OPTIONS = (
    _on_handle("e04zmf", "opt_set", "Set an option",
               "string optstr"),
    _on_handle("e04znf", "opt_get", "Read an option",
               "string optstr, out integer ivalue, out real rvalue, out string cvalue, "
               "out integer optype"),
    _on_handle("e04zpf", "opt_set_file", "Set options from a file",
               "integer infile"),
)

DUMMIES = (
    _dummy("e04stu", "MON",
           "integer nnzu, real u(nnzu), inout integer inform, real rinfo(*), real stats(*)"),
    _dummy("e04stv", "OBJFUN", "out real fx, inout integer inform"),
    _dummy("e04stw", "OBJGRD", "integer nnzfd, inout real fdx(nnzfd), inout integer inform"),
    _dummy("e04stx", "CONFUN", "integer ncnln, out real gx(ncnln), inout integer inform"),
    _dummy("e04sty", "CONGRD", "integer nnzgd, inout real gdx(nnzgd), inout integer inform"),
    _dummy("e04stz", "HESS",
           "integer ncnln, integer idf, real sigma, real lambda(ncnln), "
           "integer nnzh, inout real hx(nnzh), inout integer inform"),
)

UTILITIES = (
    _routine("a00aaf", "nagf_info_impl_details", "Print the library's identification", ""),
    _routine("a00acf", "nagf_info_licence", "Say that the library may be used", "", "logical"),
    _routine("f06eaf", "", "Return a dot product",
             "integer n, real x(*), integer incx, real y(*), integer incy", "real"),
    _routine("x02ajf", "nagf_machine_precision", "Return the unit roundoff", "", "real"),
    _routine("x02akf", "", "Return the smallest normal number", "", "real"),
    _routine("x02alf", "nagf_machine_real_largest", "Return the largest number", "", "real"),
    _routine("x02amf", "nagf_machine_real_safe", "Return the safe-range parameter", "", "real"),
    _routine("x02bbf", "nagf_machine_integer_max", "Return the largest integer", "", "integer"),
    _routine("x04aaf", "", "Read or set the error unit",
             "integer iflag, inout integer nerr"),
    _routine("x04abf", "nagf_file_set_unit_advisory", "Read or set the advisory unit",
             "integer iflag, inout integer nadv"),
    _routine("x04acf", "nagf_file_open", "Connect a unit to a file",
             "integer iounit, string file, integer mode, inout integer ifail"),
    _routine("x04adf", "nagf_file_close", "Close a unit",
             "integer iounit, inout integer ifail"),
    _routine("x04baf", "nagf_file_line_write", "Write one record",
             "integer nout, string rec"),
)
# fmt: on

# By the module of `_abi` that serves them.
FAMILIES = {
    "definitions": _DEFINITIONS,
    "options": _OPTIONS,
    "printing": _PRINTING,
    "solving": _SOLVING,
}
SERVED_BY_PYTHON = tuple(routine for family in FAMILIES.values() for routine in family)
ROUTINES = (*SERVED_BY_PYTHON, *DUMMIES, *UTILITIES)
