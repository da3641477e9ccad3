"""Write one generated source: `python codegen WHAT BITS OUTPUT`."""

import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

# The package is not built yet, so give access to its table of routines without running it.
package = sys.modules["e04compat"] = ModuleType("e04compat")
package.__path__ = [str(Path(__file__).parents[1] / "e04compat")]
sys.path[0] = str(Path(__file__).parents[1])

from codegen import bridge, c_interface, fortran, nag_c  # noqa: E402

GENERATORS: dict[str, Callable[[int], str]] = {
    "header": lambda bits: c_interface.header(),
    "exports": lambda bits: c_interface.export_list(),
    "entries": lambda bits: bridge.entry_points(),
    "c_header": lambda bits: nag_c.header(),
    "c_entries": lambda bits: nag_c.entry_points(),
    "table": lambda bits: bridge.routine_table(),
    "boot": lambda bits: bridge.boot_source(),
    "engine": lambda bits: bridge.engine_module(),
    "bridge": bridge.embedding_module,
    "module": fortran.module,
}

what, width, output = sys.argv[1:]
Path(output).write_text(GENERATORS[what](int(width)), encoding="utf-8")
