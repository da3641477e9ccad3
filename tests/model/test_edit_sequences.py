"""After any sequence of edits, the solver gets the Hessian and finds the optimum of that model."""

from ctypes import c_void_p

import numpy as np
import pytest

import e04compat
from e04compat._abi.handles import models
from e04compat._evaluation.caller import Caller, Services
from e04compat._evaluation.flatten import FlatProblem
from e04compat._evaluation.plan import make_plan
from e04compat._native._engine import ffi, lib
from e04compat._native.pointers import pointer
from support.library import Handle, _callback


class Edited:
    """A strictly convex model with 0 inside it, held in dense arrays beside a handle.

    Its nonlinear functions are sums of w exp(a'x), over the first four variables.
    """

    def __init__(self, seed, route):
        self.random, self.route, self.n = np.random.default_rng(seed), route, 4
        self.handle = Handle(4, "Stop Tolerance 1 = 1e-10", "Outer Iteration Limit = 500")
        self.bounds, self.rows, self.quadratics, self.limits = [(-2, 2)] * 4, [], [], []
        self.off = {kind: set() for kind in ("X", "LC", "QC", "NLC")}
        assert self.handle.rhf([-2] * 4, [2] * 4) == self.handle.tbf("X", [1]) == 0
        self.exponents = self.random.normal(size=(4, 6, 4)) / 2
        self.nonlinear_objective()
        self.nonlinear_constraints()

    def sparse(self, *shape):
        values = self.random.normal(size=shape) * (self.random.random(shape) < 0.6)
        values.flat[0] = 1
        return values

    def wide(self, array):
        return np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, self.n - array.shape[-1])])

    def declare(self):
        rows, columns = np.array(np.triu_indices(4)) + 1
        first = 0 if self.objective is None else 1
        functions = {"lagrangian": [-1], "each": range(first, len(self.limits) + 1), "none": []}
        assert all(self.handle.rlf(idf, rows, columns) == 0 for idf in functions[self.route])

    def nonlinear_objective(self):
        self.objective = None
        assert self.handle.rgf([1, 2, 3, 4]) == 0
        self.declare()

    def nonlinear_constraints(self):
        m = self.random.integers(1, 4)
        self.limits, self.off["NLC"] = [*self.random.uniform(6.1, 7, m)], set()
        assert (
            self.handle.rkf([-1e20] * m, self.limits, *np.indices((m, 4)).reshape(2, -1) + 1) == 0
        )
        self.declare()

    def quadratic(self):
        factor, r, s = self.sparse(3, self.n), self.sparse(self.n), -self.random.uniform(0.1, 1)
        idqc = self.random.integers(-1, len(self.quadratics) + 1)
        factor = np.vstack((factor, np.eye(self.n))) if idqc < 0 else factor
        matrix, mf = (
            (factor, len(factor))
            if self.random.random() < 0.5
            else (np.triu(factor.T @ factor), None)
        )
        (i, j), k = (
            self.random.permutation(matrix.nonzero(), axis=1),
            self.random.permutation(self.n),
        )
        assert self.handle.rsf(s, k + 1, r[k], i + 1, j + 1, matrix[i, j], idqc, mf) == 0
        if idqc < 0:
            self.objective = factor, r
            self.declare()
        else:
            self.quadratics[slice(idqc - 1, idqc) if idqc else slice(999, None)] = [(factor, r, s)]

    def variable(self):
        """Only a constraint of its own would settle it, so it comes fixed."""
        self.n += 1
        self.bounds.append((0.01, 0.01))
        assert self.handle.taf(1) == self.handle.tdf("X", self.n, 0.01, 0.01) == 0

    def row(self):
        row, idlc = self.sparse(self.n), self.random.integers(len(self.rows) + 1)
        (j,) = row.nonzero()
        assert self.handle.rjf([-0.3], [0.4], 0 * j + 1, j + 1, row[j], idlc) == 0
        self.rows[slice(idlc - 1, idlc) if idlc else slice(999, None)] = [[row, -0.3, 0.4]]

    def coefficient(self):
        if self.rows:
            i, j = self.random.integers((len(self.rows), self.n))
            row = self.rows[i][0] = self.wide(self.rows[i][0])
            row[j] = self.random.normal()
            assert self.handle.tjf(i + 1, j + 1, row[j]) == 0

    def bound(self):
        low, high = self.random.uniform(0.1, 1, 2) * (-1, 1)
        j, i = self.random.integers((4, len(self.limits)))
        self.bounds[j], self.limits[i] = (low, high), 6.1 + high
        assert self.handle.tdf("X", j + 1, low, high) == 0
        assert self.handle.tdf("NLC", i + 1, -1e20, 6.1 + high) == 0
        if self.rows:
            self.rows[-1][1:] = low, high
            assert self.handle.tdf("LC", len(self.rows), low, high) == 0

    def switch(self):
        counts = self.n, len(self.rows), len(self.quadratics), len(self.limits)
        kind, count = [*zip(self.off, counts, strict=True)][self.random.integers(4)]
        if count:
            k = int(self.random.integers(kind == "X", count))
            self.off[kind] ^= {k}
            assert (self.handle.tcf if k in self.off[kind] else self.handle.tbf)(kind, [k + 1]) == 0

    def terms(self, idf, x):
        a = self.exponents[idf]
        weights = np.exp(a @ np.nan_to_num(x[:4]))
        return weights.sum(), weights @ a, a.T * weights @ a

    def functions(self):
        """What is disabled is spoilt with garbage, which must not be read."""
        m, upper = len(self.limits), np.triu_indices(4)

        def spoilt(idf, x, order):
            assert {*np.isnan(x).nonzero()[0]} == self.off["X"]
            value, flags = self.terms(idf, x)[order], np.isnan(x[:4])
            flags = [False, flags, flags | flags[:, None]][order] | (idf - 1 in self.off["NLC"])
            return np.where(flags, np.nan if idf % 2 else 1e300, value)

        def hess(x, idf, sigma, weights):
            assert not weights[list(self.off["NLC"])].any()
            if idf >= 0:
                return spoilt(idf, x, 2)[upper]
            assert sigma == 0 or self.objective is None
            return sum(w * spoilt(k, x, 2)[upper] for k, w in enumerate([sigma, *weights]) if w)

        return {
            "objfun": lambda x: spoilt(0, x, 0),
            "objgrd": lambda x: spoilt(0, x, 1),
            "confun": lambda x: [spoilt(k + 1, x, 0) for k in range(m)],
            "congrd": lambda x: np.ravel([spoilt(k + 1, x, 1) for k in range(m)]),
            "hess": hess,
        }

    def on(self, kind, items):
        return [(k, item) for k, item in enumerate(items) if k not in self.off[kind]]

    def hessian(self, x, sigma, weights):
        def square(factor):
            return self.wide(factor).T @ self.wide(factor)

        def nonlinear(idf):
            return np.pad(self.terms(idf, x)[2], (0, self.n - 4))

        total = sigma * (nonlinear(0) if self.objective is None else square(self.objective[0]))
        quadratic, others = np.split(weights[len(self.rows) :], [len(self.quadratics)])
        total += sum(w * square(q[0]) for w, q in zip(quadratic, self.quadratics, strict=True))
        return total + sum(others[k] * nonlinear(k + 1) for k, _ in self.on("NLC", self.limits))

    def afresh(self):
        """Solve the model with only what is enabled, as a `Problem` that has no later part."""
        kept = [k for k, _ in self.on("X", self.bounds)]
        lift, problem = np.eye(self.n)[:, kept], e04compat.Problem(len(kept))

        def quadratic(factor, r, s=0):
            f, r = self.wide(factor) @ lift, self.wide(r) @ lift
            return lambda z: (((f @ z) ** 2).sum() / 2 + r @ z + s, f.T @ (f @ z) + r)

        def nonlinear(idf, limit=0):
            return lambda z: (
                self.terms(idf, lift @ z)[0] - limit,
                self.wide(self.terms(idf, lift @ z)[1]) @ lift,
            )

        f = nonlinear(0) if self.objective is None else quadratic(*self.objective)
        g = [quadratic(*q) for _, q in self.on("QC", self.quadratics)]
        g += [nonlinear(k + 1, limit) for k, limit in self.on("NLC", self.limits)]
        problem.set_objective(lambda z: f(z)[0], lambda z: f(z)[1])
        problem.set_bounds(*np.transpose(self.bounds)[:, kept])
        for _, (row, low, high) in self.on("LC", self.rows):
            problem.add_linear_constraints(self.wide(row) @ lift, low, high)
        if g:
            parts = (lambda z, k=k: np.array([one(z)[k] for one in g]) for k in (0, 1))
            problem.set_constraints(*parts, np.ones((len(g), len(kept))), upper=0)
        problem.set_hessian(np.ones((len(kept), len(kept))))
        for setting in (("Print Level", 0), ("Stop Tolerance 1", 1e-9), ("Hessian Mode", "Finite")):
            problem.set_option(*setting)
        return kept, problem.solve(np.zeros(len(kept)))


