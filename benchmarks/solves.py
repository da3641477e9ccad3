"""Compiled solves, against the same callbacks driven straight through Ipopt."""

import functools
import math
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import programs
from table import Row

ELLIPTIC, OSCILLATOR, DENSE, HS71, BEAM = range(5)  # As in workloads.f90.


class Workload(NamedTuple):
    """The arguments of a driver."""

    name: str
    problem: int
    extent: int
    repeats: int = 1


class Solve(NamedTuple):
    """What a driver printed, and the seconds of its whole process."""

    status: float
    iterations: float
    objective: float
    seconds: float
    peak_bytes: float
    whole_seconds: float


CONTROL = Workload("1-D control, 20,000 constraints", OSCILLATOR, 10_000)
LARGEST = Workload("2-D control, 299,538 variables", ELLIPTIC, 387)
SPARSE = Workload("2-D control, 29,768 variables", ELLIPTIC, 122), LARGEST, CONTROL
LARGE = *SPARSE, Workload("Dense, 600 variables", DENSE, 600)
CLAMPED_BEAM = Workload("Beam, 600 intervals", BEAM, 600)


def _drive(driver: Path, workload: Workload, *arguments: str) -> list[float]:
    figures, seconds = programs.timed(programs.figures_of, driver, *workload[1:], *arguments)
    return [*figures, seconds]


def _race(rounds: int, workload: Workload, *rivals: tuple[Path, *tuple[str, ...]]) -> list[Solve]:
    runs = (functools.partial(_drive, driver, workload, *rest) for driver, *rest in rivals)
    return [Solve(*figures) for figures in programs.best_of(rounds, *runs)]


def _check_agreement(one: Solve, other: Solve) -> None:
    if one.status or other.status or not math.isclose(one.objective, other.objective, rel_tol=1e-6):
        raise RuntimeError(f"The solves disagree: {one} and {other}")


def _against_baseline(rounds: int, workload: Workload, *arguments: str) -> list[Solve]:
    solves = _race(rounds, workload, (programs.ours(), *arguments), (programs.baseline(),))
    _check_agreement(*solves)
    return solves


def _mean_row(name: str, times: list[tuple[float, float]], target: float | None) -> Row:
    ours, theirs = map(geometric_mean, zip(*times, strict=True))
    return Row(name, ours, theirs, "s", target)


def large(rounds: int) -> Iterator[Row]:
    """Large solves, with their set-up."""
    pairs = [_against_baseline(rounds, workload) for workload in LARGE]
    solving = [(ours.seconds, theirs.seconds) for ours, theirs in pairs]
    whole = [(ours.whole_seconds, theirs.whole_seconds) for ours, theirs in pairs]
    for title, times, target, aim in (
        ("", solving, 1.05, 0.8),
        (", whole process", whole, None, None),
    ):
        for workload, seconds in zip(LARGE, times, strict=True):
            yield Row(workload.name + title, *seconds, "s", target)
        yield _mean_row("Geometric mean" + title, times, aim)
    for workload, (ours, theirs) in zip(LARGE, pairs, strict=True):
        used, allowed = ours.peak_bytes / 1e6, 1.1 * theirs.peak_bytes / 1e6 + 40
        yield Row(f"{workload.name}, peak against 1.1 x baseline + 40", used, allowed, "MB", 1)
    ours, theirs = _against_baseline(rounds, CONTROL, "each")
    yield Row("1-D control, one E04RLF call a constraint", ours.seconds, theirs.seconds, "s", 1.25)


def small(rounds: int) -> Iterator[Row]:
    """A small problem defined, solved and freed many times."""
    ours, theirs = _against_baseline(3 * rounds, Workload("", HS71, 0, 1000))
    yield Row("HS71, 1,000 times", ours.seconds, theirs.seconds, "s", 1.15)


def differences(rounds: int) -> Iterator[Row]:
    """Finite differences against exact Hessians, and against L-BFGS."""
    modes = "Exact", "Finite Differences", "Approximate"
    rivals = [(programs.ours(), f"Hessian Mode = {mode}") for mode in modes]
    times = []
    for workload in (*SPARSE, CLAMPED_BEAM):
        is_slow = workload is LARGEST  # Minutes a round.
        exact, ours, theirs = _race(1 if is_slow else rounds, workload, *rivals)
        _check_agreement(exact, ours)
        times.append((ours.seconds, theirs.seconds))
        yield Row(f"{workload.name}, against exact", ours.iterations, exact.iterations, "it.", 1.2)
        ending = " (unfinished)" if theirs.status else ""
        yield Row(f"{workload.name}, against L-BFGS{ending}", *times[-1], "s", None)
    for name, chosen in (("without the beam", times[:-1]), ("with the beam", times)):
        yield _mean_row(f"Geometric mean against L-BFGS, {name}", chosen, 1 / 3)


def plot(rounds: int, path: Path) -> None:
    """Draw time against size."""
    from matplotlib.figure import Figure

    figure = Figure((9, 3.2), layout="constrained")
    families = (
        ("2-D control", ELLIPTIC, {k: 2 * k * k for k in (8, 16, 32, 64, 122, 224)}),
        ("1-D control", OSCILLATOR, {k: 3 * k + 3 for k in (30, 300, 1000, 3000, 10_000, 30_000)}),
        ("Dense", DENSE, {k: k for k in (30, 100, 300, 600, 1200)}),
    )
    for axes, (name, problem, sizes) in zip(
        figure.subplots(1, 3, sharey=True), families, strict=True
    ):
        pairs = [_against_baseline(rounds, Workload(name, problem, k)) for k in sizes]
        n = list(sizes.values())
        axes.loglog(n, [theirs.seconds for _, theirs in pairs], "s-", c="grey", label="Bare Ipopt")
        axes.loglog(n, [ours.seconds for ours, _ in pairs], "o-", c="C0", label="e04compat")
        axes.loglog(
            n, [ours.whole_seconds for ours, _ in pairs], ":", c="C0", label="with start-up"
        )
        axes.set(title=name, xlabel="variables")
        axes.grid(alpha=0.3)
    figure.axes[0].set(ylabel="seconds")
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)
