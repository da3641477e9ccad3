"""Translate the options into Ipopt's."""

from typing import TypeAlias

from .._evaluation.plan import APPROXIMATE, Plan
from .._options import table
from .._options.values import Options

Settings: TypeAlias = dict[bytes, bytes | int | float]

# Ipopt's journal level for each Print Level and Monitoring Level.
JOURNAL_LEVELS = (0, 3, 5, 6, 7, 10)
ORDERINGS = {"AMD": 0, "METIS": 5}  # MUMPS's ICNTL(7)

SILENCE: Settings = {
    b"print_level": 0,
    b"sb": b"yes",  # The banner would go to standard output at any level.
    b"option_file_name": b"",  # A stray ipopt.opt would override everything here.
}


def ipopt_settings(options: Options, plan: Plan) -> Settings:
    """Return Ipopt's settings for a solve, without those that the user passes through."""
    tolerance = options[table.STOP_TOLERANCE]
    settings: Settings = {
        b"tol": tolerance,
        b"acceptable_tol": min(100 * tolerance, 1e300),
        b"max_iter": options[table.OUTER_ITERATION_LIMIT],
        b"honor_original_bounds": b"yes",
        # Absent bounds are true infinities by now, and every finite one counts.
        b"nlp_lower_bound_inf": -1.79769e308,
        b"nlp_upper_bound_inf": 1.79769e308,
        # Ipopt still tests every step's residual, and refines it where that is too large.
        b"min_refinement_steps": 0,
        # Ipopt doubles this margin when it is too small. Its default of 1000 makes each
        # factorisation map, and fault in, fresh memory.
        b"mumps_mem_percent": 20,
    }
    if options[table.INFINITE_BOUND_SIZE] > 1e20:
        settings[b"diverging_iterates_tol"] = options[table.INFINITE_BOUND_SIZE]
    if plan.sense < 0:
        settings[b"obj_scaling_factor"] = -1.0
    if plan.hessian_mode == APPROXIMATE:
        settings[b"hessian_approximation"] = b"limited-memory"
    if options[table.STATS_TIME] != "No":
        settings[b"print_timing_statistics"] = b"yes"
    if options[table.MATRIX_ORDERING] in ORDERINGS:
        settings[b"mumps_pivot_order"] = ORDERINGS[options[table.MATRIX_ORDERING]]
    return settings


def outputs(options: Options) -> dict[int, int]:
    """Return the level of each unit that gets any output."""
    levels: dict[int, int] = {}
    for unit, level in (
        (options[table.PRINT_FILE], options[table.PRINT_LEVEL]),
        (options[table.MONITORING_FILE], options[table.MONITORING_LEVEL]),
    ):
        if unit >= 0 and level > levels.get(unit, 0):
            levels[unit] = level
    return levels
