"""Hock and Schittkowski's problem 73 through ctypes. See hs73.f90 for the problem."""

from ctypes import CFUNCTYPE, POINTER, Array, c_double, c_int, c_void_p
from math import sqrt
from typing import Any

import e04compat

MEAN, VARIANCE, QUANTILE = (12, 11.9, 41.8, 52.1), (0.28, 0.19, 20.5, 0.62), 1.645
# The upper triangle of the constraint's Hessian. hess gives its values in this order.
PATTERN = [(i, j) for i in range(4) for j in range(i, 4)]

INT, REAL = POINTER(c_int), POINTER(c_double)
VectorRoutine = CFUNCTYPE(None, INT, REAL, INT, REAL, INT, INT, REAL, c_void_p)
HessianRoutine = CFUNCTYPE(
    None, INT, REAL, INT, INT, REAL, REAL, INT, REAL, INT, INT, REAL, c_void_p
)


def ints(*values: int) -> Array[c_int]:
    return (c_int * len(values))(*values)


def reals(*values: float) -> Array[c_double]:
    return (c_double * len(values))(*values)


def root(x: Any) -> float:
    return sqrt(sum(VARIANCE[j] * x[j] ** 2 for j in range(4)))


def confun(nvar: Any, x: Any, ncnln: Any, gx: Any, *rest: Any) -> None:
    gx[0] = sum(MEAN[j] * x[j] for j in range(4)) - QUANTILE * root(x)


def congrd(nvar: Any, x: Any, nnzgd: Any, gdx: Any, *rest: Any) -> None:
    for j in range(4):
        gdx[j] = MEAN[j] - QUANTILE * VARIANCE[j] * x[j] / root(x)


def hess(nvar: Any, x: Any, *rest: Any) -> None:
    _ncnln, _idf, _sigma, _lambda, _nnzh, hx = rest[:6]
    r = root(x)
    for k, (i, j) in enumerate(PATTERN):
        hx[k] = QUANTILE * VARIANCE[i] * (x[i] * VARIANCE[j] * x[j] / r**2 - (i == j)) / r


# fmt: off
lib = e04compat.load()
handle, n = c_void_p(), c_int(4)
ifail = c_int(0)  # Any failure prints its cause and stops the program.
rows, columns = ints(1, 1, 1, 1, 2, 2, 2, 2), ints(1, 2, 3, 4, 1, 2, 3, 4)

lib.e04raf_(handle, n, ifail)
lib.e04ref_(handle, n, reals(24.55, 26.75, 39, 40.5), ifail)
lib.e04rhf_(handle, n, reals(0, 0, 0, 0), reals(1e20, 1e20, 1e20, 1e20), ifail)
lib.e04rjf_(handle, c_int(2), reals(5, 1), reals(1e20, 1), c_int(8), rows, columns,
            reals(2.3, 5.6, 11.1, 1.3, 1, 1, 1, 1), c_int(0), ifail)
lib.e04rkf_(handle, c_int(1), reals(21), reals(1e20), n, rows, columns, ifail)
lib.e04rlf_(handle, c_int(1), c_int(len(PATTERN)),
            ints(*(i + 1 for i, _ in PATTERN)), ints(*(j + 1 for _, j in PATTERN)), ifail)
for setting in (b"Stop Tolerance 1 = 2.5e-8", b"Print Level = 0"):
    lib.e04zmf_(handle, setting, ifail, len(setting))

x, u, rinfo, stats = reals(1, 1, 1, 1), (c_double * 14)(), (c_double * 32)(), (c_double * 32)()
lib.e04stf_(handle, lib.e04stv_, lib.e04stw_, VectorRoutine(confun), VectorRoutine(congrd),
            HessianRoutine(hess), lib.e04stu_, n, x, c_int(14), u, rinfo, stats,
            None, None, c_void_p(), ifail)
lib.e04rzf_(handle, ifail)
# fmt: on

for label, values in (("x", x[:]), ("lower U", u[0::2]), ("upper U", u[1::2])):
    print(f"{label:10}" + "".join(f"{value:14.6E}" for value in values))
print(f"objective {rinfo[0]:15.7E}\niterations{stats[0]:3.0f}")
