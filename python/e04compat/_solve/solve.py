"""A solve from start to finish."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._basics.arrays import Reals, check_given, first_true, spell
from .._basics.ending import Solution
from .._basics.errors import BadStart, WrongMultiplierCount, WrongPhase
from .._evaluation.caller import Caller
from .._evaluation.flatten import FlatProblem
from .._evaluation.plan import FEASIBLE_POINT, check_size, make_plan
from .._ipopt.library import load_ipopt
from .._ipopt.outcome import SECONDS, explain_ending, read_figures
from .._ipopt.run import Run
from .._ipopt.settings import JOURNAL_LEVELS, ORDERINGS, ipopt_settings, outputs
from .._listing.options import option_lines
from .._model.model import Model
from .._native._engine import lib
from .._options import table


@contextmanager
def running(model: Model) -> Iterator[None]:
    """Keep a model from changing while its routines are being called."""
    with model.lock:
        model.check_idle()
        model.is_running = True
    try:
        yield
    finally:
        model.is_running = False


def check_start(model: Model, start: Reals) -> None:
    """Refuse a starting point that is not finite."""
    check_given(model.dialect, "X", start, model.variable_count)
    k = first_true(~np.isfinite(start))
    if k is not None:
        entry = f"{model.dialect.element('X', k)} = {spell(start[k])}"
        raise BadStart(f"{entry}, but the starting point must be finite.")


def solve(
    model: Model, caller: Caller, variable_count: int, start: Reals, multiplier_count: int
) -> Solution:
    """Check the request, solve, and print what the options ask for."""
    started = time.perf_counter()
    with running(model):
        if not model.variable_count:
            raise WrongPhase("The problem has no variables, so there is nothing to solve.")
        model.check_variable_count(variable_count)
        if multiplier_count not in (0, model.multiplier_count):
            raise WrongMultiplierCount(
                f"NNZU = {multiplier_count}, but it must be 0 or {model.multiplier_count}: "
                "two for each variable if there are bounds, and two for each constraint."
            )
        plan = make_plan(model, caller, model.options[table.HESSIAN_MODE])
        check_size(model)
        check_start(model, start)
        flat = FlatProblem(model, plan, caller)
        levels = outputs(model.options)
        if model.bounds is None or flat.is_free.any():
            solution = _run_ipopt(flat, start, multiplier_count, levels)
        else:
            from .fixed import solve_fixed

            _begin(flat, start, levels)
            solution = solve_fixed(flat)
        solution.stats[SECONDS] = time.perf_counter() - started
        _print_ending(flat, solution, levels)
        caller.raise_if_cancelled()
        return solution


def _run_ipopt(
    flat: FlatProblem, start: Reals, multiplier_count: int, levels: dict[int, int]
) -> Solution:
    options = flat.model.options
    ipopt = load_ipopt(flat.caller.getenv, flat.caller.owns_python)
    settings = ipopt_settings(options, flat.plan)
    if options[table.MATRIX_ORDERING] == "Best":
        from .._ipopt.ordering import best_ordering

        settings[b"mumps_pivot_order"] = ORDERINGS[best_ordering(ipopt, flat, start, settings)]
    run = Run(ipopt, flat, start)
    run.state.multiplier_count = multiplier_count
    with run.configured(settings, JOURNAL_LEVELS[1]):
        run.log_to(levels)
        _begin(flat, start, levels)
        status = run.solve()
    rinfo, stats = read_figures(run)
    if flat.nlp.stop == lib.STOPPED_FEASIBLE:
        # With no objective, zero multipliers make any feasible point exactly stationary.
        run.multipliers[:] = rinfo[2:4] = 0
        rinfo[4] = rinfo[1]
    return Solution(*explain_ending(flat, status), run.x, run.multipliers, rinfo, stats)


def _begin(flat: FlatProblem, start: Reals, levels: dict[int, int]) -> None:
    """Commit the model to the solve, and print all that precedes the first iteration."""
    model, options, write = flat.model, flat.model.options, flat.caller.write
    model.was_solved = True
    options.choices = {table.HESSIAN_MODE.name: flat.plan.hessian_mode}
    if flat.plan.task == FEASIBLE_POINT:
        options.choices[table.TASK.name] = FEASIBLE_POINT
    for unit in levels:
        write(unit, ["", " E04STF of e04compat: an interior point method, by Ipopt", ""])
    if options[table.PRINT_OPTIONS] == "Yes" and options[table.PRINT_LEVEL] >= 2:
        write(options[table.PRINT_FILE], [*option_lines(model), ""])
    if levels and options[table.VERIFY_DERIVATIVES] == "Yes":
        from .._verify import verify

        report = list(verify(flat, start).lines())
        for unit in levels:
            write(unit, [*report, ""])


def _print_ending(flat: FlatProblem, solution: Solution, levels: dict[int, int]) -> None:
    choice = flat.model.options[table.PRINT_SOLUTION]
    for unit in levels:
        if flat.nlp.stop != lib.NOT_STOPPED or not flat.is_free.any():  # Else Ipopt has said it.
            flat.caller.write(unit, f"EXIT: {solution.message}".splitlines())
        if choice != "No":
            from .._listing.solution import solution_lines

            flat.caller.write(unit, solution_lines(flat.model, solution, choice != "X"))
