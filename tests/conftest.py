import fcntl
import hashlib
import os
import shutil
from pathlib import Path

import pytest

from support.programs import PROGRAMS, compile_program

for name in ("E04COMPAT_MARK", "E04COMPAT_PYTHON", "E04COMPAT_IPOPT"):
    os.environ.pop(name, None)


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """Return the folder of a given name, which the first worker to ask for it fills."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def shared(name, fill):
        folder = base / hashlib.sha256(name.encode()).hexdigest()[:12]
        with folder.with_suffix(".lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not folder.with_suffix(".done").exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                fill(folder)
                folder.with_suffix(".done").touch()
        return folder

    return shared


@pytest.fixture(scope="session")
def build(shared_folder):
    """Compile a program once for each set of flags, however many workers want it."""

    def cached(source, *flags, **options):
        def make(folder):
            compile_program(source, folder, *flags, **options)

        return shared_folder(repr((source, flags, options)), make) / Path(source).stem

    return cached


@pytest.fixture
def c_host(build):
    return build("host.c", "-pthread")


@pytest.fixture
def fortran_host(build):
    return build("host.f90", "-fopenmp", f"-I{PROGRAMS}")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def later_mark(monkeypatch):
    monkeypatch.setenv("E04COMPAT_MARK", "27.1")
