#!/usr/bin/env python3
"""Times the compiles that a newcomer meets, beside those of an earlier revision in the same run.

The programs are the README's first example, and the same instance with a greedy solve. A figure is
the least processor time of a few compiles, and the peak memory.
"""

import argparse
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path[:0] = [str(HERE.parent), str(HERE.parents[1] / "tests/docs")]
from revisions import ROOT, checkout  # noqa: E402
from snippets import read_blocks  # noqa: E402

COMPILED = ["-DGWPLACE_COMPILED", "-DGWPLACE_COMPILED_MILP"]


@dataclass
class Case:
    name: str
    source: str
    flags: list[str]
    target: float | None = None  # The most time, as a ratio to release 1.0's with GCC 12 at -O0.


def compile_once(command: list[str], root: Path, case: Case) -> tuple[float, float]:
    """Seconds and megabytes."""
    arguments = [*command, *case.flags, "-std=c++20", f"-I{root / 'include'}", "-c", "-xc++", "-",
                 "-o", os.devnull]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, text=True) as process:
        assert process.stdin
        process.stdin.write(case.source)
        process.stdin.close()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{case.name} does not compile against {root}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def program(includes: list[str], statements: list[str]) -> str:
    return "\n".join(["#include <cassert>", *includes, "int main() {", *statements, "}", ""])


def cases() -> list[Case]:
    example = next(block for block in read_blocks(ROOT) if block.runs_as("cpp"))
    statements = [line for line in example.lines if line not in example.includes()]
    solve = next(k for k, line in enumerate(statements) if "MilpSolver" in line)
    greedy = [*statements[:solve], "assert(gwplace::GreedyPlacer<>{}.solve(instance).ok());"]
    exact = program(example.includes(), statements)
    cbc = subprocess.check_output(["pkg-config", "--cflags", "cbc"], text=True).split()
    return [Case("greedy, gwplace.hpp",
                 program(["#include <gwplace/gwplace.hpp>"], greedy), [], 1.2),
            Case("greedy, greedy_placer.hpp",
                 program(["#include <gwplace/greedy_placer.hpp>"], greedy), []),
            Case("the example, header-only", exact, cbc, 1.5),
            Case("the example, compiled mode", exact, [*cbc, *COMPILED])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="7a45be4", help="a revision; by default, release 1.0")
    parser.add_argument("--compilers", nargs="+", default=["g++"])
    parser.add_argument("--levels", nargs="+", default=["0"], help="of optimisation")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()

    roots = [checkout(args.against), ROOT]
    for compiler in filter(shutil.which, args.compilers):
        for level in args.levels:
            command = [compiler, f"-O{level}"]
            print(f"{' '.join(command):28}{args.against:>18}{'here':>18}   ratio  target")
            for case in cases():
                # The revisions take turns, so that a busy spell of the machine slows them alike.
                runs = [[compile_once(command, root, case) for root in roots]
                        for _ in range(args.runs)]
                old, new = (min(column) for column in zip(*runs))
                cells = "".join(f"{seconds:8.1f} s{peak:5.0f} MB" for seconds, peak in (old, new))
                print(f"{case.name:28}{cells}{new[0] / old[0]:8.2f}{case.target or '':>8}",
                      flush=True)


if __name__ == "__main__":
    main()
