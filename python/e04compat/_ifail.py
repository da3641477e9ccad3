"""The IFAIL value of every refusal and every ending of a solve."""

from ._basics import errors
from ._basics.ending import Ending

UNEXPECTED = -99
NO_MEMORY = -999

_REFUSALS: dict[type[errors.Refusal], int] = {
    errors.UnknownHandle: 1,
    errors.WrongPhase: 2,
    errors.AlreadyDefined: 3,
    errors.BadOptionUnit: 3,
    errors.Mismatch: 4,
    errors.BadOptionFile: 4,
    errors.WrongMultiplierCount: 5,
    errors.BadCount: 6,
    errors.IncompleteHessians: 6,
    errors.BadIndex: 7,
    errors.MissingRoutine: 7,
    errors.BadKeyword: 7,
    errors.BadEntry: 8,
    errors.BadBound: 10,
    errors.UnknownOption: 11,
    errors.MissingEquals: 12,
    errors.UnreadableNumber: 13,
    errors.IntegerOutOfRange: 15,
    errors.RealOutOfRange: 16,
    errors.UnknownChoice: 17,
    errors.RejectedBySolver: 23,
    errors.BadStart: 25,
    errors.ValueCut: 41,
    errors.WriteFailed: 199,
    errors.Unusable: UNEXPECTED,
    errors.TooLarge: NO_MEMORY,
}

OF_ENDING = {
    Ending.SOLVED: 0,
    Ending.DUMMY_CALLED: 7,
    Ending.STOPPED_BY_MONITOR: 20,
    Ending.ITERATION_LIMIT: 22,
    Ending.TIME_LIMIT: 23,
    Ending.GAVE_UP: 23,
    Ending.ILL_POSED: 23,
    Ending.TINY_STEP: 24,
    Ending.INVALID_NUMBER: 25,
    Ending.ACCEPTABLE: 50,
    Ending.INFEASIBLE: 51,
    Ending.UNBOUNDED: 54,
    Ending.BROKE_DOWN: UNEXPECTED,
    Ending.NO_MEMORY: NO_MEMORY,
}


def describe(error: BaseException) -> tuple[int, str]:
    """Return the IFAIL value and the message for any exception."""
    if isinstance(error, errors.Refusal):
        return _REFUSALS[type(error)], str(error)
    if isinstance(error, MemoryError):
        return NO_MEMORY, f"Memory ran out. {error}".strip()
    return UNEXPECTED, f"An unexpected error occurred inside e04compat: {error!a}"
