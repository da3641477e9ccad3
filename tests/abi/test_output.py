"""IFAIL on entry, units, the order of output, and the utilities."""

import os
import pty
import re
import sys
from pathlib import Path

import pytest

from support.programs import PROGRAMS, ROOT, config, python, run

CAUSE = " ** NVAR = -1, but it must lie between 1 and 2147483647.\n"
EXIT = CAUSE + " ** ABNORMAL EXIT from e04compat routine E04RAF: IFAIL =     6\n"
SOFT = EXIT + " ** soft failure - control returned\n"
HARD = EXIT + " ** hard failure - execution terminated\n"


@pytest.mark.parametrize(
    ("entry", "status", "output"),
    [
        (0, 1, HARD),
        (-1, 0, SOFT + "6\ndone\n"),
        (-13, 0, SOFT + "6\ndone\n"),
        (1, 0, "6\ndone\n"),
        (110, 0, "6\ndone\n"),
    ],
)
def test_ifail_on_entry(fortran_host, entry, status, output):
    assert run([fortran_host, "ifail", entry], status, env={}) == "before\n" + output


@pytest.mark.parametrize(("unit", "text"), [(20, f"{SOFT}after\n{HARD}"), (-1, "after\n")])
def test_error_unit(fortran_host, unit, text):
    assert run([fortran_host, "error-unit", unit], 1, env={}) == ""
    assert Path("errors").read_text() == "before\n" + text


def test_host_with_another_fortran_run_time_brings_its_units(build):
    def errors(*sources):
        flags = "-fopenmp", f"-I{PROGRAMS}", "-static-libgfortran", "-Wl,--exclude-libs,ALL"
        run([build("host.f90", *flags, *sources), "error-unit", 20], 1, env={})
        return Path("errors").read_text()

    assert errors(f"{config('--module-dir')[0]}/units.f90") == f"before\n{SOFT}after\n{HARD}"
    assert (errors(), Path("fort.20").read_text()) == ("before\nafter\n", SOFT + HARD)


def test_advisory_unit(fortran_host):
    assert run([fortran_host, "advisory-unit"], env={}) == "done\n"
    assert re.fullmatch(r"before\n.*EXIT: Optimal[^\n]*\nafter\n", Path("advice").read_text(), re.S)


def test_options_are_read_from_the_callers_unit_up_to_end(fortran_host):
    output = run([fortran_host, "options-file"], input="Begin\nTask = Max\nEnd\nmy data\n", env={})
    assert (output.splitlines()[0], "Maximize     * U" in output) == ("my data", True)


def test_hard_failure_flushes_a_python_hosts_files():
    script = """
import ctypes, e04compat
notes = open("notes", "w"); notes.write("kept"); print("before")
e04compat.load().e04raf_(ctypes.c_void_p(), ctypes.c_int(-1), ctypes.c_int(0))"""
    assert (python(script, status=1), Path("notes").read_text()) == ("before\n" + HARD, "kept")


PYTHON_ORDER = f"""
import sys; sys.path.append({str(ROOT / "tests")!r})
from support.problems import HS71
print("host before")
HS71.solve("each", "Print Level = 2", mon=lambda *_: print("host mon"))
print("host after")"""


def output_through(medium, command):
    if medium == "pipe":
        return run(command, env={})
    if medium == "file":
        with open("log", "w") as file:
            run(command, stdout=file, env={})
        return Path("log").read_text()
    terminal, slave = pty.openpty()
    run(command, stdout=slave, env={})  # The log is short enough for the terminal's buffer.
    os.write(slave, b"over")
    os.close(slave)
    text = b""
    while not text.endswith(b"over"):
        text += os.read(terminal, 4096)
    os.close(terminal)
    return text.decode()


@pytest.mark.parametrize("medium", ["pipe", "file", "terminal"])
@pytest.mark.parametrize("language", ["Fortran", "C", "Python"])
def test_log_is_in_order_with_the_hosts_output(c_host, fortran_host, language, medium):
    command = {
        "Fortran": [fortran_host, "order"],
        "C": [c_host, "order"],
        "Python": [sys.executable, "-c", PYTHON_ORDER],
    }[language]
    kinds = {"host before": "B", "host after": "A", "host": "h", "EXIT": "E", r" +\d+ +\d\.": "i"}
    lines = output_through(medium, command).splitlines()
    order = "".join(next((k for p, k in kinds.items() if re.match(p, line)), "") for line in lines)
    assert re.fullmatch("B(h+i){5,}EA", order), order


@pytest.mark.parametrize(("int64", "largest"), [(False, 2**31 - 1), (True, 2**63 - 1)])
def test_utilities_work_without_python(build, int64, largest):
    program = build("utilities.f90", int64=int64)
    lines = run([program], env={"E04COMPAT_PYTHON": "/nowhere"}).splitlines()
    assert lines[:10] == [
        f"3CA0000000000000 0010000000000000 7FEFFFFFFFFFFFFF 0010000000000001 T {largest}",
        " 123. 531. 222.   0.",
        *["1", "2", "2", "3", "4", "1", "6"],
        " ** X04ABF did nothing: IFLAG = 2, but it must be 0 or 1.",
    ]
    assert Path("notes").read_text() == " one\n \ntwo\n"
    identification = lines[10:]
    assert (len(identification), "independent of NAG" in identification[2]) == (8, True)
    assert len({line.index(":") for line in identification[2:6]}) == 1


def test_short_records_lose_nothing(build):
    run([build("short_records.f90")], env={})
    short, long = (Path(name).read_text().splitlines() for name in ("short", "long"))
    assert ("".join(short), max(map(len, short))) == ("".join(long), 40)
