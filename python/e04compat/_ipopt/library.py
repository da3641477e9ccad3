"""The Ipopt library: found and loaded at the first solve, then kept."""

import os
from _thread import allocate_lock
from collections.abc import Callable

from .._basics.errors import Unusable
from .._native._engine import ffi, lib
from .._native.blas import borrow_numpy_kernels, symbol, use_one_thread
from .._native.casadi_wheel import INSTALL_HINT, find_casadi


class Ipopt:
    """A loaded Ipopt 3.14."""

    def __init__(self, getenv: Callable[[str], str], owns_python: bool) -> None:
        chosen = getenv("E04COMPAT_IPOPT")
        cure = "Point E04COMPAT_IPOPT at the library of Ipopt 3.14, or unset it."
        if chosen and not os.path.isabs(chosen):
            raise Unusable(f"E04COMPAT_IPOPT = {chosen} is not an absolute path.\n{cure}")
        if not chosen:
            cure = INSTALL_HINT
        self.path = chosen or os.path.join(
            os.path.dirname(str(find_casadi().origin)), "libipopt.so"
        )
        is_ours = not chosen and not symbol(self.path, "CreateIpoptProblem")
        borrow_numpy_kernels(not chosen)
        self.functions = ffi.new("struct ipopt *")
        cause = lib.ipopt_load(self.functions, os.fsencode(self.path))
        if cause:
            raise Unusable(f"Ipopt cannot be loaded: {os.fsdecode(ffi.string(cause))}.\n{cure}")
        if not self.functions.get_iterate:
            what = "an Ipopt older than 3.14" if self.functions.create else "not Ipopt"
            raise Unusable(f"{self.path} is {what}.\n{cure}")
        use_one_thread(self.path if is_ours else None, owns_python, getenv)

    @property
    def version(self) -> str:
        """The release. Those before 3.14.18 cannot tell their last number."""
        get_version = symbol(self.path, "GetIpoptVersion", "void (*)(int *, int *, int *)")
        if not get_version:
            return "3.14"
        parts = ffi.new("int[3]")
        get_version(parts, parts + 1, parts + 2)
        return ".".join(map(str, parts))


_loaded: list[Ipopt] = []
_loading = allocate_lock()


def load_ipopt(getenv: Callable[[str], str], owns_python: bool = False) -> Ipopt:
    """Return the process's Ipopt. A failure is not remembered, so it can be mended."""
    with _loading:
        if not _loaded:
            _loaded.append(Ipopt(getenv, owns_python))
        return _loaded[0]
