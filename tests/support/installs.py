"""Other installations of e04compat, for the tests that break or move one."""

import sys
import sysconfig
from pathlib import Path
from shutil import copytree

from .programs import run

SITE = Path(sysconfig.get_path("platlib"))


class Venv:
    def __init__(self, folder, python=sys.executable, *flags):
        run([python, "-m", "venv", "--without-pip", *flags, folder])
        self.python, self.command = folder / "bin/python", folder / "bin/e04compat"
        (self.site,) = folder.glob("lib/python*/site-packages")
        self.library = self.site / "e04compat/lib"

    def borrow(self, *names):
        """Link to packages of the Python that runs the tests, instead of downloading them."""
        for name in names:
            for path in SITE.glob(f"*{name}*"):
                (self.site / path.name).symlink_to(path)
        return self

    def copy_e04compat(self):
        """A link would not do: the library looks for Python beside its real location."""
        copytree(SITE / "e04compat", self.site / "e04compat")
        return self

    def install(self, *arguments):
        """Install with pip, as the manual says, but without compiling every dependency's code."""
        pip = [sys.executable, "-m", "pip", "--python", self.python]
        run([*pip, "install", "--no-compile", *arguments], timeout=900)
        return self

    def install_with_uv(self, *arguments):
        """Install with uv, which links the dependencies from its cache and so is much quicker."""
        uv = [sys.executable, "-m", "uv", "pip", "install", "--python", self.python]
        run([*uv, *arguments], timeout=900)
        return self

    @property
    def libraries(self):
        return [f"-L{self.library}", f"-Wl,-rpath,{self.library}", "-le04compat"]
