"""One method for each routine that Python serves. Each returns its IFAIL, or raises."""

from .._basics.arrays import check_given
from .._basics.dialect import FORTRAN
from .._basics.errors import BadCount, BadOptionUnit, ValueCut
from .._evaluation.results import INFO_LENGTH
from .._ifail import OF_ENDING
from .._model.entries import LIST_LIMIT
from .._model.lifecycle import life_cycle_of
from .._model.model import Model
from .._options.file import read_block
from .._options.text import find_option, read_setting
from .._solve.solve import solve
from .handles import models, register, release
from .host import Host, Pointer

_SUCCESS = 0
_INTEGER, _REAL, _CHARACTER = 1, 2, 3


# fmt: off
class Routines:
    """Arguments are NAG's, without IFAIL. Input scalars come by value, strings with a length."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.indices = host.indices
        self.reals = host.reals
        self.unpack = host.unpack

    def e04raf(self, handle: Pointer, nvar: int) -> int:
        life_cycle = life_cycle_of(self.host.getenv("E04COMPAT_MARK"))
        model = Model(nvar, life_cycle, FORTRAN, self.host.advisory_unit())
        handle[0] = self.host.pointer(register(model))
        return _SUCCESS

    def e04rzf(self, handle: Pointer) -> int:
        if handle:
            release(self.host.address(handle[0]))
            handle[0] = self.host.pointer(0)
        return _SUCCESS

    def e04ref(self, handle: int, nvar: int, cvec: Pointer) -> int:
        models[handle].set_linear_objective(nvar, self.reals(cvec, nvar))
        return _SUCCESS

    def e04rff(self, handle: int, nnzc: int, idxc: Pointer, c: Pointer,
               nnzh: int, irowh: Pointer, icolh: Pointer, h: Pointer) -> int:
        models[handle].set_quadratic_objective(
            nnzc, self.indices(idxc, nnzc), self.reals(c, nnzc),
            nnzh, self.indices(irowh, nnzh), self.indices(icolh, nnzh), self.reals(h, nnzh))
        return _SUCCESS

    def e04rgf(self, handle: int, nnzfd: int, idxfd: Pointer) -> int:
        models[handle].set_nonlinear_objective(nnzfd, self.indices(idxfd, nnzfd))
        return _SUCCESS

    def e04rhf(self, handle: int, nvar: int, bl: Pointer, bu: Pointer) -> int:
        models[handle].set_bounds(nvar, self.reals(bl, nvar), self.reals(bu, nvar))
        return _SUCCESS

    def e04rjf(self, handle: int, nclin: int, bl: Pointer, bu: Pointer,
               nnzb: int, irowb: Pointer, icolb: Pointer, b: Pointer, idlc: Pointer) -> int:
        read = nnzb if nclin > 0 else 0
        idlc[0] = models[handle].add_linear_constraints(
            nclin, self.reals(bl, nclin), self.reals(bu, nclin), nnzb,
            self.indices(irowb, read), self.indices(icolb, read), self.reals(b, read), idlc[0])
        return _SUCCESS

    def e04rkf(self, handle: int, ncnln: int, bl: Pointer, bu: Pointer,
               nnzgd: int, irowgd: Pointer, icolgd: Pointer) -> int:
        read = nnzgd if ncnln > 0 else 0
        models[handle].set_nonlinear_constraints(
            ncnln, self.reals(bl, ncnln), self.reals(bu, ncnln),
            nnzgd, self.indices(irowgd, read), self.indices(icolgd, read))
        return _SUCCESS

    def e04rlf(self, handle: int, idf: int, nnzh: int, irowh: Pointer, icolh: Pointer) -> int:
        # A program may make a million short calls, so they go straight to cffi.
        indices = self.unpack if 0 < nnzh <= LIST_LIMIT and irowh and icolh else self.indices
        models[handle].declare_hessian(idf, nnzh, indices(irowh, nnzh), indices(icolh, nnzh))
        return _SUCCESS

    def e04ryf(self, handle: int, nout: int, cmdstr: Pointer, length: int) -> int:
        from .._listing.blocks import block_lines, read_keywords

        model = models[handle]
        if nout < 0:
            raise BadCount(f"NOUT = {nout}, but it must be at least 0.")
        keywords = read_keywords(self.host.text(cmdstr, length))
        with model.lock:
            self.host.write(nout, block_lines(model, keywords))
        return _SUCCESS

    def e04zmf(self, handle: int, optstr: Pointer, length: int) -> int:
        model = models[handle]
        model.check_idle()
        model.change_options([read_setting(self.host.text(optstr, length))])
        return _SUCCESS

    def e04znf(self, handle: int, optstr: Pointer, length: int, ivalue: Pointer, rvalue: Pointer,
               cvalue: Pointer, room: int, optype: Pointer) -> int:
        options = models[handle].reported_options()
        option = find_option(self.host.text(optstr, length))
        value, _ = options.reported(option)
        if isinstance(value, int):
            optype[0], ivalue[0] = _INTEGER, value
        elif isinstance(value, float):
            optype[0], rvalue[0] = _REAL, value
        else:
            text = (value.upper() if option.words else value).encode()
            optype[0] = _CHARACTER
            self.host.put_text(cvalue, room, text)
            if len(text) > room:
                raise ValueCut(f"The value of {option.name} needs {len(text)} characters, "
                               f"but CVALUE has {room}. It was cut to fit.")
        return _SUCCESS

    def e04zpf(self, handle: int, infile: int) -> int:
        model = models[handle]
        model.check_idle()
        if infile < 0:
            raise BadOptionUnit(f"INFILE = {infile}, but it must be at least 0.")
        model.change_options(read_block(self.host.read(infile)))
        return _SUCCESS

    def e04stf(self, handle: int, objfun: int, objgrd: int, confun: int, congrd: int, hess: int,
               mon: int, nvar: int, x: Pointer, nnzu: int, u: Pointer, rinfo: Pointer,
               stats: Pointer, iuser: int, ruser: int, cpuser: int) -> int:
        model, host = models[handle], self.host
        outputs = [self.reals(x, nvar), self.reals(u, nnzu),
                   self.reals(rinfo, INFO_LENGTH), self.reals(stats, INFO_LENGTH)]
        if nnzu == model.multiplier_count:
            check_given(FORTRAN, "U", outputs[1], nnzu)
        routines = objfun, objgrd, confun, congrd, hess, mon
        with host.caller(routines, (iuser, ruser, cpuser)) as caller:
            solution = solve(model, caller, nvar, outputs[0], nnzu)
        results = (solution.x, solution.multipliers, solution.rinfo, solution.stats)
        for output, result in zip(outputs, results, strict=True):
            output[:] = result[: len(output)]
        host.explain(solution.outcome.message)
        return OF_ENDING[solution.outcome.ending]
# fmt: on
