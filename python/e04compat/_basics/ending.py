"""Why a solve ends."""

from enum import Enum, auto
from typing import NamedTuple


class Ending(Enum):
    """Why a solve ended."""

    SOLVED = auto()
    ACCEPTABLE = auto()
    STOPPED_BY_MONITOR = auto()
    ITERATION_LIMIT = auto()
    TIME_LIMIT = auto()
    GAVE_UP = auto()
    TINY_STEP = auto()
    INVALID_NUMBER = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    ILL_POSED = auto()
    DUMMY_CALLED = auto()
    NO_MEMORY = auto()
    BROKE_DOWN = auto()


class Numbered(NamedTuple):
    """The end of a routine that has its own IFAIL values."""

    ifail: int
    message: str


class Outcome(NamedTuple):
    """An ending, and the sentence that explains it."""

    ending: Ending
    message: str
