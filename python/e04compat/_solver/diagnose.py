"""Look at a model's derivatives without solving it."""

from .._model.arrays import Reals
from .._model.entries import Entries
from .._model.errors import BadStart
from .._model.model import Model
from ._engine import lib
from .caller import Caller
from .flatten import FlatProblem
from .plan import APPROXIMATE, DIFFERENCES, Plan, make_plan
from .solve import check_start, running
from .verify import verify
from .verify.detect import detect_pattern
from .verify.report import Report
from .verify.sampling import Unevaluable


def check_derivatives(model: Model, caller: Caller, start: Reals) -> Report:
    """Check the first derivatives, the declared patterns, and their values if there are any."""
    mode = "Auto" if caller.routines[lib.HESS] else DIFFERENCES
    with running(model):
        check_start(model, start)
        return verify(FlatProblem(model, make_plan(model, caller, mode), caller), start)


def detect_hessian(model: Model, caller: Caller, start: Reals, function: int) -> Entries:
    """Find the pattern of one function's Hessian."""
    with running(model):
        model.check_takes_hessian(function)
        check_start(model, start)
        flat = FlatProblem(model, Plan("Minimize", APPROXIMATE, model.objective, range(0)), caller)
        try:
            return detect_pattern(flat, start, function)
        except Unevaluable as error:
            raise BadStart(f"No pattern can be detected near this point. {error}") from None
