"""Real programs with habits that embedded Python or Ipopt are known to upset."""

import signal

import pytest

from support.programs import EXAMPLES, HS73_REPORT, config, run, unfolded


@pytest.mark.parametrize(
    "task", ["floating-point", "untouched", "fork", "no-gil", "live-handles", "narrow-length"]
)
def test_c_host(c_host, task):
    assert run([c_host, task], env={"LANG": "C.UTF-8"}).endswith("done\n")


def test_fortran_host_that_traps(build):
    program = build(EXAMPLES / "hs73.f90", "-ffpe-trap=invalid,zero,overflow")
    assert run([program], env={}) == HS73_REPORT


def test_host_that_flushes_subnormals(build):
    assert run([build("host.c", "-pthread", "-ffast-math"), "solve"], env={}) == "done\n"


@pytest.mark.parametrize("task", ["threads", "race"])
def test_openmp(fortran_host, task):
    for _ in range(3):  # The threads meet differently each time.
        assert run([fortran_host, task], env={}) == "done\n"


def test_solve_nested_in_a_callback(fortran_host):
    assert run([fortran_host, "nest"], env={}) == "inner\n" * 8 + "done\n"


def test_stop_inside_a_callback(fortran_host):
    output = run([fortran_host, "stop"], 3, env={})
    assert ("This is Ipopt" in output, "stopping" in output, "done" in output) == (
        True,
        True,
        False,
    )


def test_ctrl_c_ends_the_host(c_host):
    assert run([c_host, "interrupt"], -signal.SIGINT, env={}) == ""


def test_locale_with_a_decimal_comma(c_host, tmp_path):
    run(["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"])
    output = run([c_host, "locale"], env={"LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8"})
    assert "2.50000E-08" in output
    assert "   0  1.3000000e+01 1.00e+00" in output
    assert " -0.6 " in output  # The logarithm of mu_init.
    assert output.endswith("done\n")


@pytest.mark.parametrize("flags", [(), ("-fsanitize=address",)], ids=["plain", "asan"])
@pytest.mark.parametrize("order", ["e04compat first", "MPI first"])
def test_mpi_multistart(build, order, flags):
    ours, theirs = config("--libs"), ["-lmpichfort", "-lmpich"]
    libraries = ours + theirs if order == "e04compat first" else theirs + ours
    source = EXAMPLES / "multistart_mpi.f90"
    program = build(source, *flags, compiler="mpif90.mpich", libraries=libraries)
    # MPICH has leaks of its own.
    output = run(["mpiexec.mpich", "-n", 2, "-env", "ASAN_OPTIONS", "detect_leaks=0", program])
    found = ["best -1.031628", "rank 0 found -1.031628", "rank 1 found -1.031628"]
    assert sorted(output.splitlines()) == found


def test_host_with_its_own_blas(build):
    program = build("own_blas.c", libraries=["-lopenblas", *config("--libs")])
    assert run([program], env={}) == "done\n"


def test_host_with_its_own_malloc_and_rival_symbols(build):
    assert run([build("rivals.c", "-rdynamic")], env={}) == "done\n"


def test_cpp_host(build):
    output = run([build("iostreams.cpp")], env={})
    assert output.startswith("host before 1.5\n")
    assert "EXIT: Optimal Solution Found.\n ** A C++ exception was thrown" in output
    assert output.endswith("-99 host after\n")


def test_host_under_address_sanitizer(build):
    program = build("host.c", "-pthread", "-fsanitize=address")
    assert run([program, "everything"], env={}).endswith("done\n")


def test_dlopen_local_dlclose_dlopen(build):
    plugin = build("host.c", "-pthread", "-shared", "-fPIC")
    assert run([build("plugin_loader.c", libraries=[]), plugin, "solve"], env={}) == "done\n" * 3


@pytest.mark.parametrize(
    "situation", ["Verify Derivatives = Yes", "Matrix Ordering = Best", "fixed"]
)
def test_cpp_exception_never_unwinds_through_the_library(build, situation):
    output = unfolded(run([build("throwing.cpp"), situation], env={}))
    assert "C++ exception was thrown by a callback: out of range. ABNORMAL" in output
    assert output.endswith("done")
