"""Notice the exceptions of a Python host's callbacks, and let Ctrl-C end its solve.

ctypes and cffi print an exception that is raised in a callback, and return as if all were well.
The only place to learn of it is sys.unraisablehook, so that is watched while any solve runs.
Python acts on a signal only while it runs, so the main thread's solve also returns to Python a
few times a second.
"""

import sys
from _thread import allocate_lock, get_ident
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._evaluation.caller import Caller

_lock = allocate_lock()


class _Hook:
    def __init__(self) -> None:
        self.previous = sys.unraisablehook

    def __call__(self, unraisable: Any) -> None:
        callers, error = _callers.get(get_ident()), unraisable.exc_value
        if callers and isinstance(error, KeyboardInterrupt):
            callers[-1].cancel(error)
            return
        where = unraisable.err_msg or ""
        if callers and ("ctypes callback" in where or "cffi callback" in where):
            callers[-1].fail(error)
        self.previous(unraisable)


_callers: dict[int, list[Caller]] = {}  # For each thread, with the innermost solve's last.


@contextmanager
def watching_callbacks(caller: Caller) -> Iterator[Caller]:
    """End the caller's solve if one of its routines raises an exception."""
    thread, threading = get_ident(), sys.modules.get("threading")
    caller.polls = threading is None or thread == threading.main_thread().ident
    with _lock:
        _callers.setdefault(thread, []).append(caller)
        if not isinstance(sys.unraisablehook, _Hook):
            sys.unraisablehook = _Hook()
    try:
        yield caller
    finally:
        with _lock:
            _callers[thread].pop()
            if not _callers[thread]:
                del _callers[thread]
            if not _callers and isinstance(sys.unraisablehook, _Hook):
                sys.unraisablehook = sys.unraisablehook.previous
