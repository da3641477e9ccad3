"""Matrix Ordering = Best."""

import re

from .._basics.arrays import Reals
from .._evaluation.flatten import FlatProblem
from .._native._engine import lib
from .library import Ipopt
from .run import Run
from .settings import JOURNAL_LEVELS, ORDERINGS, Settings


def best_ordering(ipopt: Ipopt, flat: FlatProblem, start: Reals, settings: Settings) -> str:
    """Take one silent iteration with each ordering, and name the one with the smaller factor."""

    def factor_size(ordering: str) -> float:
        run = Run(ipopt, flat, start)
        trial = settings | {b"max_iter": 1, b"mumps_pivot_order": ORDERINGS[ordering]}
        with run.configured(trial, JOURNAL_LEVELS[3]):
            run.solve()
        flat.nlp.stop = lib.NOT_STOPPED
        sizes = re.findall(r"hold factorization \(INFO\(9\)\) = (-?\d+)", run.transcript)
        size = float(sizes[-1]) if sizes else float("inf")
        return size if size >= 0 else -1e6 * size  # MUMPS counts a large factor in millions.

    routines = flat.nlp.caller.routines
    routines[lib.MON] = 0
    try:
        return min(ORDERINGS, key=factor_size)
    finally:
        routines[lib.MON] = flat.caller.routines[lib.MON]
