"""The cost of E04RLF, and of starting Python."""

import functools
import sys
from collections.abc import Callable, Iterator

import numpy as np

import programs
from table import Row, with_heading

_ENTRIES = 10_000_000
_FEW, _MOST = 5000, 2**31 - 1  # Variables.


def _declare(kind: str, n: int) -> functools.partial[list[float]]:
    return functools.partial(programs.figures_of, programs.declarations(), kind, n)


def _sort() -> list[float]:
    keys = np.random.default_rng(0).permutation(_ENTRIES)
    return [programs.timed(np.sort, keys)[1]]


@with_heading
def large_patterns(rounds: int) -> Iterator[Row]:
    """One E04RLF call with ten million entries, against numpy.sort of as many int64."""
    cases = {
        "Shuffled, n = 5,000": ("shuffled", _FEW),
        "Shuffled, n = 2^31 - 1": ("shuffled", _MOST),
        "In row order": ("rows", _MOST),
        "In column order": ("columns", _MOST),
    }
    rivals = (_declare(kind, n) for kind, n in cases.values())
    (sorting,), *measured = programs.best_of(rounds, _sort, *rivals)
    for name, (seconds, *_) in zip(cases, measured, strict=True):
        yield Row(name, seconds, sorting, "s")
    for name, field in (("Kept", 1), ("At the peak", 2)):
        worst = max(figures[field] for figures in measured)
        yield Row(f"{name}, an entry, against the caller's own", worst, 8, "bytes")


@with_heading
def small_patterns(rounds: int) -> Iterator[Row]:
    """A million E04RLF calls with three entries, against an empty cffi embedded call."""
    empty = functools.partial(programs.figures_of, programs.empty_call(), PYTHONPATH=programs.SITE)
    (least,), *measured = programs.best_of(
        max(1, rounds // 3), empty, _declare("small", _FEW), _declare("small", _MOST)
    )
    for size, (first, second, _) in zip(("5,000", "2^31 - 1"), measured, strict=True):
        for half, seconds in (("first", first), ("second", second)):
            yield Row(f"n = {size}, {half} half of the calls", 1e6 * seconds, 1e6 * least, "us")
    yield Row("Kept, a call, against the caller's own", max(f[2] for f in measured), 24, "bytes")


@with_heading
def start_up(rounds: int) -> Iterator[Row]:
    """A whole Fortran program, against python -I -c "import numpy"."""

    def timer(*command: object) -> Callable[[], list[float]]:
        return lambda: [programs.timed(programs.output_of, *command)[1]]

    rivals = timer(programs.hs73()), timer(sys.executable, "-I", "-c", "import numpy")
    (ours,), (theirs,) = programs.best_of(10 * rounds, *rivals)
    yield Row("HS73", 1e3 * ours, 1e3 * theirs, "ms")
