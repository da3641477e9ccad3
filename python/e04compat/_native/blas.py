"""The two OpenBLAS libraries in the process: casadi's and numpy's."""

import os
import sys
from typing import Any

from ._engine import ffi, lib


def symbol(library: str | None, name: str, signature: str = "void *") -> Any:
    """Return a symbol of a library that is already loaded, or a null pointer."""
    if library is None:
        return ffi.NULL
    return ffi.cast(signature, lib.loaded_symbol(os.fsencode(library), name.encode()))


def _numpy_core() -> str | None:
    """Name the library behind numpy. Before numpy 2 its BLAS is left alone."""
    return getattr(sys.modules.get("numpy._core._multiarray_umath"), "__file__", None)


def borrow_numpy_kernels(is_wanted: bool) -> None:
    """Choose the matrix products for the next solver loaded. See kernels.c."""
    lender = _numpy_core() if is_wanted else None
    lib.kernels_borrow(symbol(lender, "scipy_dgemm_64_"), symbol(lender, "scipy_dtrsm_64_"))
