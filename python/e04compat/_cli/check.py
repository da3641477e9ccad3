"""`e04compat check`."""

import re
import shutil
import subprocess
from pathlib import Path

from .._interface import C_ROUTINES, C_UTILITIES, ROUTINES

# A chapter and three letters, a long name, or something from one of NAG's modules.
_NAG_NAME = re.compile(r"[acdefghmpsx][0-9]{2}[a-z]{3}(_[a-z]+)?_?|_*nagf?_\w+")
_UNDEFINED = "Uwv"


def check(files: list[Path]) -> int:
    """List the NAG routines that the files call and do not define. Return 1 if we lack any."""
    symbols = [symbol for file in files for symbol in _symbols(file)]
    defined = {name for name, kind in symbols if kind not in _UNDEFINED}
    called = {name for name, _ in symbols if _NAG_NAME.fullmatch(name)} - defined
    names = sorted({name.removesuffix("_") for name in called})
    lacking = set(names) - {*(routine.name for routine in ROUTINES), *C_ROUTINES, *C_UTILITIES}
    for name in names:
        print(f"{name.upper():<8}{'MISSING' if name in lacking else 'provided':>10}")
    print(f"NAG routines called: {len(names)}. Missing from e04compat: {len(lacking)}.")
    return 1 if lacking else 0


def _symbols(file: Path) -> list[tuple[str, str]]:
    if not shutil.which("nm"):
        raise FileNotFoundError("check needs nm, which is part of binutils")
    for flags in ([], ["--dynamic"]):  # A stripped program has only its dynamic symbols.
        command = ["nm", "--portability", *flags, "--", str(file)]
        listing = subprocess.run(command, capture_output=True, errors="replace", check=False)
        if listing.returncode:
            raise ValueError(f"cannot read the symbols of {file}: {listing.stderr.strip()}")
        found = re.findall(r"(?m)^([^\s@]+)\S* ([A-Za-z])(?: |$)", listing.stdout)
        if found:
            break
    return found
