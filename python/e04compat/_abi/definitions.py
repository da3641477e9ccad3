"""The routines that create, define and free a problem."""

from .._basics.dialect import FORTRAN
from .._model.lifecycle import life_cycle_of
from .._model.model import Model
from .handles import models, register, release
from .host import Host, Pointer


def e04raf(host: Host, handle: Pointer, nvar: int) -> None:
    model = Model(nvar, life_cycle_of(host.mark()), FORTRAN, host.advisory_unit())
    handle[0] = host.pointer(register(model))


def e04rzf(host: Host, handle: Pointer) -> None:
    if handle:
        release(host.address(handle[0]))
        handle[0] = host.pointer(0)


def e04rlf(host: Host, handle: int, idf: int, nnzh: int, irowh: Pointer, icolh: Pointer) -> None:
    with models[handle].editing() as model:
        model.hessians.declare(idf, nnzh, host.indices(irowh, nnzh), host.indices(icolh, nnzh))


def e04ref(host: Host, handle: int, nvar: int, cvec: Pointer) -> None:
    with models[handle].editing() as model:
        model.objective.set_linear(nvar, host.reals(cvec, nvar))


def e04rgf(host: Host, handle: int, nnzfd: int, idxfd: Pointer) -> None:
    with models[handle].editing() as model:
        model.objective.set_nonlinear(nnzfd, host.indices(idxfd, nnzfd))


def e04rhf(host: Host, handle: int, nvar: int, bl: Pointer, bu: Pointer) -> None:
    with models[handle].editing() as model:
        model.variables.set_bounds(nvar, host.reals(bl, nvar), host.reals(bu, nvar))


# fmt: off
def e04rff(host: Host, handle: int, nnzc: int, idxc: Pointer, c: Pointer,
           nnzh: int, irowh: Pointer, icolh: Pointer, h: Pointer) -> None:
    with models[handle].editing() as model:
        model.objective.set_quadratic(
            nnzc, host.indices(idxc, nnzc), host.reals(c, nnzc),
            nnzh, host.indices(irowh, nnzh), host.indices(icolh, nnzh), host.reals(h, nnzh))


def e04rjf(host: Host, handle: int, nclin: int, bl: Pointer, bu: Pointer,
           nnzb: int, irowb: Pointer, icolb: Pointer, b: Pointer, idlc: Pointer) -> None:
    read = nnzb if nclin > 0 else 0
    with models[handle].editing() as model:
        idlc[0] = model.linear.add(
            nclin, host.reals(bl, nclin), host.reals(bu, nclin), nnzb,
            host.indices(irowb, read), host.indices(icolb, read), host.reals(b, read), idlc[0])


def e04rkf(host: Host, handle: int, ncnln: int, bl: Pointer, bu: Pointer,
           nnzgd: int, irowgd: Pointer, icolgd: Pointer) -> None:
    read = nnzgd if ncnln > 0 else 0
    with models[handle].editing() as model:
        model.nonlinear.set(
            ncnln, host.reals(bl, ncnln), host.reals(bu, ncnln),
            nnzgd, host.indices(irowgd, read), host.indices(icolgd, read))
# fmt: on
