"""Where options are kept between calls, and how their setting is echoed."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

from .._basics.arrays import Reals
from .._options.file import numbered_lines
from .._options.text import quote
from .options import Given, Settings, apply_option, words_in

Write: TypeAlias = Callable[[Iterable[str]], None]

INVALID_OPTION, NO_END, NO_BEGIN = 5, 2, 3
_FILLED = 20_260_426.0  # The first element of RWSAV, once E04WBF has filled it.
_KEPT = (*Settings._fields, "has_heading")
SAVED_LENGTH = 1 + len(_KEPT)


class Store:
    """The options of one solver. Those of an A routine live in the caller's RWSAV."""

    def __init__(self, saved: Reals | None = None) -> None:
        self._saved, self.is_quiet = saved, saved is not None
        self.given: Given = {}
        self.is_filled = saved is None or (len(saved) > 0 and saved[0] == _FILLED)
        if saved is not None and self.is_filled:
            values = zip(_KEPT, saved[1:].tolist(), strict=True)
            self.given = {name: value for name, value in values if value == value}

    def save(self) -> None:
        """Put the options in RWSAV."""
        if self._saved is not None:
            self._saved[:] = _FILLED, *(self.given.get(name, np.nan) for name in _KEPT)

    def after_solve(self) -> None:
        """Have the next echo start afresh. The F routines echo again, even after Nolist."""
        if not self.is_quiet:
            self.given.pop("echoes", None)
        if self.given.pop("has_heading", None):
            self.save()

    def set(self, text: str, routine: str, write: Write) -> int:
        """Take one option string, and return INFORM."""
        echoed = self._echoes(text)
        if echoed and not self.given.get("has_heading"):
            write(_heading(f"Calls to {routine}"))
        inform = self._take(text, echoed, write)
        if echoed:
            self.given["has_heading"] = 1
        self.save()
        return inform

    def read(self, records: Iterable[bytes], write: Write) -> int:
        """Take the options between Begin and End, and return INFORM."""
        lines: list[str] = []
        for _, line in numbered_lines(records):
            first = words_in(line.rstrip("\x1a"))[:1]
            if lines or first == ["begin"]:
                lines.append(line)
                if first == ["end"]:
                    break
        else:
            return NO_END if lines else NO_BEGIN
        begin, *options, end = lines
        if self._echoes(next(filter(words_in, options), end)):
            write([*_heading("OPTIONS file"), f"      {begin.strip()}"])
        informs = [self._take(line, self._echoes(line), write) for line in options]
        if self._echoes(end):
            write([f"      {end.strip()}"])
        self.save()
        return max(informs, default=0)

    def _echoes(self, text: str) -> bool:
        words = words_in(text)
        is_on = words == ["list"] or bool(self.given.get("echoes", not self.is_quiet))
        return is_on and bool(text.strip()) and words != ["nolist"]

    def _take(self, text: str, is_echoed: bool, write: Write) -> int:
        if is_echoed:
            write([f"      {text.strip()}"])
        lasting = {
            name: self.given[name] for name in ("echoes", "has_heading") if name in self.given
        }
        if apply_option(self.given, text):
            self.given = lasting | self.given  # Defaults leaves the echo as it is.
            return 0
        if is_echoed or not self.is_quiet:
            write([f" Warning: {quote(text.strip())} is not an option, and is ignored."])
        return INVALID_OPTION


def _heading(title: str) -> list[str]:
    return ["", "", f" {title}", f" {'-' * len(title)}", ""]


GENERAL, LEAST_SQUARES = Store(), Store()  # Those of the F routines.
