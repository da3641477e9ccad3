"""What a solve yields."""

from enum import Enum, auto
from typing import NamedTuple

from .arrays import Reals


class Ending(Enum):
    """Why a solve ended."""

    SOLVED = auto()
    ACCEPTABLE = auto()
    STOPPED_BY_MONITOR = auto()
    ITERATION_LIMIT = auto()
    GAVE_UP = auto()
    TINY_STEP = auto()
    INVALID_NUMBER = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    ILL_POSED = auto()
    DUMMY_CALLED = auto()
    NO_MEMORY = auto()
    BROKE_DOWN = auto()


class Solution(NamedTuple):
    """The last point of a solve, with RINFO and STATS as the interface lays them out."""

    ending: Ending
    message: str
    x: Reals
    multipliers: Reals
    rinfo: Reals
    stats: Reals
