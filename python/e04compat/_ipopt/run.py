"""One run of Ipopt on a flat problem."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from .._basics.arrays import Reals
from .._basics.errors import RejectedBySolver, Unusable
from .._evaluation.flatten import FlatProblem
from .._evaluation.plan import FEASIBLE_POINT
from .._native._engine import ffi, lib
from .._options import table
from .._options.text import is_integer, read_real
from .library import Ipopt
from .settings import JOURNAL_LEVELS, SILENCE, Settings

_IPOPT_OWN_BYTES = 3 << 20  # From 4 MiB on, numpy would ask for huge pages in the host's heap.


class Run:
    """A `struct run`, and what Ipopt wrote during it."""

    def __init__(self, ipopt: Ipopt, flat: FlatProblem, start: Reals) -> None:
        model, options = flat.model, flat.model.options
        self.flat = flat
        self.x = start.copy()
        self.multipliers = np.zeros(model.multiplier_count)
        self.transcript = ""
        self._functions = ipopt.functions
        self.state = state = ffi.new("struct run *", [ipopt.functions, flat.nlp])
        state.sense = flat.plan.sense
        state.seconds_allowed = options[table.TIME_LIMIT]
        state.unbounded_objective = options[table.INFINITE_BOUND_SIZE]
        if flat.plan.task == FEASIBLE_POINT:
            state.feasibility_tolerance = options[table.STOP_TOLERANCE]
        state.has_bound_multipliers = model.bounds is not None
        state.x, state.multipliers = flat.pin(self.x), flat.pin(self.multipliers)
        state.work = flat.pin(np.zeros(2 * len(start) + len(flat.bounds.lower)))
        if flat.caller.polls:
            state.poll = self._poll = flat.caller.callback("void (*)(void)", lambda: None)

    @contextmanager
    def configured(self, settings: Settings, transcript_level: int) -> Iterator[None]:
        """Create Ipopt's problem with these settings and the user's own, and free it after."""
        # Ipopt makes its first allocations outside its exception handlers, where a failure
        # would end the process. Fail here instead.
        np.empty(_IPOPT_OWN_BYTES + 40 * len(self.flat.bounds.lower), np.uint8)
        if not lib.run_create(self.state):
            raise Unusable("Ipopt refused to create the problem.")
        capture = ffi.new("struct capture *")
        try:
            for name, value in {**SILENCE, **settings}.items():
                if not self._set(name, value):
                    raise Unusable(f"Ipopt refused its setting {name.decode()} = {value!r}.")
            self._pass_through(self.flat.model.options.passed_through())
            self._check_log(lib.run_log_to_memory(self.state, capture, transcript_level))
            yield
        finally:
            self._functions.destroy(self.state.problem)
            if capture.text:
                self.transcript = ffi.unpack(capture.text, capture.length).decode("latin-1")
            lib.capture_release(capture)

    def log_to(self, levels: Mapping[int, int]) -> None:
        """Send Ipopt's log to units, each at its Print Level."""
        for unit, level in levels.items():
            self._check_log(lib.run_log_to_unit(self.state, unit, JOURNAL_LEVELS[level]))

    def solve(self) -> int:
        """Run Ipopt without the GIL, and return its status."""
        status: int = lib.run_solve(self.state)
        self.flat.caller.raise_if_cancelled()
        return status

    def _set(self, name: bytes, value: bytes | int | float) -> bool:
        if isinstance(value, bytes):
            return bool(self._functions.set_text(self.state.problem, name, value))
        if isinstance(value, int):
            return bool(self._functions.set_integer(self.state.problem, name, value))
        return bool(self._functions.set_real(self.state.problem, name, value))

    def _pass_through(self, settings: Mapping[str, str]) -> None:
        if settings:
            lib.run_apply_print_level(self.state)
        for name, text in settings.items():
            # Ipopt does not tell an option's type, so try each that the value could have.
            readings: list[bytes | int | float] = [text.encode()]
            if (number := read_real(text)) is not None:
                fits = is_integer(text) and abs(number) < 2**31
                readings[:0] = [int(number), number] if fits else [number]
            if not any(self._set(name.encode(), value) for value in readings):
                raise RejectedBySolver(
                    f"Ipopt rejects the setting {name} = {text}: it has no such option, or the "
                    "value is not allowed."
                )

    @staticmethod
    def _check_log(is_attached: bool) -> None:
        if not is_attached:
            raise Unusable("Ipopt's log cannot be opened.")
