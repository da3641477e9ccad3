"""The notation in which a signature is written."""

import re
from typing import NamedTuple


class Argument(NamedTuple):
    """One Fortran dummy argument."""

    name: str
    kind: str  # integer, logical, real, pointer, string or routine
    intent: str  # in, out or inout
    extent: str  # an array's length, a routine argument's kind of callback, or "" for a scalar


class Routine(NamedTuple):
    """One exported routine."""

    name: str
    long_name: str
    summary: str
    arguments: tuple[Argument, ...]
    result: str  # a function's kind (integer, real or logical), or ""


def routine(name: str, long_name: str, summary: str, arguments: str, result: str = "") -> Routine:
    """Read arguments written as `[intent] kind name[(extent)]`, separated by commas."""
    found = re.findall(r"(?:(out|inout) )?(\w+) (\w+)(?:\((\S+)\))?(?:,|$)", arguments)
    parsed = (Argument(label, kind, intent or "in", size) for intent, kind, label, size in found)
    return Routine(name, long_name, summary, tuple(parsed), result)
