"""Turn Python arguments into the vectors and the settings that the model takes.

A form that can mean only one thing is taken as that. Anything else is refused with its cause.
"""

import math
import sys
from typing import Any

import numpy as np

from .._basics.arrays import Integers, Reals
from .._basics.errors import BadEntry, Mismatch, MissingRoutine
from .._options.text import find_option, read_real, read_setting, words_of
from .._options.values import Setting


def is_sparse(matrix: object) -> bool:
    """Recognise a scipy.sparse matrix, without importing SciPy."""
    return hasattr(matrix, "tocoo")


def is_vector(shape: tuple[int, ...]) -> bool:
    """Say whether an array of this shape is a vector, a row or a column."""
    return len(shape) == 1 or (len(shape) == 2 and 1 in shape)


def check_callable(**functions: object) -> None:
    """Refuse now what would otherwise fail in the middle of a solve."""
    for name, function in functions.items():
        if not callable(function):
            raise MissingRoutine(f"{name} must be callable, not {type(function).__name__}.")


def real_array(name: str, given: Any, absent: float | None = None) -> Reals:
    """Return a dense array of any shape. None stands for `absent`, if that is given."""
    try:
        array = np.asarray(given.toarray() if is_sparse(given) else given)
        if array.dtype.kind == "O" and absent is not None:
            array = np.where(array == None, absent, array)  # noqa: E711 - element by element
        if array.dtype.kind in "biufO":
            return array.astype(float, copy=False)
        cause = f"not {array.dtype.name}"
    except (TypeError, ValueError) as error:
        cause = f"but: {error}"
    raise BadEntry(f"{name} must hold real numbers, {cause}.")


def reals(name: str, given: Any, count: int, absent: float | None = None) -> Reals:
    """Return `count` reals. A scalar stands for all of them."""
    array = real_array(name, given, absent)
    if array.shape in ((), (1, 1)):
        return np.full(count, array.item())
    return _vector(name, array, count)


def bounds(lower: Any, upper: Any, count: int) -> tuple[Reals, Reals]:
    """Return `count` pairs of bounds, of which None is absent."""
    return reals("lower", lower, count, -np.inf), reals("upper", upper, count, np.inf)


def length_of_bounds(lower: Any, upper: Any) -> int | None:
    """Return how many rows these bounds are for, unless both are scalars."""
    sides = real_array("lower", lower, 0), real_array("upper", upper, 0)
    return next((side.size for side in sides if side.shape not in ((), (1, 1))), None)


def returned(name: str, given: Any, count: int) -> Reals:
    """Return the `count` values that a callback gave. Here a scalar stands for just one."""
    if given is None:
        raise Mismatch(f"{name} is None. Does the callback lack a return statement?")
    return _vector(name, np.atleast_1d(real_array(name, given)), count)


def _vector(name: str, array: Reals, count: int) -> Reals:
    if array.size != count or not is_vector(array.shape):
        raise Mismatch(f"{name} has shape {array.shape}, but it must have shape ({count},).")
    return array.ravel()


def integers(name: str, given: Any) -> Integers:
    """Return a vector of indices, refusing to round."""
    array = np.asarray(given)
    is_whole = array.dtype.kind in "iu" or not array.size
    if array.dtype.kind == "f":
        is_whole = bool(((np.abs(array) < 2**53) & (np.round(array) == array)).all())
    if not (is_whole and is_vector(array.shape)):
        raise BadEntry(f"{name} must be a vector of integers, not {array.dtype} {array.shape}.")
    return array.ravel() if array.dtype == np.int32 else array.ravel().astype(np.int64)


def setting(name: str, value: object) -> Setting:
    """Read an option's value. A whole real serves as an integer, and infinity as the largest."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, bool):
        value = "Yes" if value else "No"
    number = value if isinstance(value, float) else read_real(str(value).strip())
    if number is not None and words_of(name).lower() != "defaults":
        option = find_option(name)
        if number == math.inf:
            is_count = isinstance(option.default, int)
            value = option.most if is_count else sys.float_info.max
        elif number.is_integer() and abs(number) < 2**53:
            value = int(number)
    return read_setting(f"{name} = {value}")
