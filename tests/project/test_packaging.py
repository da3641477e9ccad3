"""Distributions built from this checkout work in fresh venvs, with their source gone."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import e04compat
from support.installs import Venv
from support.programs import EXAMPLES, HS73_REPORT, ROOT, run, unfolded

VERSIONS = "3.11", "3.12", "3.13"
OWN_VERSION = "{}.{}".format(*sys.version_info)
SYSTEM_PYTHON = Path("/usr/bin/python3")  # On Debian it is statically linked.


@functools.cache
def find_python(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = [*pyenv.glob(f"versions/{version}.*/bin/python"), shutil.which(f"python{version}")]
    for path in filter(None, found):
        if subprocess.run([path, "-V"], capture_output=True).returncode == 0:
            return path
    pytest.skip(f"Python {version} is not installed")


@pytest.fixture
def repository(shared_folder):
    """The working tree as a repository, since an sdist holds only what is committed."""

    def fill(folder):
        ignored = shutil.ignore_patterns("__pycache__")
        for name in ("csrc", "fortran", "python"):
            shutil.copytree(ROOT / name, folder / name, ignore=ignored)
        for name in ("meson.build", "pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, folder)
        identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        for words in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Test"]):
            run(["git", *words], cwd=folder)

    return shared_folder("repository", fill)


@pytest.fixture
def dist(repository, shared_folder):
    """The sdist, and a wheel built from it in a folder that is then deleted."""

    def fill(folder):
        command = [sys.executable, "-m", "build", "--installer", "uv", "--outdir", folder]
        run([*command, repository], timeout=900)

    return {path.suffix: path for path in shared_folder("dist", fill).iterdir()}


def check_examples(venv):
    env = os.environ | {"E04COMPAT": str(venv.command), "XDG_CACHE_HOME": os.getcwd()}
    for compiler, source, flags in (
        ("gfortran", "hs73.f90", "--fflags"),
        ("gfortran", "hs73_fixed.f", ""),
        ("gcc", "hs73.c", "--cflags"),
    ):
        line = f'{compiler} "$0" $("$E04COMPAT" config {flags} --libs) -lm'
        run(["sh", "-c", line, EXAMPLES / source], env=env)
        assert run([Path("a.out").absolute()], env={}, cwd="/") == HS73_REPORT
    assert run([venv.python, EXAMPLES / "hs73_ctypes.py"], env={}) == HS73_REPORT


def test_wheel_in_a_folder_with_a_space(dist, tmp_path):
    check_examples(Venv(tmp_path / "my venv").install_with_uv(dist[".whl"]))


def test_files_linked_from_a_cache(dist, tmp_path):
    venv = Venv(tmp_path / "venv").install_with_uv("--link-mode", "symlink", dist[".whl"])
    assert (venv.library / "libe04compat.so").is_symlink()
    check_examples(venv)


def test_editable_install_says_why_it_cannot_link():
    """An editable install runs the checkout's Python files, beside which there is no library."""
    script = f"""
import sys, types
sys.path.insert(0, {str(ROOT / "python")!r})
sys.modules["e04compat._version"] = types.SimpleNamespace(__version__="0")
from e04compat._cli import main
sys.exit(main())"""
    for command in (["config", "--libs"], ["layout", "nag"], ["doctor"]):
        assert "editable install" in run([sys.executable, "-B", "-c", script, *command], 2)
    assert not Path("nag").exists()


@pytest.mark.parametrize("version", VERSIONS)
def test_sdist(dist, tmp_path, version):
    check_examples(Venv(tmp_path / "venv", find_python(version)).install_with_uv(dist[".gz"]))


def test_git_url_into_the_system_python(repository, tmp_path):
    check_examples(Venv(tmp_path / "venv", SYSTEM_PYTHON).install(f"git+{repository.as_uri()}"))


def test_another_python_version_is_refused_cleanly():
    other = find_python(next(version for version in VERSIONS if version != OWN_VERSION))
    script = f"""
import ctypes
ifail = ctypes.c_int(-1)
library = ctypes.CDLL({e04compat.library_path()!r})
library.e04raf_(*map(ctypes.byref, (ctypes.c_void_p(), ctypes.c_int(1), ifail)))
print(ifail.value)"""
    output = unfolded(run([other, "-c", script], env={}))
    assert (f"built for Python {OWN_VERSION}" in output, output[-3:]) == (True, "-99")


def test_our_c_is_clean_under_asan_and_ubsan(repository, build, tmp_path):
    venv = Venv(tmp_path / "venv").borrow("numpy", "cffi", "casadi")
    settings = "b_sanitize=address,undefined", "buildtype=debugoptimized", "b_lundef=false"
    venv.install_with_uv(
        "--no-deps", repository, *(f"--config-settings=setup-args=-D{s}" for s in settings)
    )
    assert "__asan_report" in run(["nm", "-D", venv.library / "libe04compat.so"])

    def check(source, *arguments):
        flags = "-pthread", "-fsanitize=address,undefined"
        program = build(source, *flags, libraries=venv.libraries)
        return run([program, *arguments], env={"UBSAN_OPTIONS": "halt_on_error=1"})

    assert check(EXAMPLES / "hs73.f90") == HS73_REPORT
    assert check("host.c", "everything").endswith("done\n")
    assert "IFAIL =     8" in check("e04rlf_table.f90")
    assert "Derivative" in check("chain.f90", "coupled", "Verify Derivatives=Y", "Hessian Mode=F")
    assert "e04compat" in check("utilities.f90")
