"""The cost of E04RLF, and of starting Python."""

import functools
import sys
from collections.abc import Callable, Iterator

import numpy as np

import programs
from table import Row

_ENTRIES = 10_000_000
_FEW, _MOST = 5000, 2**31 - 1  # Variables.


def _declare(kind: str, n: int) -> functools.partial[list[float]]:
    return functools.partial(programs.figures_of, programs.declarations(), kind, n)


def _sort() -> list[float]:
    keys = np.random.default_rng(0).permutation(_ENTRIES)
    return [programs.timed(np.sort, keys)[1]]


def large_patterns(rounds: int) -> Iterator[Row]:
    """One E04RLF call with ten million entries, against numpy.sort of as many int64."""
    cases = {
        "Shuffled, n = 5,000": ("shuffled", _FEW, 2),
        "Shuffled, n = 2^31 - 1": ("shuffled", _MOST, 2),
        "In row order": ("rows", _MOST, 0.3),
        "In column order": ("columns", _MOST, 0.3),
    }
    rivals = (_declare(kind, n) for kind, n, _ in cases.values())
    (sorting,), *measured = programs.best_of(rounds, _sort, *rivals)
    for (name, (*_, target)), (seconds, *_) in zip(cases.items(), measured, strict=True):
        yield Row(name, seconds, sorting, "s", target)
    for name, field, allowed in (("Kept", 1, 8), ("At the peak", 2, 24)):
        worst = max(figures[field] for figures in measured)
        yield Row(f"{name}, an entry, at worst", worst, allowed, "bytes", 1)


def small_patterns(rounds: int) -> Iterator[Row]:
    """A million E04RLF calls with three entries, against an empty cffi embedded call."""
    empty = functools.partial(programs.figures_of, programs.empty_call(), PYTHONPATH=programs.SITE)
    (least,), *measured = programs.best_of(
        3 * rounds, empty, _declare("small", _FEW), _declare("small", _MOST)
    )
    for size, (first, second, _) in zip(("5,000", "2^31 - 1"), measured, strict=True):
        for half, seconds in (("first", first), ("second", second)):
            yield Row(f"n = {size}, {half} half of the calls", 1e6 * seconds, 1e6 * least, "us", 15)
    yield Row("Kept, a call", max(figures[2] for figures in measured), 200, "bytes", 1)


def start_up(rounds: int) -> Iterator[Row]:
    """A whole Fortran program, against python -I -c "import numpy"."""

    def timer(*command: object) -> Callable[[], list[float]]:
        return lambda: [programs.timed(programs.output_of, *command)[1]]

    rivals = timer(programs.hs73()), timer(sys.executable, "-I", "-c", "import numpy")
    (ours,), (theirs,) = programs.best_of(10 * rounds, *rivals)
    yield Row("HS73", 1e3 * ours, 1e3 * theirs, "ms", 1.25)
