"""Sizes and small pictures of the Hessian patterns."""

from collections.abc import Iterator

import numpy as np

from .._model.entries import Entries, entries_of, keys_of
from .._model.model import Model

_PATTERNS_SHOWN = 6
_PICTURE_SIZE = 20


def hessian_lines(model: Model) -> Iterator[str]:
    """Yield the first few patterns, and all of them laid over each other if there are more."""
    size, hessians = model.variables.count, model.hessians
    functions = sorted(hessians.patterns)
    for function in functions[:_PATTERNS_SHOWN]:
        yield f"   Hessian of {model.dialect.function(function)}"
        yield from _describe(hessians.entries(function), size)
    if len(functions) > _PATTERNS_SHOWN:
        whole = hessians.stacked(functions)
        counts = np.diff(whole.starts)
        yield f"   ... and {len(functions) - _PATTERNS_SHOWN} more"
        yield f"   All {len(functions)} together ({counts.min()} to {counts.max()} entries each)"
        yield from _describe(entries_of(np.unique(keys_of(*whole.entries))), size)


def _describe(entries: Entries, size: int) -> Iterator[str]:
    rows, columns = entries
    density = len(rows) / (size * (size + 1) / 2)
    yield f"     {'Size:':<23}{size} x {size}, {len(rows)} entries in the upper triangle"
    yield f"     {'Density:':<23}{100 * density:.3g}%"
    yield f"     {'Bandwidth:':<23}{(columns - rows).max()}"
    cells = min(size, _PICTURE_SIZE)
    filled = np.zeros((cells, cells), bool)
    filled[rows.astype(np.int64) * cells // size, columns.astype(np.int64) * cells // size] = True
    for i, line in enumerate(filled):
        yield "     " + "  " * i + " ".join("#" if cell else "." for cell in line[i:])
