"""Turn Ipopt's status and summary into an ending, a message, RINFO and STATS."""

import re

import numpy as np

from .._basics.arrays import Reals
from .._basics.ending import Ending
from .._evaluation.caller import ROUTINE_NAMES
from .._evaluation.flatten import FlatProblem
from .._native._engine import lib
from .._options import table
from .run import Run

INFO_LENGTH = 32
# Zero-based places in STATS.
ITERATIONS, TRIAL_STEPS, HESSIANS, GRADIENTS, SECONDS = 0, 2, 3, 4, 7
OBJECTIVES, CONSTRAINTS, JACOBIANS = 18, 19, 20

_INFEASIBLE = "The constraints cannot be met near the last point; the problem may be infeasible."
_UNBOUNDED = "The iterates diverge, so the problem seems unbounded."

# By the values of Ipopt's ApplicationReturnStatus.
_STATUSES = {
    0: (Ending.SOLVED, "An optimal solution was found."),
    1: (Ending.ACCEPTABLE, "The solution meets only the acceptable level of accuracy."),
    2: (Ending.INFEASIBLE, _INFEASIBLE),
    3: (Ending.TINY_STEP, "The search direction has become too small to make progress."),
    4: (Ending.UNBOUNDED, _UNBOUNDED),
    6: (Ending.SOLVED, "A point was found that meets the constraints, which leave no freedom."),
    -2: (Ending.GAVE_UP, "The restoration phase failed. Try Verify Derivatives = Yes."),
    -3: (Ending.GAVE_UP, "No step could be computed. Try Verify Derivatives = Yes."),
    -4: (Ending.GAVE_UP, "Ipopt's limit on CPU time was reached."),
    -5: (Ending.GAVE_UP, "Ipopt's limit on wall-clock time was reached."),
    -10: (Ending.ILL_POSED, "Too few degrees of freedom: more equalities than variables."),
    -11: (Ending.ILL_POSED, "Ipopt finds the problem's definition invalid."),
    -12: (Ending.ILL_POSED, "Ipopt cannot use the options that were passed through to it."),
    -13: (Ending.INVALID_NUMBER, "A value of the problem's functions overflowed."),
    -101: (Ending.BROKE_DOWN, "A C++ exception was thrown during the solve."),
    -102: (Ending.NO_MEMORY, "Memory ran out inside Ipopt."),
}
_ITERATION_LIMIT = -1
# Ipopt reports a point from which every trial failed in any of these ways.
_MAY_HIDE_A_FAULT = (Ending.INVALID_NUMBER, Ending.GAVE_UP, Ending.TINY_STEP, Ending.BROKE_DOWN)

_OUTPUT_NAMES = ("FX", "FDX", "GX", "GDX", "HX")

# Ipopt's C interface gives these figures in no other way than in the summary that it prints.
_MEASURES = {
    "Objective": 0,
    "Constraint violation": 1,
    "Dual infeasibility": 2,
    "Complementarity": 3,
    "Overall NLP error": 4,
}
_COUNTS = {
    "Number of objective function evaluations": OBJECTIVES,
    "Number of objective gradient evaluations": GRADIENTS,
    "Number of equality constraint evaluations": CONSTRAINTS,
    "Number of inequality constraint evaluations": CONSTRAINTS,
    "Number of equality constraint Jacobian evaluations": JACOBIANS,
    "Number of inequality constraint Jacobian evaluations": JACOBIANS,
    "Number of Lagrangian Hessian evaluations": HESSIANS,
}
# The last figure of a line. Where there are two, that is the unscaled one.
_FIGURE = re.compile(rf"\n({'|'.join(_MEASURES | _COUNTS)})[. ]*[:=].* (\S+)")


def explain_ending(flat: FlatProblem, status: int) -> tuple[Ending, str]:
    """Say why a run ended."""
    options, stop = flat.model.options, flat.nlp.stop
    if stop in (lib.STOPPED_BY_FAULT, lib.STOPPED_BY_DUMMY):
        return explain_fault(flat)
    if stop == lib.STOPPED_BY_MONITOR:
        return Ending.STOPPED_BY_MONITOR, f"{flat.model.dialect.name('MON')} asked to stop."
    if stop == lib.STOPPED_AT_TIME_LIMIT:
        return Ending.GAVE_UP, f"Time Limit = {options[table.TIME_LIMIT]:G} seconds has passed."
    if stop == lib.STOPPED_UNBOUNDED:
        size = options[table.INFINITE_BOUND_SIZE]
        return (
            Ending.UNBOUNDED,
            f"{_UNBOUNDED}\nThe objective passed Infinite Bound Size = {size:G}.",
        )
    if stop == lib.STOPPED_FEASIBLE:
        return Ending.SOLVED, "A feasible point was found."
    if status == _ITERATION_LIMIT:
        limit = options[table.OUTER_ITERATION_LIMIT]
        return Ending.ITERATION_LIMIT, f"Outer Iteration Limit = {limit} was reached."
    outcome = _STATUSES.get(status, (Ending.BROKE_DOWN, f"Ipopt failed with status {status}."))
    hides_fault = flat.nlp.fault.occurred and outcome[0] in _MAY_HIDE_A_FAULT
    return explain_fault(flat) if hides_fault else outcome


def explain_fault(flat: FlatProblem) -> tuple[Ending, str]:
    """Say which routine refused or spoilt an evaluation."""
    fault, dialect = flat.nlp.fault, flat.model.dialect
    routine = dialect.name(ROUTINE_NAMES[fault.routine])
    if flat.nlp.stop == lib.STOPPED_BY_DUMMY:
        return Ending.DUMMY_CALLED, f"{routine} is needed, but it called a dummy routine."
    if fault.routine == lib.HESS:
        routine += f", for {dialect.function(fault.function)},"
    if fault.inform < 0:
        return Ending.INVALID_NUMBER, f"{routine} returned INFORM = {fault.inform}."
    output = _OUTPUT_NAMES[fault.routine]
    is_scalar = fault.routine == lib.OBJFUN
    place = dialect.name(output) if is_scalar else dialect.element(output, fault.position)
    return Ending.INVALID_NUMBER, f"{routine} returned NaN or infinity in {place}."


def read_figures(run: Run) -> tuple[Reals, Reals]:
    """Return RINFO and STATS. A measure that the run did not get to is NaN."""
    rinfo, stats = [0.0] * INFO_LENGTH, [0.0] * INFO_LENGTH
    rinfo[: len(_MEASURES)] = [np.nan] * len(_MEASURES)
    for label, figure in _FIGURE.findall(run.transcript):
        if label in _MEASURES:
            rinfo[_MEASURES[label]] = float(figure)
        else:
            stats[_COUNTS[label]] = max(stats[_COUNTS[label]], int(figure))
    nlp = run.flat.nlp
    stats[ITERATIONS] = max(run.state.iterations, 0)
    stats[TRIAL_STEPS] = run.state.trial_steps
    stats[GRADIENTS] += nlp.difference_count if nlp.gradient.count else 0
    stats[JACOBIANS] += nlp.difference_count if nlp.nonlinear_count else 0
    return np.array(rinfo), np.array(stats)
