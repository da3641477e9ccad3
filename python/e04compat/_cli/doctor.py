"""`e04compat doctor`."""

import os
import platform
import subprocess
import sys
from importlib import metadata

from .._installation import LIBRARY_FOLDER, PACKAGE, library_name, library_path
from .._version import __version__


def doctor(int64: bool) -> int:
    """Describe the installation as a linked program finds it, and run one against it."""
    _show("e04compat", f"{__version__}, {library_path(int64)}")
    sys.stdout.flush()
    # As isolated as the Python that the library starts, which sees none of this one's PYTHONPATH.
    python = os.environ.get("E04COMPAT_PYTHON") or sys.executable
    script = f"import sys; sys.path += sys.argv[1:]; from {__name__} import survey; survey()"
    if os.access(python, os.X_OK):
        subprocess.run([python, "-I", "-c", script, PACKAGE.parent], check=False)
    probe = LIBRARY_FOLDER / f"{library_name(int64)}-probe"
    is_healthy = subprocess.run([probe, library_path(int64)], check=False).returncode == 0
    print("All is well." if is_healthy else "The installation does not work; the cause is above.")
    return 0 if is_healthy else 1


def survey() -> None:
    """Show what the running Python has."""
    _show("Python", f"{platform.python_version()}, {sys.executable}")
    for distribution in ("numpy", "cffi", "casadi"):
        try:
            _show(distribution, metadata.version(distribution))
        except metadata.PackageNotFoundError:
            _show(distribution, "not installed where a linked program looks")
    try:
        from .._ipopt.library import describe_library

        for label, value in describe_library().items():
            _show(label, value)
    except ImportError as error:  # Whatever is broken, the rest of the report is still wanted.
        _show("Solver", str(error))
    for name in ("E04COMPAT_PYTHON", "E04COMPAT_MARK"):
        _show(name, os.environ.get(name, "not set"))


def _show(label: str, value: str) -> None:
    print(f"{label + ':':<18}{value}")
