"""numpy's arrays as the engine takes them."""

from typing import Any

import numpy as np

from ._engine import ffi

_C_TYPES = {
    "bool": "bool[]",
    "int8": "signed char[]",
    "float64": "double[]",
    "int32": "int[]",
    "int64": "int64_t[]",
}
_BY_DTYPE = {np.dtype(name): ffi.typeof(c_type) for name, c_type in _C_TYPES.items()}


def pointer(array: np.ndarray[Any, Any]) -> Any:
    """Point to a contiguous array, which lives for as long as the result does."""
    return ffi.from_buffer(_BY_DTYPE[array.dtype], array)
