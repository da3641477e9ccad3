"""Let Ctrl-C end a solve in a Python host.

Python acts on a signal only while it runs, and ctypes discards an exception that is raised
in a callback. So the solve returns to Python a few times a second, and a KeyboardInterrupt
that ctypes is about to discard is caught on its way.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._evaluation.caller import Caller


@contextmanager
def catching_interrupts(caller: Caller) -> Iterator[None]:
    """Cancel the caller's solve on Ctrl-C, if this is a Python host's main thread."""
    if caller.owns_python or not _is_main_thread():
        yield
        return
    previous = sys.unraisablehook

    def hook(unraisable: Any) -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            caller.cancel(unraisable.exc_value)
        else:
            previous(unraisable)

    caller.polls = True
    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = previous


def _is_main_thread() -> bool:
    threading = sys.modules.get("threading")
    return threading is None or threading.get_ident() == threading.main_thread().ident
