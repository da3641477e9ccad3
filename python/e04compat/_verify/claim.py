"""A matrix that is claimed to be some function's Jacobian, and estimates to hold against it.

A gradient is the Jacobian of the objective and a Hessian that of a gradient, so one
search serves them all.
"""

from typing import NamedTuple

import numpy as np

from .._basics.arrays import Flags, Reals, summed_into
from .._model.entries import Entries
from .sampling import Function, Point, Unevaluable

SCREENING_STEP = 1e-4
_STEPS = (7e-3, 1.3e-4, 3e-6, 6e-8, 2e-10)  # Twice the largest must be within sampling.ROOM.
_ROUNDING = 4 * np.finfo(float).eps
# A smaller relative error is not reported: a single-precision constant is no wrong derivative.
_NEGLIGIBLE = 1e-5


class Estimate(NamedTuple):
    """A directional derivative, a bound on its error, and the share of rounding in that."""

    value: Reals
    error: Reals
    rounding: Reals


class Claim:
    """Claimed entries, each with the error that it is allowed."""

    def __init__(
        self, function: Function, point: Point, entries: Entries, values: Reals, slack: Reals
    ) -> None:
        self.function = function
        self.point = point
        self.entries = entries
        self.values = values
        self.slack = slack
        self.undecided: list[int] = []  # Columns in which no step gave an estimate worth having.
        self._centre = function(point.x)
        # The size of the terms that the function sums, which its value alone may not show.
        terms = np.abs(values * point.x[entries.columns])
        self._magnitude = np.abs(self._centre) + self._by_row(terms)

    def differentiate(self, direction: Reals, step: float) -> Estimate:
        """Estimate a directional derivative from four points around the centre."""
        far_back, back, ahead, far_ahead = (
            self.function(self.point.x + k * step * direction) - self._centre
            for k in (-2, -1, 1, 2)
        )
        near, far = (ahead - back) / (2 * step), (far_ahead - far_back) / (4 * step)
        roughness = np.abs(far_ahead + far_back - 4 * (ahead + back)) / step
        rounding = _ROUNDING * self._magnitude / step
        return Estimate((4 * near - far) / 3, np.abs(near - far) + roughness + rounding, rounding)

    def suspicion(self, direction: Reals) -> Reals:
        """Return each row's disagreement along a direction. Above 1 is more than error explains."""
        estimate = self.differentiate(direction, SCREENING_STEP)
        moves = direction[self.entries.columns]
        terms = self.values * moves
        size = np.sqrt(self._by_row(terms**2))
        allowed = 3 * estimate.error + 1e-7 * size
        # Where this step blurs the function so much that any value would pass, try others.
        is_blurred = (allowed > size) & (size > 1e3 * estimate.rounding)
        allowed += self._by_row(self.slack * np.abs(moves))
        ratio = np.nan_to_num(np.abs(estimate.value - self._by_row(terms)) / (allowed + 1e-300))
        return np.where(is_blurred, ratio.clip(min=1.5), ratio)

    def examine(self, column: int) -> tuple[Flags, Reals]:
        """Return the rows in which a column is beyond doubt wrong, and its estimate.

        No one step suits every scaling, so each row takes the best of several. A row is wrong
        only if that estimate is sharp, a second step confirms it, and none supports the claim.
        """
        scale = self.point.scale[column]
        direction = np.zeros(len(self.point.x))
        direction[column] = scale
        estimates = []
        for step in _STEPS:
            try:
                estimates.append(self.differentiate(direction, step))
            except Unevaluable:
                continue
        if len(estimates) < 2:
            self.undecided.append(column)
            return np.zeros(len(self._centre), bool), self._centre
        values, errors, roundings = (
            np.array(part) / scale for part in zip(*estimates, strict=True)
        )

        # A step too small to change the function at all tells nothing, if a larger one did.
        is_blind = (values == 0) & np.logical_or.accumulate(values != 0)
        gaps = np.pad(np.abs(np.diff(values, axis=0)), ((1, 1), (0, 0)), constant_values=np.inf)
        bounds = np.where(is_blind, np.inf, np.maximum(errors, np.minimum(gaps[:-1], gaps[1:])))
        best = (bounds.argmin(axis=0), np.arange(values.shape[1]))
        estimate, bound = values[best], bounds[best]

        in_column = self.entries.columns == column
        claimed, slack = self._by_row(self.values * in_column), self._by_row(self.slack * in_column)
        miss = np.abs(estimate - claimed)
        allowed = 10 * bound + slack + _NEGLIGIBLE * np.maximum(np.abs(estimate), np.abs(claimed))
        is_sharp = (bound <= 0.01 * np.abs(estimate)) | (np.abs(estimate) <= roundings[best])
        supports = ~is_blind & (roundings < miss) & (np.abs(values - claimed) < 0.1 * miss)
        is_supported = supports.any(axis=0)
        is_wrong = (miss > allowed) & is_sharp & ~is_supported
        is_plain = np.abs(claimed) > 1e3 * roundings[0] + slack
        is_near = (np.abs(values - claimed) <= 0.1 * np.abs(claimed)).any(axis=0)
        if (is_plain & ~is_near & ~is_wrong).any():
            self.undecided.append(column)
        return is_wrong, estimate

    def _by_row(self, terms: Reals) -> Reals:
        return summed_into(self.entries.rows, terms, len(self._centre))