def handed_to_the_solver(model, mode, x, sigma, weights):
    escaped, host = [], ffi.new("struct host_state *")
    kept = [_callback(name, function, escaped) for name, function in model.functions().items()]
    routines = (*(c_void_p.from_buffer(routine).value for routine in kept), 0)
    caller = Caller(routines, (), int(ffi.cast("uintptr_t", host)), Services(4, 0, str))
    inner = models[model.handle.pointer.value]
    flat = FlatProblem(inner, make_plan(inner, routines, mode), caller)
    matrix = flat.nlp.hessian.matrix
    values, dense = np.empty(matrix.count), np.zeros((model.n, model.n))
    lib.host_enter(host)
    evaluated = lib.evaluate_hessian(flat.nlp, pointer(x), sigma, pointer(weights), pointer(values))
    lib.host_yield(host)
    assert (evaluated, escaped) == (True, [])
    np.add.at(
        dense,
        (ffi.unpack(matrix.rows, len(values)), ffi.unpack(matrix.columns, len(values))),
        values,
    )
    return dense


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("route", "mode"),
    [
        *(
            (route, mode)
            for route in ("lagrangian", "each")
            for mode in ("Exact", "Finite Differences")
        ),
        ("none", "Auto"),
    ],
)
def test_any_sequence_of_edits(seed, route, mode):
    model = Edited(seed, route)
    model.handle.set(f"Hessian Mode = {mode}", *["Stop Tolerance 1 = 1e-7"] * (mode == "Auto"))
    edits = "quadratic quadratic row row coefficient bound switch switch switch variable"
    edits = [*edits.split(), "nonlinear_objective", "nonlinear_constraints"]
    for _ in range(3):
        for edit in model.random.choice(edits, 8):
            getattr(model, edit)()
        kept, expected = model.afresh()
        result = model.handle.stf(np.zeros(model.n), **model.functions())
        assert (result.ifail, expected.ifail) == (0, 0), result.message
        assert result.x[kept] == pytest.approx(expected.x, abs=2e-4)
        assert result.rinfo[0] == pytest.approx(expected.objective, abs=1e-6)
        if route != "none":
            x, free = np.nan_to_num(result.x), [k for k in kept if k < 4 or mode == "Exact"]
            weights = model.random.normal(size=len(model.rows + model.quadratics + model.limits))
            found = handed_to_the_solver(model, mode, x, 0.7, weights)
            wanted = np.triu(model.hessian(x, 0.7, weights))
            tolerance = 1e-12 if mode == "Exact" else 2e-3
            assert found[free][:, free] == pytest.approx(wanted[free][:, free], abs=tolerance)
