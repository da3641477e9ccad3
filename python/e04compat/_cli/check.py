"""`e04compat check`."""

import re
import shutil
import subprocess
from pathlib import Path

from .._interface import C_ROUTINES, C_UTILITIES, ROUTINES

# A chapter and three letters, a long name, or something from one of NAG's modules.
_NAG_NAME = re.compile(r"[acdefghmpsx][0-9]{2}[a-z]{3}(_[a-z]+)?_?|_*nagf?_\w+")
_UNDEFINED = "Uwv"
# For each routine provided, the chapter's others that solve its kind of problem, by their stems.
_NEAREST = {
    "e04ucf": "uc uf wd vc vd ua wa mf mb nc nf na dg db de df kb kd lb hb jb",
    "e04usf": "us fc fd fy ga gb gc gd ge gy gz he hf hy ff fg gg gn rm",
    "e04uef": "ue wf wg wh vl vm vn uj dk mh ne nh nm",
    "e04udf": "ud we vk uh dj mg nd ng nl",
    "e04wbf": "wc vg np xx",
    "e04jyf": "ab ja jc jd je cc cb cg",
    "e04kyf": "bb ka kf",
    "e04kzf": "kc la ly eb",
    "e04stf": "sr ug vh nk nq mt pt sv",
}
_NEAREST_OF = {f"e04{stem}": name for name, stems in _NEAREST.items() for stem in stems.split()}


def check(files: list[Path]) -> int:
    """List the NAG routines that the files call and do not define. Return 1 if we lack any."""
    symbols = [symbol for file in files for symbol in _symbols(file)]
    defined = {name for name, kind in symbols if kind not in _UNDEFINED}
    called = {name for name, _ in symbols if _NAG_NAME.fullmatch(name)} - defined
    names = sorted({name.removesuffix("_") for name in called})
    lacking = set(names) - {*(routine.name for routine in ROUTINES), *C_ROUTINES, *C_UTILITIES}
    for name in names:
        state = f"{'MISSING':>10}{_nearest(name)}" if name in lacking else f"{'provided':>10}"
        print(f"{name.upper():<8}{state}")
    print(f"NAG routines called: {len(names)}. Missing from e04compat: {len(lacking)}.")
    return 1 if lacking else 0


def _nearest(name: str) -> str:
    nearest = _NEAREST_OF.get(name[:5], "")
    if name.endswith("c") and nearest[:5] + "c" in C_ROUTINES:
        nearest = nearest[:5] + "c"
    return nearest and f"   nearest provided: {nearest.upper()}"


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
