"""Recognise a program that was linked to the library of the other integer width."""

import re

from .._basics.errors import Refusal


def width_hint(error: BaseException, integer_size: int) -> str:
    """Return a sentence to add to a refusal, if its values suggest that cause."""
    if not isinstance(error, Refusal):
        return ""
    if integer_size == 8:
        # Two 32-bit integers read as one.
        values = re.findall(r"^[A-Z]+(?:\(\d+\))? = (-?\d+)(?![.\dE])", str(error))
        if any(abs(int(value)) >= 2**32 - 1 for value in values):
            return "\nIf the program's integers have 32 bits, link it without --int64."
    elif len(indices := error.indices) > 1 and indices[0::2].all() and not indices[1::2].any():
        return "\nEvery second index is 0. If the program's integers have 64 bits, use --int64."
    return ""
