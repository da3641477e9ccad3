"""Handles: tokens that are never dereferenced and never reused."""

from itertools import count

from .._basics.errors import UnknownHandle
from .._model.model import Model

# No address, small integer or usual fill pattern looks like these, so garbage is no handle.
_tokens = count(0x0E04_C0DE_0000_0010, 0x10)


class _Registry(dict[int, Model]):
    def __missing__(self, handle: int) -> Model:
        if not handle:
            raise UnknownHandle("HANDLE is null: E04RAF has not set it, or E04RZF has freed it.")
        raise UnknownHandle(
            "HANDLE names no problem: E04RAF did not make it, or it was freed or overwritten."
        )


models = _Registry()


def register(model: Model) -> int:
    """Return a new handle for a problem."""
    handle = next(_tokens)
    models[handle] = model
    return handle


def release(handle: int) -> None:
    """Forget a handle. A solve that is running on it keeps its problem to the end."""
    if handle and models.pop(handle, None) is None:
        models.__missing__(handle)
