"""Why a classic solve ended, in words and as IFAIL."""

import numpy as np

from .._basics.arrays import spell
from .._ifail import NO_MEMORY, UNEXPECTED
from .._native._engine import lib
from .engine import Run

# The IFAIL of the comprehensive routines and of the easy ones, and the words of the exit line.
_ENDINGS = {
    lib.CLASSIC_OPTIMAL: (0, 0, "Optimal solution found."),
    lib.CLASSIC_UNSETTLED: (1, 5, "The point seems optimal, but the iterates have not settled."),
    lib.CLASSIC_LINEAR_INFEASIBLE: (2, 1, "No point meets the bounds and the linear constraints."),
    lib.CLASSIC_NONLINEAR_INFEASIBLE: (
        3,
        3,
        "No point was found that meets the nonlinear constraints.",
    ),
    lib.CLASSIC_LIMIT: (4, 2, "The limit on the work was reached."),
    lib.CLASSIC_STALLED: (6, 3, "The point is not optimal, but no better one was found."),
    lib.CLASSIC_UNBOUNDED: (6, 9, "The problem seems unbounded."),
    lib.CLASSIC_NOT_FINITE: (6, 3, "A function is not finite."),
    lib.CLASSIC_WRONG_DERIVATIVE: (7, 10, "A derivative has no correct digit."),
    lib.CLASSIC_STOPPED: (UNEXPECTED, UNEXPECTED, "A callback ended the solve."),
    lib.CLASSIC_NO_MEMORY: (NO_MEMORY, NO_MEMORY, "Memory ran out."),
}


def exit_words(ending: int) -> str:
    """Return the short sentence for the log."""
    return _ENDINGS[ending][2]


def explained(run: Run, ending: int, is_easy: bool = False) -> tuple[int, str]:
    """Return IFAIL and its message."""
    *codes, words = _ENDINGS[ending]
    if ending == lib.CLASSIC_STOPPED:
        if thrown := run.caller.exception():
            return UNEXPECTED, thrown.message
        return run.state.mode, f"A callback set MODE = {run.state.mode}, which ends the solve."
    return codes[is_easy], f"{words}\n{_cause(run, ending, is_easy)}".strip()


def _cause(run: Run, ending: int, is_easy: bool) -> str:
    if ending == lib.CLASSIC_LIMIT:
        if is_easy:
            return f"The function was called {run.state.settings.call_limit} times."
        return f"Major Iteration Limit = {run.settings.major_limit}."
    if ending == lib.CLASSIC_STALLED:
        return "Check that the functions are smooth, and that their derivatives are right."
    if ending == lib.CLASSIC_NOT_FINITE:
        culprit = output_name(run, run.state.culprit)
        return f"{culprit} gave NaN or infinity, as a value or a derivative."
    if ending == lib.CLASSIC_WRONG_DERIVATIVE:
        i, j = np.argwhere(run.findings == lib.WRONG)[0]
        return (
            f"{output_name(run, i)} gave {spell(run.claims[i, j])} by variable {j + 1}, "
            f"but differences give {run.estimates[i, j]:.6G}."
        )
    if ending in (lib.CLASSIC_LINEAR_INFEASIBLE, lib.CLASSIC_NONLINEAR_INFEASIBLE):
        rows = run.rows
        misses = np.nan_to_num(np.abs(rows - np.clip(rows, *run.problem.bounds)))
        k = int(misses.argmax())
        if misses[k] <= run.settings.linear_tolerance:
            return f"None was found within Minor Iteration Limit = {run.settings.minor_limit}."
        return f"At the last point, row {k + 1} of BL and BU is missed by {misses[k]:G}."
    return ""


def output_name(run: Run, output: int) -> str:
    """Name the callback, and the function among those that it gives."""
    objective = run.problem.objective
    if output >= len(objective.values):
        return f"CONFUN, for C({output - len(objective.values) + 1}),"
    return f"OBJFUN, for F({output + 1})," if len(objective.values) > 1 else objective.name
