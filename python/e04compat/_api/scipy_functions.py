"""SciPy's many ways to give a function and its derivatives, reduced to one."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize._numdiff import approx_derivative
from scipy.sparse.linalg import LinearOperator

from .._basics.arrays import Bounds, Reals
from .._basics.errors import Mismatch
from . import convert


class Smooth:
    """A vector function, called only within the bounds. What it lacks is differenced."""

    def __init__(
        self,
        function: Callable[..., Any],
        jacobian: Any,
        hessian: Any,
        args: tuple[Any, ...],
        box: Bounds,
        sparsity: Any = None,
    ) -> None:
        """Take `hessian(x, weights)`, for the weighted sum of the components' Hessians."""
        self._function, self._jacobian, self._hessian = function, jacobian, hessian
        self._args, self._box, self._sparsity = args, box, sparsity
        self.calls = self.jacobian_calls = self.hessian_calls = 0

    def values(self, x: Reals) -> Reals:
        """Return the components."""
        self.calls += 1
        given = self._function(np.clip(x, *self._box), *self._args)
        if given is None:
            raise Mismatch("A function returned None. Does it lack a return statement?")
        return convert.real_array("A function's value", given).ravel()

    def jacobian(self, x: Reals) -> Any:
        """Return a dense or sparse matrix with a row for each component."""
        self.jacobian_calls += 1
        if not callable(self._jacobian):
            return self._differences(self.values, x, self._sparsity)
        given = self._jacobian(np.clip(x, *self._box), *self._args)
        matrix = given if sparse.issparse(given) else convert.real_array("A Jacobian", given)
        is_row = convert.is_vector(matrix.shape or (1,)) and np.prod(matrix.shape) == len(x)
        return matrix.reshape(1, -1) if is_row else matrix.reshape(-1, 1) if len(x) == 1 else matrix

    def hessian(self, x: Reals, weights: Reals) -> Any:
        """Return the weighted sum of the components' Hessians."""
        self.hessian_calls += 1
        if not callable(self._hessian):
            matrix = self._differences(lambda at: self.jacobian(at).T @ weights, x, None)
            return (matrix + matrix.T) / 2
        matrix = self._hessian(np.clip(x, *self._box), weights)
        if isinstance(matrix, LinearOperator):
            return matrix @ np.eye(len(x))
        return matrix if sparse.issparse(matrix) else np.atleast_2d(np.asarray(matrix, float))

    def _differences(self, function: Callable[[Reals], Reals], x: Reals, sparsity: Any) -> Any:
        lower, upper = self._box
        room = np.where(lower == upper, np.inf, 0)  # Clipping then makes that derivative 0.
        found = approx_derivative(
            function,
            np.clip(x, lower, upper),
            bounds=(lower - room, upper + room),
            sparsity=sparsity,
        )
        return found if sparse.issparse(found) else found.reshape(-1, len(x))


class Outgrown(Exception):
    """A sparse matrix has a nonzero where none had been seen."""


class Structure:
    """The entries that a matrix has been seen to have. SciPy lets them change from call to call."""

    def __init__(self, matrix: Any) -> None:
        self.pattern = _ones(matrix)

    def check(self, matrix: Any) -> Any:
        """Return a matrix, or take in its new entries and raise `Outgrown`."""
        if self.pattern.nnz < np.prod(matrix.shape):
            grown = self.pattern + _ones(matrix)
            if grown.nnz > self.pattern.nnz:
                self.pattern = grown
                raise Outgrown
        return matrix


def with_zeros(matrix: Any) -> Any:
    """Return a sparse matrix that stores every entry of a dense one."""
    if sparse.issparse(matrix):
        return matrix.tocoo()
    return sparse.coo_array((matrix.ravel(), np.indices(matrix.shape).reshape(2, -1)), matrix.shape)


def _ones(matrix: Any) -> Any:
    """Return a matrix's structure. A small one is taken as full, and none is left empty."""
    if np.prod(matrix.shape) <= 400:
        return sparse.csr_array(np.ones(matrix.shape))
    stored = with_zeros(matrix)
    places = np.r_[stored.row, 0], np.r_[stored.col, 0]
    return sparse.csr_array((np.ones(len(places[0])), places), matrix.shape)
