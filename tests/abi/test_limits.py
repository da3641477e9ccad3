"""Memory and the range of the integers."""

from support.programs import run, unfolded


def test_address_space_cap(build):
    output = run([build("limits.c"), "capped"], env={})
    assert "Memory ran out" in output
    assert ("Traceback" in output, output.endswith("done\n")) == (False, True)


def test_huge_sizes_allocate_nothing_and_overflow_is_refused(build):
    output = unfolded(run([build("limits.c"), "huge"], env={}))
    assert output.count("32-bit indices allow at most 2147483647") == 2
    assert output.endswith("done")


def test_index_beyond_32_bits_is_reported_whole(build):
    output = run([build("limits.c", int64=True), "beyond-32-bits"], env={})
    for name in ("NVAR", "ICOLH(1)", "NNZH", "IDF"):
        assert f"{name} = 4294967297" in output
    assert output.endswith("done\n")


def test_memory_is_flat_over_100000_definitions_and_2000_solves(build):
    growth, end = run([build("limits.c"), "cycles"], env={}, timeout=600).split()
    assert (int(growth) < 500_000, end) == (True, "done")
