"""Print e04compat's speed and memory as ratios to references measured in the same run."""

import argparse

import callbacks
import calls
import classic
import solves

SECTIONS = {
    section.__name__: section
    for section in (
        solves.solves,
        solves.scaling,
        classic.classic,
        calls.start_up,
        calls.large_patterns,
        calls.small_patterns,
        solves.differences,
        callbacks.python_callbacks,
    )
}


def main() -> None:
    """Run the sections that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--rounds", type=int, default=3, help="take the best of this many")
    given = parser.parse_args()
    for name in given.only:
        print(f"\n{SECTIONS[name].__doc__}\n", flush=True)
        for row in SECTIONS[name](given.rounds):
            print(row, flush=True)


if __name__ == "__main__":
    main()
