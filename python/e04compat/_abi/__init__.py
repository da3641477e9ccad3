"""Python's side of the exported routines: pointers become arrays, exceptions become IFAIL."""

from types import TracebackType
from typing import Any

from .._ifail import UNEXPECTED, describe
from .host import Host
from .routines import Routines


def attach(ffi: Any, lib: Any) -> None:
    """Serve the entry points of one cffi bridge. There is one bridge for each integer width."""
    host = Host(ffi, lib.services)
    routines = Routines(host)

    def on_error(kind: type, error: BaseException, traceback: TracebackType | None) -> int:
        if isinstance(error, KeyboardInterrupt):
            host.pass_on_interrupt()
        try:
            code, message = describe(error)
            host.explain(message)
        except MemoryError:
            return describe(MemoryError())[0]
        return code

    for name in dir(lib):
        if name.startswith("python_"):
            serve = ffi.def_extern(name, error=UNEXPECTED, onerror=on_error)
            serve(getattr(routines, name.removeprefix("python_")))
