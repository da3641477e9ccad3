"""The routines that set and read a problem's options."""

from .._basics.errors import BadOptionUnit, ValueCut
from .._options.file import read_block
from .._options.text import find_option, read_setting
from .handles import models
from .host import Host, Pointer

_INTEGER, _REAL, _CHARACTER = 1, 2, 3


def e04zmf(host: Host, handle: int, optstr: Pointer, length: int) -> None:
    model = models[handle]
    model.check_idle()
    model.change_options([read_setting(host.text(optstr, length))])


def e04znf(
    host: Host,
    handle: int,
    optstr: Pointer,
    length: int,
    ivalue: Pointer,
    rvalue: Pointer,
    cvalue: Pointer,
    room: int,
    optype: Pointer,
) -> None:
    options = models[handle].reported_options()
    option = find_option(host.text(optstr, length))
    value, _ = options.reported(option)
    if isinstance(value, int):
        optype[0], ivalue[0] = _INTEGER, value
    elif isinstance(value, float):
        optype[0], rvalue[0] = _REAL, value
    else:
        text = (value.upper() if option.words else value).encode()
        optype[0] = _CHARACTER
        if (needed := host.put_text(cvalue, room, text)) > room:
            raise ValueCut(
                f"The value of {option.name} needs {needed} characters, "
                f"but CVALUE has {room}. It was cut to fit."
            )


def e04zpf(host: Host, handle: int, infile: int) -> None:
    model = models[handle]
    model.check_idle()
    if infile < 0:
        raise BadOptionUnit(f"INFILE = {infile}, but it must be at least 0.")
    model.change_options(read_block(host.read(infile)))
