"""A problem whose every variable is fixed, for which Ipopt would give no multipliers."""

import numpy as np

from .._basics.ending import Ending, Solution
from .._evaluation.flatten import FlatProblem
from .._ipopt.outcome import CONSTRAINTS, GRADIENTS, INFO_LENGTH, OBJECTIVES, explain_fault
from .._native._engine import lib
from .._options.table import STOP_TOLERANCE


def solve_fixed(flat: FlatProblem) -> Solution:
    """Evaluate the only point there is. Its bounds' multipliers balance the gradient."""
    model, nlp, pin = flat.model, flat.nlp, flat.pin
    count = model.variable_count
    x = flat.variable_bounds.lower.copy()
    lower, upper = flat.bounds.lower[count:], flat.bounds.upper[count:]
    gradient, values = np.zeros(count), np.zeros(len(lower))
    multipliers = np.zeros(model.multiplier_count)
    rinfo, stats = np.zeros(INFO_LENGTH), np.zeros(INFO_LENGTH)
    evaluated = (
        lib.evaluate_objective(nlp, pin(x), pin(rinfo))
        and lib.evaluate_gradient(nlp, pin(x), pin(gradient))
        and lib.evaluate_constraints(nlp, pin(x), pin(values))
    )
    flat.caller.raise_if_cancelled()
    if not evaluated:
        rinfo[:5] = np.nan
        return Solution(*explain_fault(flat), x, multipliers, rinfo, stats)

    stats[[OBJECTIVES, GRADIENTS, CONSTRAINTS]] = 1, 1, len(values) > 0
    multipliers[0 : 2 * count : 2] = np.maximum(flat.plan.sense * gradient, 0)
    multipliers[1 : 2 * count : 2] = np.maximum(-flat.plan.sense * gradient, 0)
    rinfo[1] = rinfo[4] = violation = np.maximum(lower - values, values - upper).max(initial=0)
    ending, message = Ending.SOLVED, "Every variable is fixed, at a feasible point."
    if violation > model.options[STOP_TOLERANCE]:
        ending = Ending.INFEASIBLE
        message = f"Every variable is fixed, and a constraint is violated by {violation:G}."
    return Solution(ending, message, x, multipliers, rinfo, stats)
