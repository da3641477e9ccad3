"""Find the casadi wheel, which supplies the solvers' libraries and graph colouring."""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

from .._basics.errors import Unusable
from ._engine import lib
from .blas import symbol

INSTALL_HINT = f"Install it with: {sys.executable} -I -m pip install --force-reinstall casadi"
_imported_by_us: list[str] = []


def find_casadi() -> ModuleSpec:
    """Locate casadi without importing it, and never in the working folder."""
    own_site = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    here = os.path.realpath(os.curdir) if os.path.exists(os.curdir) else None
    others = [entry for entry in sys.path if entry and os.path.realpath(entry) != here]
    spec = PathFinder.find_spec("casadi", [own_site, *others])
    if spec is None or spec.origin is None:
        raise Unusable(f"The casadi package, with the solvers, is missing.\n{INSTALL_HINT}")
    return spec


def wheel_library(name: str) -> str:
    """Return the path of one of the wheel's libraries."""
    return os.path.join(os.path.dirname(str(find_casadi().origin)), name)


def wheel_routines(library: str, names: tuple[str, ...]) -> list[Any]:
    """Load a library that needs no other of the wheel's, and return routines, null if missing."""
    path = wheel_library(library)
    lib.load_isolated(os.fsencode(path))
    return [symbol(path, name) for name in names]


def host_uses_casadi() -> bool:
    """Say whether anyone but us has imported casadi."""
    return "casadi" in sys.modules and not _imported_by_us


def import_casadi() -> Any:
    """Import casadi, from the place where `find_casadi` finds it."""
    if "casadi" not in sys.modules:
        site = os.path.dirname(os.path.dirname(str(find_casadi().origin)))
        _imported_by_us.append(site)
        sys.path.insert(0, site)
        try:
            return __import__("casadi")
        finally:
            sys.path.remove(site)
    return __import__("casadi")
