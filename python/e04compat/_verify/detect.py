"""Find a Hessian's pattern from the gradients alone.

A gradient's component does not change unless it depends on a variable that moved. Start by
supposing that every row depends on all the variables, as one block. Then halve the blocks,
and keep the halves that change each row. Blocks that share no row move together, so a sparse
pattern takes a few calls for each of the log n halvings.
"""

import numpy as np

from .._basics.arrays import Flags, Integers, Reals, summed_into
from .._basics.dialect import LAGRANGIAN, OBJECTIVE
from .._evaluation.colouring import column_colouring, crowded
from .._evaluation.flatten import FlatProblem
from .._model.entries import Entries, entries_of, keys_of
from .sampling import ROOM, Function, Point, Sampler

_POINTS = 2
_ROUNDING = 4 * np.finfo(float).eps


def detect_pattern(flat: FlatProblem, start: Reals, function: int) -> Entries:
    """Return the upper triangle, by rows, of all that is nonzero at two points near the start."""
    sampler = Sampler(flat)
    keys = []
    for _ in range(_POINTS):
        point = sampler.point_near(start)
        moves = ROOM * point.scale * sampler.random.uniform(0.5, 1, len(start))
        rows, columns = _dependences(_gradient(sampler, point, function), point.x, moves)
        keys.append(keys_of(np.minimum(rows, columns), np.maximum(rows, columns)))
    return entries_of(np.unique(np.concatenate(keys)))


def _gradient(sampler: Sampler, point: Point, function: int) -> Function:
    """Return the function's gradient, with the size of its terms in a second row."""
    flat, size = sampler.flat, len(point.x)
    owners, columns = flat.nonlinear_entries
    weights = np.asarray(owners == function - 1, float)
    if function == LAGRANGIAN:
        weights = sampler.constraint_weights(point)[owners]
    has_objective = function <= OBJECTIVE
    places = np.concatenate((flat.gradient_indices if has_objective else columns[:0], columns))

    def evaluate(x: Reals) -> Reals:
        objective_terms = sampler.gradient(x) if has_objective else weights[:0]
        constraint_terms = weights * sampler.jacobian(x) if function != OBJECTIVE else weights
        terms = np.concatenate((objective_terms, constraint_terms))
        return np.array(
            (summed_into(places, terms, size), summed_into(places, np.abs(terms), size))
        )

    return evaluate


def _dependences(gradient: Function, x: Reals, moves: Reals) -> Entries:
    size = len(x)
    centre, magnitude = gradient(x)

    def changed_rows(moved: Flags) -> Integers:
        change = np.abs(gradient(np.where(moved, x + moves, x))[0] - centre)
        return np.flatnonzero(change > _ROUNDING * magnitude)

    variables = np.arange(size)
    rows = changed_rows(np.ones(size, bool))
    blocks = np.zeros_like(rows)
    found = []
    for level in reversed(range((size - 1).bit_length())):
        if not len(rows):
            break
        # By symmetry a crowded row is a column, which one call gives whole.
        hubs = crowded(np.bincount(rows, minlength=size))
        for hub in hubs:
            neighbours = changed_rows(variables == hub)
            found.append((neighbours, np.full(len(neighbours), hub)))
        kept = ~np.isin(rows, hubs)
        rows, blocks = np.repeat(rows[kept], 2), (2 * blocks[kept, None] + (0, 1)).reshape(-1)
        block_count = (size - 1 >> level) + 1
        rows, blocks = rows[blocks < block_count], blocks[blocks < block_count]
        colours = column_colouring(size, block_count, Entries(rows, blocks))
        kept = np.zeros(len(rows), bool)
        for colour in np.unique(colours[blocks]):
            changed = changed_rows(colours[variables >> level] == colour)
            kept |= (colours[blocks] == colour) & np.isin(rows, changed)
        rows, blocks = rows[kept], blocks[kept]
    return Entries(*map(np.concatenate, zip((rows, blocks), *found, strict=True)))
