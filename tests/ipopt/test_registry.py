"""Solves hand on Ipopt's registry of options, and nothing else."""

import re

from support.programs import run


def test_registry_is_built_once_for_each_solve_in_progress(build):
    output = run([build("allocations.cpp")], env={})
    counts = [tuple(map(int, pair)) for pair in re.findall(r"^(\d+) (-?\d+)$", output, re.M)]
    (first, _), (second, kept), (_, kept_by_inner), (_, kept_by_inner_again), last = counts
    assert kept_by_inner > 1000  # The outer solve has the first registry, so here is a second.
    assert first - second > 0.9 * kept_by_inner
    assert (kept, kept_by_inner_again, last) == (0, 0, (second, 0))
