"""The two OpenBLAS libraries in the process: casadi's, which Ipopt brings, and numpy's."""

import os
import sys
from collections.abc import Callable
from typing import Any

from ._engine import ffi, lib

_HOST = ""  # To dlopen, the program and all that it was linked with.


def symbol(library: str | None, name: str, signature: str = "void *") -> Any:
    """Return a symbol of a library that is already loaded, or a null pointer."""
    if library is None:
        return ffi.NULL
    return ffi.cast(signature, lib.loaded_symbol(os.fsencode(library), name.encode()))


def _numpy_core() -> str | None:
    """Name the library behind numpy. Before numpy 2 its BLAS is left alone."""
    return getattr(sys.modules.get("numpy._core._multiarray_umath"), "__file__", None)


def borrow_numpy_kernels(is_wanted: bool) -> None:
    """Choose the matrix products for the next Ipopt loaded. See kernels.c."""
    lender = _numpy_core() if is_wanted else None
    lib.kernels_borrow(symbol(lender, "scipy_dgemm_64_"), symbol(lender, "scipy_dtrsm_64_"))


def use_one_thread(ipopt: str | None, with_numpy: bool, getenv: Callable[[str], str]) -> None:
    """Stop the given libraries' threads from spinning, unless the user has set a count."""
    if getenv("OPENBLAS_NUM_THREADS") or getenv("GOTO_NUM_THREADS"):
        return
    # In an OpenMP program this counts the program's threads, inside which OpenBLAS's must not run.
    if getenv("OMP_NUM_THREADS") and not symbol(_HOST, "omp_in_parallel"):
        return
    for library, name in (
        (ipopt, "openblas_set_num_threads"),
        (_numpy_core() if with_numpy else None, "scipy_openblas_set_num_threads64_"),
    ):
        if set_threads := symbol(library, name, "void (*)(int)"):
            set_threads(1)
