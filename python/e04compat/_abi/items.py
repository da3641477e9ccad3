"""The routines that read what a handle holds, by name."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .._basics import errors
from .._interface.suite import SOLVING
from .._model.model import Model
from .._options.text import quote
from .handles import models
from .host import Host, Pointer

_WRITE, _READ = 0, 1
_OUR_SOLVER = {name for r in SOLVING for name in (r.name[:5], r.name, r.long_name[9:])}
_PROBLEM_INFO_LENGTH = 100


class _Item(NamedTuple):
    """Without a reader, it is something that only other solvers of the suite make or use."""

    names: tuple[str, ...]
    reader: Callable[[Model], Sequence[Any] | None] = lambda model: None
    directions: tuple[int, ...] = (_READ,)


def _solution(part: int) -> Callable[[Model], Sequence[Any] | None]:
    return lambda model: model.last_solution and model.last_solution[part].tolist()


def _problem_info(model: Model) -> list[int]:
    figures = {1: model.variables.count, 11: model.multiplier_count}
    return [figures.get(place + 1, 0) for place in range(_PROBLEM_INFO_LENGTH)]


_REAL_ITEMS = (
    _Item(("x", "primal variables"), _solution(0)),
    _Item(("u", "dual variables"), _solution(1)),
    _Item(("uc", "dual cone variables")),
    _Item(("ua", "dual matrix variables")),
    _Item(("rw", "residual weights"), directions=(_WRITE,)),
    _Item(("cov", "covariance matrix")),
    _Item(("hes", "hessian matrix")),
    _Item(("var", "variance")),
)
_INTEGER_ITEMS = (
    _Item(("pinfo",), _problem_info),
    _Item(("basis", "warm start basis"), directions=(_READ, _WRITE)),
)


# fmt: off
def e04rxf(host: Host, handle: int, cmdstr: Pointer, length: int,
           ioflag: int, lrarr: Pointer, rarr: Pointer) -> None:
    values = _read(models[handle], _REAL_ITEMS, host.text(cmdstr, length), ioflag)
    _hand_over(values, "RARR", lrarr, rarr)


def e04rwf(host: Host, handle: int, cmdstr: Pointer, length: int,
           ioflag: int, liarr: Pointer, iarr: Pointer) -> None:
    with models[handle].from_mark_27_1(changes=False) as model:
        values = _read(model, _INTEGER_ITEMS, host.text(cmdstr, length), ioflag)
        _hand_over(values, "IARR", liarr, iarr)
# fmt: on


def _read(model: Model, items: tuple[_Item, ...], request: str, direction: int) -> Sequence[Any]:
    words = request.lower().split()
    solver = words.pop() if words[1:] and words[-1].startswith(("e04", "handle_solve_")) else ""
    item = next((item for item in items if " ".join(words) in item.names), None)
    asked = f"CMDSTR = {quote(request)}"
    if item is None:
        raise errors.UnknownItem(f'{asked} names no item. Try "{items[0].names[0].upper()}".')
    if direction not in (_READ, _WRITE):
        raise errors.BadDirection(f"IOFLAG = {direction}, but it must be 0 to write or 1 to read.")
    if direction not in item.directions:
        if direction == _READ:
            raise errors.NotReadable(f"{asked} can only be written, with IOFLAG = 0.")
        raise errors.NotWritable(f"{asked} can only be read, with IOFLAG = 1.")
    values = item.reader(model) if not solver or solver in _OUR_SOLVER else None
    if values is None:
        raise errors.NotAvailable(f"{asked} is not available: no solver has made it, or takes it.")
    return values


def _hand_over(values: Sequence[Any], name: str, length: Pointer, array: Pointer) -> None:
    if (given := length[0]) < len(values):
        length[0] = len(values)
        raise errors.WrongLength(f"L{name} = {given}, but the item has {len(values)} values.")
    if values and not array:
        raise errors.NullAddress(f"The address of {name} is null.")
    if values:
        array[0 : len(values)] = values
