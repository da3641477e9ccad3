"""The routine that prints a problem."""

from .._basics.errors import BadCount
from .._listing.blocks import block_lines, read_keywords
from .handles import models
from .host import Host, Pointer


def e04ryf(host: Host, handle: int, nout: int, cmdstr: Pointer, length: int) -> None:
    model = models[handle]
    if nout < 0:
        raise BadCount(f"NOUT = {nout}, but it must be at least 0.")
    keywords = read_keywords(host.text(cmdstr, length))
    with model.lock:
        host.write(nout, block_lines(model, keywords))
