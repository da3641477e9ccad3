import os

import pytest

from support.programs import PROGRAMS, compile_program

for name in ("E04COMPAT_MARK", "E04COMPAT_PYTHON", "E04COMPAT_IPOPT"):
    os.environ.pop(name, None)


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Compile a program once for each set of flags."""
    built = {}

    def cached(source, *flags, **options):
        key = repr((source, flags, options))
        if key not in built:
            folder = tmp_path_factory.mktemp("build")
            built[key] = compile_program(source, folder, *flags, **options)
        return built[key]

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
