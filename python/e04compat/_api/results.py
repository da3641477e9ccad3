"""What a solve hands back, during and after."""

from dataclasses import dataclass, field

from .._basics.arrays import NO_REALS, Reals


@dataclass(frozen=True, eq=False)
class Iterate:
    """The state at the end of an iteration. `u` is laid out as in `Result`."""

    iteration: int
    x: Reals
    u: Reals
    objective: float
    primal_infeasibility: float
    dual_infeasibility: float


@dataclass(frozen=True, eq=False)
class Result:
    """The last point of a solve. `ifail` is 0, or the number of a warning.

    `u`, `rinfo` and `stats` are E04STF's arrays. The arrays of multipliers hold
    lower minus upper, so that when minimising
    grad f = bound_multipliers + B' linear_multipliers + J' nonlinear_multipliers,
    and likewise for any quadratic constraints.
    """

    ifail: int
    message: str
    x: Reals
    objective: float
    iterations: int
    bound_multipliers: Reals
    linear_multipliers: Reals
    nonlinear_multipliers: Reals
    u: Reals = field(repr=False)
    rinfo: Reals = field(repr=False)
    stats: Reals = field(repr=False)
    quadratic_multipliers: Reals = field(default_factory=lambda: NO_REALS, repr=False)

    @property
    def success(self) -> bool:
        """Whether the solve ended without a warning."""
        return self.ifail == 0
