"""Large solves under the thread counts and the memory limits that clusters set."""

import os

import pytest

from support.programs import EXAMPLES, HS73_REPORT, config, run, unfolded

GNU = "-D_GNU_SOURCE", "-Wno-unused-function"


@pytest.mark.parametrize("variable", ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "UNRELATED"])
def test_host_with_its_own_openblas(build, variable):
    libraries = ["-Wl,--no-as-needed", "-lopenblas", *config("--libs")]
    program = build("large_host.c", *GNU, libraries=libraries)
    assert run([program, "solve"], env={variable: "2"}) == "done\n"


@pytest.mark.parametrize("variable", ["OPENBLAS_NUM_THREADS", "UNRELATED"])
def test_no_thread_unless_asked_and_none_takes_a_signal(build, variable):
    threads, end = run([build("large_host.c", *GNU), "threads"], env={variable: "2"}).split()
    is_asked = variable != "UNRELATED" and len(os.sched_getaffinity(0)) > 1
    assert (int(threads) > 1, end) == (is_asked, "done")


@pytest.mark.parametrize("megabytes", [60, 80, 100, 120, 140, 160, 200])
def test_small_address_space(build, megabytes):
    command = f"ulimit -v {megabytes}000; {build(EXAMPLES / 'hs73.f90')}; true"
    output = run(["/bin/sh", "-c", command], env={}, timeout=30)
    is_refused = "Memory ran out" in output and "IFAIL =  -999" in output
    assert output == HS73_REPORT or (is_refused and megabytes < 200), output


@pytest.mark.parametrize("ordering", ["Auto", "METIS"])
@pytest.mark.parametrize("megabytes", [20, 24, 28, 32, 36, 40, 60, 100])
def test_memory_runs_out_in_the_linear_algebra(build, megabytes, ordering):
    command = [build("large_host.c", *GNU), megabytes, f"Matrix Ordering = {ordering}"]
    output = unfolded(run(command, env={}))
    assert (output.startswith("Memory ran out"), output.endswith("done")) == (True, True), output
