"""The routines that set the classic solvers' options."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from .._basics.ending import Numbered
from .._basics.errors import BadOptionFile, WriteFailed
from .._classic.store import GENERAL, INVALID_OPTION, LEAST_SQUARES, NO_BEGIN, SAVED_LENGTH, Store
from .._options.text import quote
from .host import Host, Pointer

_BAD_UNIT = 1
_NOT_FILLED = " Warning: LWSAV, IWSAV and RWSAV hold no options. Call E04WBF first."
# E04WBF also knows solvers that are not provided, since a program may fill their arrays unused.
_SOLVERS = {
    f"e04{pair}{end}"
    for pair in ("uc", "us", "uf", "ug", "dg", "mf", "nc", "nf", "nk")
    for end in ("", "a")
}
_SOLVERS |= {
    f"{prefix}{name}"
    for prefix in ("", "opt_", "nagf_opt_")
    for name in ("nlp1_solve", "lsq_gencon_deriv")
}


def _advise(host: Host, lines: Iterable[str]) -> None:
    with suppress(WriteFailed):
        host.write(host.advisory_unit(), lines)


def _set(name: str, store: Store, host: Host, text: Pointer, length: int) -> None:
    store.set(host.text(text, length), name, partial(_advise, host))


def _read(store: Store, host: Host, ioptns: int, inform: Pointer) -> None:
    try:
        inform[0] = (
            store.read(host.read(ioptns), partial(_advise, host)) if ioptns >= 0 else _BAD_UNIT
        )
    except BadOptionFile:
        inform[0] = NO_BEGIN


def _saved(host: Host, rwsav: Pointer, inform: Pointer) -> Store | None:
    store = Store(host.reals(rwsav, SAVED_LENGTH))
    if not store.is_filled:
        inform[0] = INVALID_OPTION
        _advise(host, [_NOT_FILLED])
    return store if store.is_filled else None


# fmt: off
def _set_saved(name: str, host: Host, text: Pointer, length: int,
               lwsav: Pointer, iwsav: Pointer, rwsav: Pointer, inform: Pointer) -> None:
    if store := _saved(host, rwsav, inform):
        inform[0] = store.set(host.text(text, length), name, partial(_advise, host))


def e04uda(host: Host, ioptns: int,
           lwsav: Pointer, iwsav: Pointer, rwsav: Pointer, inform: Pointer) -> None:
    if store := _saved(host, rwsav, inform):
        _read(store, host, ioptns, inform)


def e04wbf(host: Host, rname: Pointer, length: int, cwsav: Pointer, width: int, lcwsav: int,
           lwsav: Pointer, llwsav: int, iwsav: Pointer, liwsav: int, rwsav: Pointer,
           lrwsav: int) -> Numbered | None:
    name = host.text(rname, length).strip()
    if name.lower() not in _SOLVERS:
        return Numbered(1, f'RNAME = {quote(name)} names no solver. Try "E04UCA" or "E04USA".')
    sizes = (("LCWSAV", lcwsav, 1), ("LLWSAV", llwsav, 120), ("LIWSAV", liwsav, 610),
             ("LRWSAV", lrwsav if rwsav else 0, 475))
    for label, size, least in sizes:
        if size < least:
            return Numbered(2, f"{label} = {size}, but it must be at least {least}.")
    store = Store(host.reals(rwsav, SAVED_LENGTH))
    store.given.clear()
    store.save()
    return None
# fmt: on


e04uef, e04urf = partial(_set, "E04UEF", GENERAL), partial(_set, "E04URF", LEAST_SQUARES)
e04udf, e04uqf = partial(_read, GENERAL), partial(_read, LEAST_SQUARES)
e04uea, e04ura = partial(_set_saved, "E04UEA"), partial(_set_saved, "E04URA")
e04uqa = e04uda
