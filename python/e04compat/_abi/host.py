"""The calling program as Python sees it: its memory, its units and its environment."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeAlias

import numpy as np

from .._basics.arrays import INDEX_LIMIT, NO_REALS, Indices, Reals
from .._basics.errors import BadArgument, BadOptionFile, WriteFailed
from .._evaluation.caller import Caller, Services
from .._ifail import Code
from .._model.entries import LIST_LIMIT
from .._options.text import decode
from .c_words import in_c_words
from .exceptions import watching_callbacks

Pointer: TypeAlias = Any

_LINE_GOES_ON, _LINE_ENDED, _FILE_ENDED, _READ_FAILED, _UNIT_NOT_OPEN = range(5)
_PIECE = 1024
_LONGEST_LINE = 1 << 20


class Host:
    """Typed access to what services.h offers."""

    def __init__(self, ffi: Any, services: Any) -> None:
        self._ffi = ffi
        self.unpack = ffi.unpack
        self._services = services
        self.integer_size: int = ffi.sizeof("e04compat_int")
        write_line = self.address(services.write_line)
        self._lent = Services(self.integer_size, write_line, self.getenv, self.in_own_words)

    def caller(
        self, routines: tuple[int, ...], user_data: tuple[int, ...]
    ) -> AbstractContextManager[Caller]:
        """Return the host as the caller of a solve, for the length of a `with` block."""
        caller = Caller(routines, user_data, self._services.host_state(), self._lent)
        is_python = self._services.shares_interpreter
        return watching_callbacks(caller) if is_python else nullcontext(caller)

    def address(self, pointer: Pointer) -> int:
        """Return a pointer as an integer."""
        return int(self._ffi.cast("uintptr_t", pointer))

    def pointer(self, address: int) -> Pointer:
        """Return an integer as a pointer."""
        return self._ffi.cast("void *", address)

    def indices(self, pointer: Pointer, count: int) -> Indices:
        """View an integer array. It is empty if null, or if the count is impossible."""
        if not pointer or not 0 < count <= INDEX_LIMIT:
            return []
        if count <= LIST_LIMIT:
            return self.unpack(pointer, count)  # type: ignore[no-any-return]
        memory = self._ffi.buffer(pointer, count * self.integer_size)
        return np.frombuffer(memory, f"i{self.integer_size}")

    def reals(self, pointer: Pointer, count: int) -> Reals:
        """View a real array, as `indices` does."""
        if not pointer or not 0 < count <= INDEX_LIMIT:
            return NO_REALS
        return np.frombuffer(self._ffi.buffer(pointer, 8 * count))

    def array(self, name: str, pointer: Pointer, count: int, is_integer: bool = False) -> Any:
        """View an array that must be there, unless it is empty."""
        if count and not pointer:
            raise BadArgument(f"The address of {name} is null, but it must hold {count} values.")
        kind, size = ("i", self.integer_size) if is_integer else ("f", 8)
        return np.frombuffer(
            self._ffi.buffer(pointer, size * count) if count else b"", f"{kind}{size}"
        )

    def text(self, pointer: Pointer, length: int) -> str:
        """Read a string argument, which a C caller may have ended early with a null."""
        return decode(self._ffi.string(pointer, length) if length else b"")

    def put_text(self, pointer: Pointer, length: int, text: bytes) -> int:
        """Assign to a string argument, cut to fit. Return the length that it should have had."""
        if not self._services.is_c_call():
            self._ffi.memmove(pointer, text.ljust(length), length)
            return len(text)
        self._ffi.memmove(pointer, text[: length - 1] + b"\0", min(len(text) + 1, length))
        return len(text) + 1

    def getenv(self, name: str) -> str:
        """Read an environment variable, or "" if it is unset."""
        value = self._services.getenv(name.encode())
        return decode(self._ffi.string(value)) if value else ""

    def advisory_unit(self) -> int:
        """Return the unit that X04ABF has chosen."""
        return int(self._services.advisory_unit[0])

    def mark(self) -> str:
        """Return the Mark that the environment, or else the link line, asks for."""
        return self.getenv("E04COMPAT_MARK").strip() or self.text(self._services.linked_mark, 9)

    def in_own_words(self, message: str) -> str:
        """Name the arguments and routines in a message as the current call's interface does."""
        return in_c_words(message) if self._services.is_c_call() else message

    def explain(self, code: Code, message: str) -> int:
        """Give the message for the current call's failure, and return its IFAIL."""
        text = self.in_own_words(message).encode("utf-8", "backslashreplace")
        self._services.explain(text, code.c_name.encode())
        return code.ifail

    def pass_on_interrupt(self) -> None:
        """Have a Python host get its KeyboardInterrupt once the current call has returned."""
        self._services.pass_on_interrupt()

    def write(self, unit: int, lines: Iterable[str]) -> None:
        """Write records."""
        for line in map(str.encode, lines):
            if not self._services.write_line(unit, line, len(line)):
                raise WriteFailed(f"Unit {unit} cannot be written. Is it open for writing?")

    def read(self, unit: int) -> Iterator[bytes]:
        """Yield records, reading no further than is asked for."""
        piece, length = self._ffi.new("char[]", _PIECE), self._ffi.new("int *")
        line, number = b"", 1
        while True:
            reading = self._services.read_piece(unit, piece, _PIECE, length)
            if reading == _UNIT_NOT_OPEN:
                raise BadOptionFile(f"INFILE = {unit}, but that unit is not open.")
            if reading == _READ_FAILED:
                raise BadOptionFile(
                    f"Line {number} of unit {unit} cannot be read. The unit must be open for "
                    "formatted reading, and not past its end."
                )
            line += self.unpack(piece, length[0])
            if len(line) > _LONGEST_LINE:
                raise BadOptionFile(f"Line {number} is longer than {_LONGEST_LINE} characters.")
            if reading == _LINE_ENDED or (reading == _FILE_ENDED and line):
                yield line
                line, number = b"", number + 1
            if reading == _FILE_ENDED:
                return
