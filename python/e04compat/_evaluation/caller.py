"""Whoever asks for a solve."""

from collections.abc import Callable, Iterable
from typing import Any

from .._native._engine import ffi, lib

ROUTINE_NAMES = ("OBJFUN", "OBJGRD", "CONFUN", "CONGRD", "HESS", "MON")


class Caller:
    """The addresses of its routines and data, and its way of writing. See `struct caller`."""

    def __init__(
        self,
        routines: tuple[int, ...],
        user_data: tuple[int, int, int],
        integer_size: int,
        host_state: int,
        write_line: int,
        getenv: Callable[[str], str],
    ) -> None:
        self.routines = routines
        self.fields = (routines, *user_data, write_line, host_state, integer_size)
        self.getenv = getenv
        self.owns_python = False  # Whether the library started Python, and so numpy is its own.
        self.polls = False  # Whether Python must get the chance to see signals.
        self.nlp: Any = None  # The `struct nlp` that is calling the routines.
        self._write_line = write_line
        self._cancelled_by: BaseException | None = None

    def write(self, unit: int, lines: Iterable[str]) -> None:
        """Write to a unit. A log that cannot be written is no reason to lose a solve."""
        write_line = ffi.cast("bool (*)(int64_t, const char *, size_t)", self._write_line)
        for line in map(str.encode, lines):
            write_line(unit, line, len(line))

    def cancel(self, error: BaseException) -> None:
        """End the solve as soon as possible, and hold the exception until then."""
        self._cancelled_by = self._cancelled_by or error
        if self.nlp is not None:
            self.nlp.stop = lib.STOPPED_BY_CANCEL

    def raise_if_cancelled(self) -> None:
        """Raise the exception that is being held, if any."""
        if self._cancelled_by is not None:
            raise self._cancelled_by

    def callback(self, signature: str, function: Callable[..., Any]) -> Any:
        """Make a C function of a Python one, whose exceptions cancel the solve."""
        return ffi.callback(signature, function, onerror=lambda _, error, __: self.cancel(error))
