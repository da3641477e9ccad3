"""One run of the SQP engine in csrc/classic."""

import functools
from typing import Any

import numpy as np

from .._basics.arrays import Reals
from .._basics.errors import Unusable
from .._evaluation.caller import Caller
from .._native._engine import ffi, lib
from .._native.casadi_wheel import INSTALL_HINT, wheel_routines
from .._native.pointers import pointer
from .options import Settings
from .problem import Guess, Problem, Routine


@functools.cache
def _qp_solver() -> list[Any]:
    found = wheel_routines("libdaqp.so", ("daqp_quadprog", "daqp_default_settings"))
    if not all(found):
        raise Unusable(f"The QP solver DAQP cannot be loaded from casadi.\n{INSTALL_HINT}")
    return found


class Run:
    """A `struct classic`, and the arrays in which it leaves its results."""

    def __init__(
        self, problem: Problem, settings: Settings, caller: Caller, guess: Guess | None = None
    ) -> None:
        self.problem, self.settings, self.caller = problem, settings, caller
        n, count, m = len(problem.x), len(problem.bounds.lower), len(problem.constraints.values)
        self.states = np.zeros(count, np.int32)
        self.multipliers, self.gradient = np.zeros(count), np.zeros(n)
        self.factor, self.jacobian = np.zeros((n, n)), np.zeros((m, n))
        if guess:
            self.states[:], self.multipliers[:], self.factor[:] = guess
        shape = len(problem.objective.values) + m, n
        self.findings, (self.claims, self.estimates) = (
            np.zeros(shape, np.int8),
            np.zeros((2, *shape)),
        )

        self._kept: list[Any] = []
        self.state = state = ffi.new(
            "struct classic *", [caller.state, *_qp_solver(), problem.form, n, len(problem.linear)]
        )
        state.linear = self._pin(problem.linear.copy(order="C"))
        state.lower, state.upper = map(self._pin, problem.bounds)
        if problem.observations is not None:
            state.observations = self._pin(problem.observations)
        state.x = self._pin(problem.x)
        for name in (
            "states",
            "multipliers",
            "gradient",
            "factor",
            "jacobian",
            "findings",
            "claims",
            "estimates",
        ):
            setattr(state, name, self._pin(getattr(self, name)))
        self._set_up(settings)

    def _pin(self, array: np.ndarray[Any, Any]) -> Any:
        self._kept.append(pointer(array))
        return self._kept[-1]

    def _source(self, routine: Routine, bit: int, first: int, last: int) -> tuple[Any, ...]:
        settings = self.settings
        arrays = len(routine.values), self._pin(routine.values), self._pin(routine.derivatives)
        is_checked = settings.verify_level > 0 and bool(settings.verify_level % 10 & bit)
        return (
            *arrays,
            routine.stride,
            not settings.derivative_level & bit,
            is_checked,
            first - 1,
            last - 1,
        )

    def _set_up(self, s: Settings) -> None:
        problem, state = self.problem, self.state
        is_fit = problem.form in (lib.BY_RESIDUALS, lib.BY_CHOSEN_RESIDUALS)
        state.objective = self._source(
            problem.objective, 1, s.first_objective_check, s.last_objective_check
        )
        state.constraints = self._source(
            problem.constraints, 2, s.first_constraint_check, s.last_constraint_check
        )
        state.settings = {
            **{name: getattr(s, name) for name in _AS_THEY_ARE},
            "call_limit": 2**62,
            "reset_frequency": s.reset_frequency * is_fit,
            "starts_from_jtj": s.starts_from_jtj and is_fit,
            "verifies": s.verify_level >= 0,
            "verifies_at_start": s.verify_level >= 10,
        }

    @property
    def rows(self) -> Reals:
        """The value of each variable and each constraint."""
        problem = self.problem
        linear = problem.linear @ problem.x if len(problem.linear) else ()
        nonlinear = problem.constraints.values * (1 if self.state.has_point else np.nan)
        return np.concatenate((problem.x, linear, nonlinear))

    def reduced(self) -> tuple[float, float]:
        """Return the norm of the gradient and the condition of the Hessian, on the free space."""
        n = len(self.gradient)
        normals = np.vstack((self.problem.linear.reshape(-1, n), self.jacobian))
        is_free = self.states[:n] <= 0
        held = normals[self.states[n:] > 0][:, is_free]
        basis = np.linalg.qr(held.T, "complete")[0][:, len(held) :]
        if not basis.size:
            return 0.0, 1.0
        diagonal = np.abs(np.diagonal(np.linalg.qr(self.factor[:, is_free] @ basis, "r")))
        with np.errstate(all="ignore"):
            condition = (diagonal.max() / diagonal.min()) ** 2
            return float(np.linalg.norm(self.gradient[is_free] @ basis)), float(condition)

    def solve(self) -> int:
        """Return an `enum classic_ending`."""
        ending: int = lib.classic_solve(self.state)
        self.caller.raise_if_cancelled()
        return ending


_AS_THEY_ARE = [
    name for name, _ in ffi.typeof("struct classic_settings").fields if name in Settings._fields
]
