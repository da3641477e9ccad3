"""Python's side of the exported routines: pointers become arrays, exceptions become IFAIL.

Each family of routines has a module, which `_interface` names, and each routine a function.
That takes the host and then NAG's arguments without IFAIL, input scalars by value and strings with
their length. It raises a `Refusal`, or returns nothing, or as a solver returns how it ended.
"""

from collections.abc import Callable
from importlib import import_module
from types import TracebackType
from typing import Any

from .._basics.ending import Ending, Numbered, Outcome
from .._ifail import NO_MEMORY, OF_ENDING, UNEXPECTED, Code, describe
from .._interface import FAMILIES
from .host import Host
from .width import width_hint


def attach(ffi: Any, lib: Any) -> None:
    """Serve the entry points of one cffi bridge. There is one bridge for each integer width."""
    host = Host(ffi, lib.services)

    def on_error(kind: type, error: BaseException, traceback: TracebackType | None) -> int:
        if isinstance(error, KeyboardInterrupt):
            host.pass_on_interrupt()
        try:
            code, message = describe(error)
            return host.explain(code, message + width_hint(error, host.integer_size))
        except MemoryError:
            return NO_MEMORY

    for family, routines in FAMILIES.items():
        for routine in routines:
            serve = ffi.def_extern(f"python_{routine.name}", error=UNEXPECTED, onerror=on_error)
            serve(_entry(host, family, routine.name))


def _entry(host: Host, family: str, name: str) -> Callable[..., int]:
    """Return a routine's entry. A family is imported only if the program calls it."""
    function: Callable[..., Outcome | Numbered | None] | None = None

    def entry(*arguments: Any) -> int:
        nonlocal function
        function = function or getattr(import_module(f"{__name__}.{family}"), name)
        outcome = function(host, *arguments)
        if isinstance(outcome, Numbered):
            return outcome.ifail and host.explain(Code(outcome.ifail, ""), outcome.message)
        if outcome is None or outcome.ending is Ending.SOLVED:
            return 0
        return host.explain(OF_ENDING[outcome.ending], outcome.message)

    return entry
